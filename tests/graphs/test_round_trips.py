"""Each format that is written is read back, whole and damaged."""

import csv
import json
import os
import random
import re
import warnings

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import graphs

pytestmark = pytest.mark.filterwarnings("ignore::graphs.GraphWarning")

LABELLED = ["txt", "csv", "net", "gml", "graphml", "gexf", "json", "dot"]
FIRST_NUMBER = {"konect": 1, "clq": 1, "mtx": 1, "graph": 1, "g6": 0, "s6": 0}
SUFFIXES = [*LABELLED, *FIRST_NUMBER]
UNDIRECTED = ["graph", "g6", "s6"]
TRICKY = [
    *("007", "7", "C#", "#a", "%", "a b", "a,b", 'a"b', " a", "=1+1", "'=a", "source", "target"),
    *("&amp;", "&#34;", "\\", "*Edges", "<a>", "1 2", "{}", "a {}", "é", "p", "c", "None"),
]
DEBRIS = [
    *(character.encode() for character in ' \n\t\0-0"[]{<#%*,²(:;>'),
    *(b"", b"99", b"\xff", b"nan", b"1e999", b"null", b"9" * 5000),
]

texts = st.sampled_from(TRICKY) | st.text(st.characters(categories="LNPS"), min_size=1, max_size=4)
label_lists = st.lists(st.integers(-5, 10**20), min_size=1, max_size=7, unique=True) | st.lists(
    texts, max_size=6, unique=True
).map(lambda labels: [*labels, "a word"])


@st.composite
def simple_graphs(draw, suffix):
    graph = nx.DiGraph() if suffix not in UNDIRECTED and draw(st.booleans()) else nx.Graph()
    graph.add_nodes_from(labels := draw(label_lists))
    weights = st.integers(1, 2000)
    if suffix != "graph":
        weights |= st.floats(allow_nan=False, allow_infinity=False)
    if suffix in LABELLED:
        weights |= st.none()
    weighted = suffix not in ("g6", "s6") and draw(st.booleans())
    weighted |= suffix == "clq" and graph.is_directed()
    for u, v in draw(st.lists(st.tuples(*[st.sampled_from(labels)] * 2), max_size=10)):
        if u != v:
            weight = draw(weights) if weighted else None
            graph.add_edge(u, v, **({} if weight is None else {"weight": weight}))
    return graph


def check_round_trip(folder, suffix, graph):
    assume(suffix != "dot" or not any("\\" in str(label) for label in graph))
    graphs.save(graph, folder / f"g.{suffix}")
    found = graphs.load(folder / f"g.{suffix}", directed=graph.is_directed())
    if suffix in FIRST_NUMBER:
        graph = nx.convert_node_labels_to_integers(graph, FIRST_NUMBER[suffix], "sorted")
    assert found.adj == graph.adj


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=25)
@given(data=st.data())
def test_a_saved_graph_is_read_back(tmp_path, suffix, data):
    check_round_trip(tmp_path, suffix, data.draw(simple_graphs(suffix)))


@pytest.mark.slow
@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=300)
@given(data=st.data())
def test_many_saved_graphs_are_read_back(tmp_path, suffix, data):
    check_round_trip(tmp_path, suffix, data.draw(simple_graphs(suffix)))


@pytest.mark.parametrize(
    ("suffix", "read"),
    [
        ("txt", nx.read_weighted_edgelist),
        ("net", nx.read_pajek),
        ("gml", nx.read_gml),
        ("graphml", nx.read_graphml),
        ("gexf", nx.read_gexf),
        ("json", lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="edges")),
    ],
)
def test_networkx_reads_what_is_saved(tmp_path, suffix, read):
    graph = nx.les_miserables_graph()
    graphs.save(graph, tmp_path / f"g.{suffix}")
    found = read(tmp_path / f"g.{suffix}")
    assert dict(found.degree(weight="weight")) == dict(graph.degree(weight="weight"))


@pytest.mark.parametrize("key", ["links", "edges"])
def test_saved_json_has_the_key_that_each_networkx_looks_for(tmp_path, key):
    graphs.save(nx.path_graph(4), tmp_path / "g.json")
    found = nx.node_link_graph(json.loads((tmp_path / "g.json").read_text()), edges=key)
    assert found.adj == nx.path_graph(4).adj


@pytest.mark.parametrize("label", ["New York", "a/b", "a&b", "☃", "é", "n7"])
def test_the_ids_in_saved_graphml_are_nmtokens(tmp_path, label):
    graphs.save(nx.Graph([(label, "x")]), tmp_path / "g.graphml")
    found = nx.read_graphml(tmp_path / "g.graphml")
    assert all(re.fullmatch(r"[-.:\w]+", id_) for id_ in found)
    assert {data.get("label", id_) for id_, data in found.nodes(data=True)} == {label, "x"}


@pytest.mark.parametrize("suffix", ["graphml", "json"])
def test_node_attributes_are_saved_and_change_no_label(tmp_path, suffix):
    graph = nx.path_graph(2)
    graph.nodes[0].update(name="Ann", age=3, zip="007", boss=True, pos=(0.5, 2.0))
    graphs.save(graph, tmp_path / f"g.{suffix}")
    found = graphs.load(tmp_path / f"g.{suffix}")
    assert dict(found.nodes) == {0: graph.nodes[0] | {"x": 0.5, "y": 2.0}, 1: {}}


@pytest.mark.parametrize(("suffix", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_a_saved_table_reads_back_by_csv(tmp_path, suffix, delimiter):
    labels = [label for label in TRICKY if "=" not in label] + ['"', '"a"', "x" * 200_000]
    graphs.save(nx.star_graph(["hub", *labels]), tmp_path / f"g.{suffix}")
    assert set(graphs.load(tmp_path / f"g.{suffix}")) == {"hub", *labels}
    with (tmp_path / f"g.{suffix}").open(newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file, delimiter=delimiter))[-len(labels) :]
    assert {frozenset(row[:2]) for row in rows} == {frozenset(("hub", v)) for v in labels}


def sample_file(folder, suffix):
    if suffix == "b":
        return b"11\np edge 4 2\n\x00\x80\x40\x00"
    graphs.save(graphs.load("gnm:n=7,m=9,weights=9"), folder / f"whole.{suffix}")
    return (folder / f"whole.{suffix}").read_bytes()


def damage(data, rng):
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        patch = rng.choice([rng.choice(DEBRIS), data[other : other + rng.randrange(20)]])
        data = data[:at] + patch + data[at + rng.choice([0, 1, 1, 2, 15]) :]
    return data


def damage_test(read, whole, name, trials):
    """Read damaged copies of a file, under its name or none, and return how many were refused."""
    rng, refused = random.Random(trials), 0
    for _ in range(trials):
        called = rng.choice([name, "g"])
        try:
            graph = read(damage(whole, rng), called, raise_limits=0.06).graph
        except graphs.GraphError as error:
            assert re.match(rf"/\S+/{re.escape(called)}[,: ]", str(error))
            assert len(str(error)) < 700
            refused += 1
        else:
            assert nx.number_of_selfloops(graph) == 0
    return refused


@pytest.mark.parametrize("trials", [100, pytest.param(2000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("suffix", [*SUFFIXES, "b", "txt.gz", "txt.xz", "txt.bz2", "txt.zip"])
def test_a_damaged_file_gives_a_graph_or_one_clear_error(read, tmp_path, suffix, trials):
    assert damage_test(read, sample_file(tmp_path, suffix), f"g.{suffix}", trials)


# CSV, Pajek and sparse6 do not say how many edges they hold.
@pytest.mark.parametrize("suffix", sorted({*SUFFIXES, "b"} - {"csv", "net", "s6"}))
def test_a_file_cut_anywhere_is_never_a_smaller_graph(read, tmp_path, suffix):
    whole = sample_file(tmp_path, suffix)
    graph = read(whole, f"g.{suffix}").graph
    for size in range(0, len(whole), 1 + len(whole) // 150):
        try:
            found = read(whole[:size], f"g.{suffix}").graph
        except graphs.GraphError:
            continue
        assert nx.utils.edges_equal(found.edges, graph.edges), whole[:size]


@pytest.mark.parametrize("suffix", ["csv.gz", "graph.bz2", "gml.xz", "mtx.zip", "dot.zst"])
def test_the_suffix_compresses(tmp_path, suffix):
    graph = nx.path_graph(range(1, 300))
    graphs.save(graph, tmp_path / f"g.{suffix}")
    assert b"298" not in (tmp_path / f"g.{suffix}").read_bytes()
    assert graphs.load(tmp_path / f"g.{suffix}").adj == graph.adj


@pytest.mark.parametrize(
    ("name", "graph", "loss"),
    [
        ("g.clq", nx.Graph([("a", "b")]), "no labels"),
        ("g.g6", nx.Graph([(0, 1, {"weight": 2})]), "no weights"),
        ("g.mtx", nx.Graph([(1, 2, {"weight": 2}), (2, 3)]), "weight 1"),
        ("g.txt", nx.Graph([("a b", "c")]), "networkx"),
        ("g.txt", nx.Graph([("C#", "c")]), "networkx"),
        ("g.txt", nx.empty_graph(2), "self-loops"),
        ("g.csv", nx.Graph([("=1+1", "a")]), "formulas"),
    ],
)
def test_what_a_format_changes_is_told(tmp_path, name, graph, loss):
    with pytest.warns(graphs.GraphWarning, match=loss):
        graphs.save(graph, tmp_path / name)


def test_a_spreadsheet_runs_no_label(tmp_path):
    graphs.save(nx.Graph([("=1+1", "@a"), ("-5", "+b")]), tmp_path / "g.csv")
    assert (tmp_path / "g.csv").read_text().splitlines()[1:] == [
        "'+b,-5,Undirected",
        "'=1+1,'@a,Undirected",
    ]


@pytest.mark.parametrize(
    ("name", "graph", "complaint"),
    [
        ("g.xyz", nx.path_graph(2), "--output-format"),
        ("g.graph", nx.DiGraph([(1, 2)]), "no directions"),
        ("g.graph", nx.Graph([(1, 2, {"weight": 0.5})]), "whole numbers"),
        ("g.graphml", nx.Graph([("a\0", "b")]), "cannot hold the label"),
        ("g.dot", nx.Graph([("a\\", "b")]), "cannot hold the label"),
        ("g.json", nx.Graph([(7, "7")]), "written alike"),
        ("g.json", nx.Graph([(1, 2, {"weight": "x"})]), "not a finite number"),
        ("g.json", nx.Graph([(1, 1)]), "simple graphs"),
        ("g.csv", nx.Graph(), "no nodes"),
    ],
)
def test_a_refused_save_leaves_the_old_file(tmp_path, name, graph, complaint):
    (tmp_path / name).write_text("old")
    with pytest.raises(graphs.GraphError, match=complaint):
        graphs.save(graph, tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    (tmp_path / "g.txt").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((graphs.GraphError, KeyboardInterrupt)):
        graphs.save(nx.path_graph(3), tmp_path / "g.txt")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("g.txt", "old")]


def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "g.txt").symlink_to("real")
    with warnings.catch_warnings(action="error"):
        graphs.save(nx.path_graph(3), tmp_path / "g.txt")
    assert len(graphs.load(tmp_path / "real")) == 3
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600
