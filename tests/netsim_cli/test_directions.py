"""--directed: a command follows the directions, or says that it does not."""

import random

import networkx as nx
import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ring.txt").write_text("a b\nb c\nc a\nd a\n")
    (tmp_path / "mine.py").write_text("async def ahead(node):\n    return node.successors\n")
    return tmp_path


@pytest.mark.parametrize("name", ["bfs", "shortest-paths"])
def test_a_path_does_not_go_against_an_edge(cli, name):
    outcome = cli("run", name, "ring.txt", "--directed", "--json")
    distances = {label: route["distance"] for label, route in outcome.json["outputs"].items()}
    assert distances == {"a": 0, "b": 1, "c": 2, "d": None}
    assert outcome.json["directed"] and not outcome.err
    assert "follow the edges' directions" in cli("run", name, "ring.txt", "--directed").out
    assert cli("run", name, "ring.txt", "--json").json["max_distance"] == 1


@pytest.mark.parametrize("name", ["bfs", "shortest-paths"])
@pytest.mark.parametrize(
    ("seed", "flags"),
    [(0, ""), (1, "--ids shuffled"), (2, "--ids sparse --ports"), (3, "--delay 2")],
)
def test_directed_paths_agree_with_networkx(cli, name, seed, flags):
    graph, rng = nx.gnp_random_graph(25, 0.1, seed=seed, directed=True), random.Random(seed)
    for _, _, data in graph.edges(data=True):  # The two directions of a pair weigh differently.
        data["weight"] = rng.randrange(20)
    nx.write_graphml(graph, "g.graphml")
    source = max(graph, key=graph.out_degree)
    command = ("run", name, "g.graphml", "--directed", "--from", source, *flags.split(), "--json")
    routes = {int(label): route for label, route in cli(*command).json["outputs"].items()}

    def weight(u, v, data=None):
        return 1 if name == "bfs" else graph[u][v]["weight"]

    distances = nx.shortest_path_length(graph, source, weight=weight)
    assert {v: route["distance"] for v, route in routes.items()} == dict.fromkeys(graph) | distances
    for v in distances.keys() - {source}:
        parent = routes[v]["parent"]
        assert graph.has_edge(parent, v) and distances[parent] + weight(parent, v) == distances[v]


@pytest.mark.parametrize(
    "command",
    [
        "run leader",
        "run mis",
        "run coloring",
        "run mst",
        "near-clique",
        "cliques -p 3",
        "decompose",
    ],
)
def test_a_command_that_ignores_directions_says_so(cli, command):
    outcome = cli(*command.split(), "ring.txt", "--directed", "--json")
    assert outcome.json and outcome.err.count("warning: this algorithm ignores directions") == 1
    assert "ignores directions" not in cli(*command.split(), "ring.txt").err


def test_a_program_is_told_where_the_directions_are(cli):
    outcome = cli("run", "mine.py:ahead", "ring.txt", "--directed", "--json")
    assert outcome.json["outputs"] == {"a": [1], "b": [2], "c": [0], "d": [0]}
    assert "node.successors" in outcome.err


def test_detect_follows_directions_and_says_nothing(cli):
    outcome = cli("detect", "ring.txt", "--directed", "--pattern", "C3", "--json")
    assert outcome.json["found"] and not outcome.err


def test_the_description_of_a_graph_says_what_ignores_directions(cli):
    assert "components ignore directions" in cli("graph", "ring.txt", "--directed").out
