"""Weights, which every format chooses by one rule, and the attributes of nodes."""

import json

import networkx as nx
import pytest


def write_dot(graph, path):
    def listed(data):
        return ", ".join(f'{key}="{value}"' for key, value in data.items())

    nodes = [f"{node} [{listed(data)}]" for node, data in graph.nodes(data=True)]
    edges = [f"{u} -- {v} [{listed(data)}]" for u, v, data in graph.edges(data=True)]
    path.write_text("graph {\n" + "\n".join(nodes + edges) + "\n}")


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


def write_csv(graph, path):
    names = list(graph.edges["a", "b"])
    rows = [[u, v, *data.values()] for u, v, data in graph.edges(data=True)]
    path.write_text("".join(",".join(map(str, r)) + "\n" for r in [["from", "to", *names], *rows]))


DESCRIBING = [nx.write_gml, nx.write_graphml, nx.write_gexf, write_json, write_dot]


@pytest.fixture
def written(tmp_path):
    def write(writer, graph):
        writer(graph, tmp_path / "written")
        return (tmp_path / "written").read_bytes()

    return write


@pytest.mark.parametrize("writer", [*DESCRIBING, write_csv, nx.write_edgelist])
def test_any_attribute_can_be_the_weight(read, refusal, written, writer):
    graph = nx.Graph([("a", "b", {"km": 5, "lanes": 2}), ("b", "c", {"km": 7, "lanes": 1})])
    content = written(writer, graph)
    assert read(content).edges == "a-b b-c"
    assert read(content).graph.graph["weight_candidates"] == ["km", "lanes"]
    assert read(content, weight_column="km").edges == "a-b:5 b-c:7"
    assert "weight_candidates" not in read(content, weight_column="none").graph.graph
    assert "'km', 'lanes'" in refusal(content, weight_column="miles")


@pytest.mark.parametrize("writer", [*DESCRIBING, write_csv])
def test_the_weight_is_weight_or_else_value(read, written, writer):
    assert read(written(writer, nx.Graph([("a", "b", {"value": 3})]))).edges == "a-b:3"
    both = nx.Graph([("a", "b", {"value": 3, "weight": 4})])
    assert read(written(writer, both)).edges == "a-b:4"
    assert read(written(writer, both), weight_column="value").edges == "a-b:3"


@pytest.mark.parametrize(
    "text",
    [
        "p edge 2 1\ne 1 2 {}\n",
        "% sym weighted\n1 2 {}\n",
        "*Vertices 2\n*Edges\n1 2 {}\n",
        "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 {}\n",
    ],
)
def test_a_weight_with_no_name_is_called_weight(read, refusal, text):
    assert read(text.format(5), weight_column="weight").edges == "1-2:5"
    assert "one of 'weight', or none" in refusal(text.format(5), weight_column="km")
    assert "--weight none" in refusal(text.format("1e999"))
    assert read(text.format("1e999"), weight_column="none").edges == "1-2"


@pytest.mark.parametrize(
    ("text", "weighted"),
    [
        ("1 2 1999\n2 3 2004\n3 4 2004\n", False),
        ("1 2 20200131\n2 3 20200201\n3 4 20200202\n", False),
        ("1|2|-1\n2|3|-1\n3|4|-1\n", False),
        ("1 2 0\n2 3 -1\n3 4 0\n", False),
        ("from,to,year\n1,2,5\n2,3,6\n3,4,7\n", False),
        ("1 2 1\n2 3 -1\n3 4 1\n", True),
        ("1 2 1999\n2 3 700\n3 4 2004\n", True),
        ("from,to,weight\n1,2,1999\n2,3,2004\n3,4,2004\n", True),
    ],
)
def test_years_and_codes_are_no_weights(read, text, weighted):
    assert nx.is_weighted(read(text).graph) == weighted
    assert nx.is_weighted(read(text, weight_column=3).graph)


def test_the_mirror_of_a_skew_symmetric_entry_has_the_other_sign(read):
    text = "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 1.5D+00\n"
    assert read(text, directed=True).edges == "1>2:-1.5 2>1:1.5"
    assert "skew-symmetric" in read(text).warned


@pytest.mark.parametrize("writer", DESCRIBING)
def test_nodes_keep_their_attributes(read, written, writer):
    graph = nx.Graph([("a", "b")])
    graph.nodes["a"].update(Age=31, zip="007", x=1.5, y=2.0)
    found = read(written(writer, graph)).graph
    assert dict(found.nodes) == {"a": graph.nodes["a"] | {"pos": (1.5, 2.0)}, "b": {}}


@pytest.mark.parametrize(
    "text",
    [
        'graph { a [pos="1.5,2!"] }',
        'graph [ node [ id 0 label "a" graphics [ x 1.5 y 2 w 9 ] ] ]',
        'graph [ node [ id 0 label "a" Latitude 2 Longitude 1.5 ] ]',
        '*Vertices 1\n1 "a" 1.5 2 0.5 box ic Red\n*Edges\n',
        '<gexf><graph><node id="a"><viz:position x="1.5" y="2"/></node></graph></gexf>',
        '{"elements": [{"data": {"id": "a"}, "position": {"x": 1.5, "y": 2}}]}',
    ],
)
def test_coordinates_become_pos(read, text):
    assert read(text).graph.nodes["a"]["pos"] == (1.5, 2.0)


def test_a_declared_default_stands_for_a_missing_value(read):
    text = """<gexf><graph>
    <attributes class="node"><attribute id="0" title="ill" type="boolean">
      <default>false</default></attribute></attributes>
    <attributes class="edge"><attribute id="0" title="Weight" type="float">
      <default>3</default></attribute></attributes>
    <node id="a"><attvalue for="0" value="true"/></node><node id="b"/>
    <edge source="a" target="b"/></graph></gexf>"""
    found = read(text)
    assert (found.edges, dict(found.graph.nodes(data="ill"))) == ("a-b:3", {"a": True, "b": False})


def test_a_pajek_partition_is_an_attribute(read):
    text = "*Partition kind\n*Vertices 2\n7\n8\n*Network n\n*Vertices 2\n*Edges\n1 2\n"
    assert dict(read(text).graph.nodes(data="kind")) == {1: 7, 2: 8}


@pytest.mark.parametrize(
    ("written", "label"),
    [
        ('"the "old" elm" 0.1 0.2 ic "Red"', 'the "old" elm'),
        ('"5" disk" 0.1 0.2', '5" disk'),
        ('""Ash""', '"Ash"'),
        ('"open', "open"),
        ('"a"0.1 0.2', "a"),
        ('"say \\"hi\\" now"', 'say "hi" now'),
    ],
)
def test_a_pajek_label_may_hold_stray_quotes(read, written, label):
    assert list(read(f"*Vertices 1\n1 {written}\n*Edges\n").graph) == [label]


def test_an_entity_in_cdata_or_a_comment_is_just_text(read):
    text = """<!DOCTYPE graphml><graphml><!-- &a; --><graph>
    <node id="a"><data key="d"><![CDATA[x&nbsp;y]]></data></node></graph></graphml>"""
    assert read(text).graph.nodes["a"] == {"d": "x&nbsp;y"}
