"""DOT, typed edges, JSON's many shapes and printed Python values."""

import json

import networkx as nx
import pytest

from tests.graphs.test_round_trips import damage_test

ABC = "a-b b-c"
SAMPLES = [
    ("dot", "graph{a--b--c}", ABC),
    ("dot", '// c\n# 1 "x"\nSTRICT DiGraph "g" { rankdir=LR; a:p:n -> "b"; /* -> */ b->c }', ABC),
    ("dot", "graph { b -- {a; c} }", ABC),
    ("dot", "graph { subgraph s { a c } b -- subgraph s }", ABC),
    ("dot", "graph { a, c -- b }", ABC),
    ("dot", "graph { edge [weight=2]; a--b; { edge [weight=3] b--c } c--d }", "a-b:2 b-c:3 c-d:2"),
    (
        "dot",
        'graph { "a" + "\\"x" -- <<b>y</b>> [label=<a--b>][weight="1.5"] }',
        '<b>y</b>-a"x:1.5',
    ),
    ("dot", 'graph { -1 -- 2; "node" -- 2; node [shape=box] Zoë -- 2 }', "-1-2 2-Zoë 2-node"),
    ("arrows", "a -> b\nb -> c\n", ABC),
    ("arrows", "a--b;\n# c\nb--c;\n", ABC),
    ("arrows", "a - b\nb - c\n", ABC),
    ("arrows", "a-b\nb-c\n", ABC),
    ("arrows", "a→b, b→c", ABC),
    ("arrows", "a -> b -> c\n", ABC),
    ("arrows", "b -> a, c\n", ABC),
    ("arrows", "a\t->\tb\nc\t<-\tb\n", ABC),
    ("arrows", "a: b\nb: a c\nc:\n", ABC),
    ("arrows", "a: [b]\nb: ['a', 'c']\n", ABC),
    ("arrows", "1: 2, 3\n2: 1, 3\n3: 1, 2\n", "1-2 1-3 2-3"),
    ("arrows", "1:2,3\n2:1,3\n3:1,2\n", "1-2 1-3 2-3"),
    ("arrows", "a -> b 5\nb -> c 0.5\n", "a-b:5 b-c:0.5"),
    ("arrows", "1 -> 2 5\n1 -> 3 6\n", "1-2:5 1-3:6"),
    ("arrows", "a -> b: 5\nb -> c (6)\nc -> d [weight=7]\n", "a-b:5 b-c:6 c-d:7"),
    ("arrows", "a: b(5) c(6)\nb: c(1)\n", "a-b:5 a-c:6 b-c:1"),
    ("arrows", "Oslo -> New York\nNew York -> St Paul\n", "New York-Oslo New York-St Paul"),
    ("arrows", "Room 1 -> Room 2\nRoom 2 -> Room 3\n", "Room 1-Room 2 Room 2-Room 3"),
    ("arrows", '"a -> b" -> c\nc -> "d, e"\n', "a -> b-c c-d, e"),
    ("json", "[('a', 'b'), ('b', 'c')]", ABC),
    ("json", "edges = [\n  ['a', 'b'],  # first\n  ['b', 'c'],\n]\n", ABC),
    ("json", "EdgeView([(np.int64(1), np.int64(2)), (2, 3)])", "1-2 2-3"),
    ("json", "[(1, 2, {'weight': 4}), (2, 3, {})]", "1-2:4 2-3"),
    ("json", "(1, 2)\n(2, 3)\n", "1-2 2-3"),
    ("json", "(a, b)\n(b, c)\n", ABC),
    ("json", "{(1, 2), (2, 3)}", "1-2 2-3"),
    ("json", "{(1, 2): 5, (2, 3): 6}", "1-2:5 2-3:6"),
    ("json", "{0: [1], 1: [0, 2], 2: [1]}", "0-1 1-2"),
    ("json", "graph = {'a': {'b': 2}, 'b': {'c': {'weight': 3}}}", "a-b:2 b-c:3"),
    ("json", "{'a': [('b', 2)], 'b': [('c', 3)], 'c': []}", "a-b:2 b-c:3"),
    ("json", '{"1": [2], "2": [1, 3], "3": [2]}', "1-2 2-3"),
    ("json", "[[1], [0, 2], [1]]", "0-1 1-2"),
    ("json", "[[0 1 0]\n [1 0 4]\n [0 4 0]]", "0-1:1 1-2:4"),
    ("json", '[["source", "target"], ["a", "b"], ["b", "c"]]', ABC),
    ("json", '{"source": ["a", "b"], "target": ["b", "c"]}', ABC),
    ("json", '{"src": "a", "dst": "b"}\n\n{"src": "b", "dst": "c"}\n', ABC),
    ("json", '{"a": {"a": 0, "b": 2}, "b": {"a": 2, "b": 0}}', "a-b:2"),
    ("json", '{"0": {"0": 5, "1": 6, "2": 7}, "1": {"0": 6, "1": 7, "2": 8}}', "5-6 6-7 7-8"),
    ("json", '{"source": "a", "target": "b"}\n', "a-b"),
    ("json", '["a", "b"]\n["b", "c"]\n', ABC),
    (
        "json",
        '[{"data": {"id": "a"}}, {"data": {"id": "e", "source": "a", "target": "b"}},'
        ' {"data": {"id": "b"}}]',
        "a-b",
    ),
    ("sif", "a\tpp\tb\tc d\nz\n", "a-b a-c d"),
]


@pytest.mark.parametrize(("format", "text", "edges"), SAMPLES)
def test_it_opens_with_no_options(read, format, text, edges):
    found = read(text, "g.sif" if format == "sif" else "g.txt")
    assert (found.graph.graph["format"], found.edges, found.warned) == (format, edges, "")


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("digraph { a -> b; b -> c [dir=both] }", "a>b b>c c>b"),
        ("a <- b\nb <-> c\nc -> d\n", "b>a b>c c>b c>d"),
        ("{'a': ['b'], 'b': ['a', 'c']}", "a>b b>a b>c"),
        ("a b\nb a c\nc\n", "a>b b>a b>c"),
        (",a,b\na,0,0\nb,2,0\n", "b>a:2"),
    ],
)
def test_directions_are_kept(read, text, arcs):
    assert read(text, directed=True).edges == arcs


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize(
    "write",
    [
        lambda graph: json.dumps(nx.adjacency_data(graph)),
        lambda graph: json.dumps(nx.cytoscape_data(graph)),
        lambda graph: json.dumps(nx.to_dict_of_dicts(graph)),
        lambda graph: str(nx.to_dict_of_dicts(graph)),
        lambda graph: str(graph.edges(data=True)),
        lambda graph: str(list(graph.edges(data="weight"))),
        lambda graph: str(nx.to_numpy_array(graph, dtype=int).tolist()),
    ],
)
def test_what_networkx_prints_is_read_back(read, write, kind):
    graph = kind(nx.karate_club_graph())
    if graph.is_directed():
        graph.remove_edges_from([(1, 0), (2, 3)])
    found = read(write(graph), directed=graph.is_directed()).graph
    assert nx.to_dict_of_dicts(nx.relabel_nodes(found, int)) == nx.to_dict_of_dicts(graph)
    assert found.graph["repeated_edges"] == 0


@pytest.mark.parametrize(
    ("text", "line", "complaint"),
    [
        ("graph {\na -> b\n}", 2, "expected -- in a graph"),
        ("digraph {\na -> b\n", 2, "the end of the file"),
        ("graph {\nnode-1 -- b }", 2, "["),
        ("graph {\nx-1 -- b }", 2, "hyphen"),
        ('graph {\na -- "b\n}', 2, "in quotes"),
        ("graph { a -- b }\nc -- d", 2, "the end of the file"),
        ("[(1, 2),\n(2, __import__('os').getpid())]", 1, "plain values"),
    ],
)
def test_a_broken_file_gives_the_line(refusal, text, line, complaint):
    message = refusal(text)
    assert message.startswith(f", line {line}: ")
    assert complaint in message


def test_columns_can_be_picked_in_what_is_a_table_too(read):
    assert read("a -> b\nb -> c\n", source_column=1, target_column=3).edges == ABC
    records = '[{"k": 1, "p": "a", "q": "b"}, {"k": 1, "p": "b", "q": "c"}]'
    assert read(records, source_column="p", target_column="q").edges == ABC


@pytest.mark.parametrize("trials", [10, pytest.param(150, marks=pytest.mark.slow)])
def test_a_damaged_file_gives_a_graph_or_one_clear_error(read, trials):
    assert sum(damage_test(read, text.encode(), f"g.{f}", trials) for f, text, _ in SAMPLES)
