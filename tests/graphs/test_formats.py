import json

import networkx as nx
import pytest

import graphs

GRAPHML = """<graphml{0}><key id="d" for="edge" attr.name="weight"><default>4</default></key>
<graph edgedefault="undirected"><edge source="a" target="b"><data key="d">2.5</data></edge>
<node id="a"/><node id="b"/><node id="c"/><node id="z"/><edge source="b" target="c"/>
</graph></graphml>"""
GEXF = """<?xml version="1.0"?><gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes>
<node id="0" label="a"/><node id="1" label="b"/><node id="2" label="z"/></nodes>
<edges><edge source="0" target="1" weight="2.0"/></edges></graph></gexf>"""
PREFIXED = GRAPHML.format(' xmlns:g="x"').replace("<", "<g:").replace("<g:/", "</g:")


@pytest.mark.parametrize(
    ("format", "text", "edges", "isolated"),
    [
        ("dimacs", "c hi\np edge 4 2\ne 1 2\n\ne 3 2\n", "1-2 2-3", {4}),
        ("dimacs", "p col 2 1\nn 1 5\ne 1 2\ne 2 1\n", "1-2", set()),
        ("dimacs", "p sp 3 1\na 1 2 7\n", "1-2:7", {3}),
        ("dimacs", "p tw 3 1\n1 3\n", "1-3", {2}),
        ("dimacs-binary", b"11\np edge 4 2\n\x00\x80\x40\x00", "1-2 2-3", {4}),
        ("konect", "% sym unweighted\n% 2 4 4\n1 2\n2 3\n", "1-2 2-3", {4}),
        ("konect", "% asym posweighted\n1 5\t2 1400000000\n", "1-5:2", set()),
        ("konect", "% bip unweighted\n% 2 2 1\n1 1\n2 1\n", "L1-R1 L2-R1", set()),
        ("mtx", "%MatrixMarket matrix coordinate pattern symmetric \n4 4 1\n2 1\n", "1-2", {3, 4}),
        (
            "mtx",
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -.5\n",
            "1-2:-0.5",
            set(),
        ),
        ("mtx", "%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n", "L1-R1", {"R2"}),
        (
            "mtx",
            "%%MatrixMarket matrix array real symmetric\n3 3\n0\n0\n5\n0\n0\n0\n",
            "1-3:5",
            {2},
        ),
        ("metis", "% c\n5 2\n\n3\n2 4\n% c\n3\n\n", "2-3 3-4", {1, 5}),
        ("metis", "3 1 11 2\n7 7 2 9\n7 7 1 9\n7 7\n", "1-2:9", {3}),
        ("pajek", "*Vertices 3\n*Arcs\n*Edges\n 1 2 1\n", "1-2:1", {3}),
        ("pajek", '*Network x\n*vertices 3\n1 "a b" 0.1\n2 c\n*edges\n1 2 c Red\n', "a b-c", {"3"}),
        ("pajek", "% c\n*Vertices 3\n*Edgeslist\n1 2 3\n", "1-2 1-3", set()),
        ("pajek", "*Vertices 3 1\n*Matrix\n0 4\n", "1-3:4", {2}),
        (
            "gml",
            'Creator "x"\ngraph\n[ node [ id 1 ] node [ id 2 ] node [ id 3 ]\n'
            "edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]",
            "1-2",
            {3},
        ),
        (
            "gml",
            'graph [ node [ id 1 label "Zoë #1" graphics [ x 1 ] ] # c\n'
            'node [ id 2 label "&#233;&amp;]" ] edge [ source 1 target 2 value 3 ] ]',
            "Zoë #1-é&]:3",
            set(),
        ),
        ("graphml", GRAPHML.format(""), "a-b:2.5 b-c:4", {"z"}),
        (
            "graphml",
            GRAPHML.format(' xmlns="http://graphml.graphdrawing.org/xmlns"'),
            "a-b:2.5 b-c:4",
            {"z"},
        ),
        ("graphml", PREFIXED, "a-b:2.5 b-c:4", {"z"}),
        (
            "graphml",
            '<graphml><key id="k" attr.name="name"/><graph><node id="n0"><data key="k">a</data>'
            '</node><node id="n1"/><edge source="n0" target="n1"/></graph></graphml>',
            "a-n1",
            set(),
        ),
        ("gexf", GEXF, "a-b:2.0", {"z"}),
        ("graph6", "DQc\n", "0-2 0-4 1-3 3-4", set()),
        ("sparse6", ">>sparse6<<:Fa@x^\n", "0-1 0-2 1-2 5-6", {3, 4}),
        (
            "json",
            '{"nodes":[{"id":"007"},{"id":7},{"id":8}],"edges":[{"source":7,"target":8}]}',
            "7-8",
            {"007"},
        ),
        (
            "json",
            '{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":0,"target":1,"value":2}]}',
            "a-b:2",
            set(),
        ),
        (
            "json",
            '{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":"a","target":"b"}]}',
            "a-b",
            set(),
        ),
        (
            "json",
            '{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":0,"target":1}]}',
            "a-b",
            set(),
        ),
        ("json", '{"elements":{"edges":[{"data":{"source":"a","target":"b"}}]}}', "a-b", set()),
        ("json", "[[1, 2], [2, 3, 0.5]]", "1-2 2-3:0.5", set()),
    ],
)
def test_a_format_is_recognised_by_its_content(read, format, text, edges, isolated):
    for options in ({}, {"name": "wrong.csv"}, {"format": format}):
        found = read(text, **options)
        assert found.graph.graph["format"] == format
        assert (found.edges, set(nx.isolates(found.graph))) == (edges, isolated)


@pytest.mark.parametrize(
    ("name", "text", "line", "complaint"),
    [
        ("g", "p edge 3 2\ne 1 2\n", 2, "expected 2 edges"),
        ("g", "p edge 3 1\ne 0 2\n", 2, "from 1 to 3"),
        ("g", "p edge 3 2\ne 1 2\ne 1\n", 3, "'e U V'"),
        ("g.clq", "c only\nc comments\n", 2, "'p edge NODES EDGES'"),
        ("g", b"11\np edge 4 2\n\x00\x80", 2, "expected 4 bytes"),
        ("g", "% sym unweighted\n% 3 4 4\n1 2\n", 3, "cut short"),
        ("g", "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", 3, "cut short"),
        ("g", "%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2\n", 3, "VALUE"),
        ("g.mtx", "1 2\n2 3\n", 1, "--format"),
        ("g.graph", "4 2\n2\n1 3\n", 3, "cut short"),
        ("g.graph", "3 1\n2\n\n\n", 2, "to list it too"),
        ("g.graph", "2 1 1\n2 5\n1 6\n", 3, "weight 5"),
        ("g", '*Vertices 3\n1 "a"\n2 "b"\n', 3, "'*Edges'"),
        ("g", "*Vertices 2\n*Edges\n1 3\n", 3, "from 1 to 2"),
        ("g", "*Vertices 2\n*Matrix\n0 1\n", 3, "expected 4 values"),
        ("g", "graph [\nnode [ id 1 ]\n", 2, "] to close the graph"),
        ("g", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", 3, "declared node"),
        ("g", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", 2, "new node id"),
        ("g", "graph [ node [ id 1 ] ]\nnode [ id 2 ]", 2, "inside 'graph"),
        ("g", GRAPHML.format("")[:-12], 4, "cut short"),
        ("g", GEXF.replace('target="1"', 'target="9"'), 3, "declared node"),
        ("g", "<graphml><graph>\n<hyperedge/></graph></graphml>", 2, "hyperedge"),
        ("g", '<?xml version="1.0"?>\n<svg/>', 2, "<graphml> or <gexf>"),
        ("g.g6", "DQ\n", 1, "expected 2 characters"),
        ("g", '{"nodes": [],\n"links": [', 2, "complete JSON"),
    ],
)
def test_a_broken_file_gives_the_line_and_what_was_expected(refusal, name, text, line, complaint):
    message = refusal(text, name)
    assert message.startswith(f", line {line}: ")
    assert complaint in message


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('{"nodes":[{"id":1}],"links":[{"source":1,"target":2}]}', "links[0] to join declared"),
        ('{"nodes":[{"id":1},{"id":"1"}],"links":[]}', "new id in nodes[1]"),
        ('{"links":[{"source":1}]}', 'links[0] to have a "source" and a "target"'),
        ('{"links":[[1,2]],"links":[]}', "twice"),
        ('{"links":[[1,2]],"edges":[[2,3]]}', "both"),
        ('{"a":[1]}', '"links" or "edges"'),
        ("<!DOCTYPE html><html></html>", "web page"),
        (" \n", "empty"),
    ],
)
def test_other_refusals_name_their_cause(refusal, text, complaint):
    assert complaint in refusal(text)


@pytest.mark.parametrize(
    ("text", "edges", "warning"),
    [
        ("DQc\nDQo\n", "0-2 0-4 1-3 3-4", "holds 2 graphs"),
        ("*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n1\n", "1-2", "first network"),
        (GEXF.replace('label="b"', 'label="a"'), "0-1:2.0", "go by their ids"),
    ],
)
def test_what_is_left_out_is_told(read, text, edges, warning):
    found = read(text)
    assert found.edges == edges
    assert warning in found.warned


def test_an_undirected_edge_goes_both_ways_in_a_directed_graph(read):
    found = read("*Vertices 3\n*Arcs\n2 1\n*Edges\n2 3\n", directed=True)
    assert found.edges == "2>1 2>3 3>2"
    assert found.graph.graph["repeated_edges"] == 0


def test_options_for_tables_are_not_ignored_elsewhere(refusal):
    assert "options for tables" in refusal("p edge 2 1\ne 1 2\n", source_column=2)


def test_an_unknown_format_lists_the_known_ones(read):
    with pytest.raises(graphs.GraphError, match=r"Did you mean graphml\?.*metis"):
        read("1 2\n", format="grapml")


@pytest.mark.parametrize(
    "write",
    [
        nx.write_gml,
        nx.write_graphml,
        nx.write_gexf,
        nx.write_pajek,
        nx.write_edgelist,
        nx.write_weighted_edgelist,
        lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
    ],
)
@pytest.mark.parametrize("make", [nx.les_miserables_graph, nx.karate_club_graph])
@pytest.mark.filterwarnings("ignore:.*attribute .* is not processed")
def test_what_networkx_writes_is_read_back(tmp_path, write, make):
    write(make(), tmp_path / "graph")
    found = graphs.load(tmp_path / "graph")
    assert set(found) == set(make())
    assert dict(found.degree(weight="weight")) == dict(make().degree(weight="weight"))
    assert all(found.has_edge(*edge) for edge in make().edges)
