"""--ids and --ports: the nodes' names change, and the command line goes on speaking in labels."""

import json

import networkx as nx
import pytest

import netsim
from tests.protocols.testers.oracle import assert_copy

GRAPH = nx.les_miserables_graph()
NAMINGS = ["--ids reversed", "--ids shuffled", "--ids sparse", "--ports", "--ids sparse --ports"]
each_naming = pytest.mark.parametrize("naming", [naming.split() for naming in NAMINGS], ids=NAMINGS)

PROGRAMS = """
async def facts(node):
    return {"id": node.id, "input": node.input, "neighbors": node.neighbors}

async def greet(node):
    node.broadcast_stream(node.input)
    return dict((await node.recv_all()).items())

async def fail(node):
    if node.input:
        raise ValueError("marked")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(PROGRAMS)
    (tmp_path / "names.txt").write_text("ann bob\nbob cy\ncy ann\ncy dee\n")
    return tmp_path


@each_naming
@pytest.mark.parametrize("name", ["bfs", "shortest-paths"])
def test_paths_start_from_the_label_and_name_parents_by_label(cli, name, naming):
    report = cli("run", name, "les-miserables", "--from", "Javert", *naming, "--json").json

    def weight(u, v, data=None):
        return 1 if name == "bfs" else GRAPH[u][v]["weight"]

    distances = nx.shortest_path_length(GRAPH, "Javert", weight=weight)
    assert {label: route["distance"] for label, route in report["outputs"].items()} == distances
    for label, route in report["outputs"].items():
        if label != "Javert":
            assert distances[route["parent"]] + weight(route["parent"], label) == distances[label]


@each_naming
def test_the_tree_is_in_labels(cli, naming):
    report = cli("run", "mst", "les-miserables", *naming, "--json").json
    tree = GRAPH.edge_subgraph((u, v) for u, v, _ in report["tree"])
    assert nx.is_tree(tree) and len(tree) == len(GRAPH)
    assert report["total_weight"] == nx.minimum_spanning_tree(GRAPH).size("weight")
    assert report["outputs"] == {label: sorted(tree[label]) for label in tree}


@pytest.mark.parametrize("kind", ["ordered", "reversed", "shuffled", "sparse"])
def test_the_leader_is_the_label_of_the_least_id(cli, kind):
    report = cli("run", "leader", "les-miserables", "--ids", kind, "--seed", 3, "--json").json
    ids = netsim.node_ids(GRAPH, ids=kind, seed=3)
    assert set(report["outputs"].values()) == {min(ids, key=ids.get)}
    assert report["ids"] == kind


def test_the_order_of_ids_decides_what_an_election_costs(cli):
    ordered, shuffled = (
        cli("run", "leader", "cycle:n=64", "--ids", kind, "--json").json["messages"]
        for kind in ("ordered", "shuffled")
    )
    assert ordered > 2 * shuffled


def test_the_papers_commands_answer_in_labels(cli):
    def report(*command):
        return cli(*command, "les-miserables", "--ids", "shuffled", "--json").json

    assert_copy(GRAPH, nx.house_graph(), report("detect", "--pattern", "house")["witness"])
    assert report("cliques", "-p", 3)["count"] == sum(nx.triangles(GRAPH).values()) // 3
    found = report("near-clique")["near_cliques"]
    assert found and all(nx.density(GRAPH.subgraph(one["nodes"])) >= 0.8 for one in found)
    clusters = [one["nodes"] for one in report("decompose")["clusters"]]
    assert nx.community.is_partition(GRAPH, clusters)
    assert all(nx.is_connected(GRAPH.subgraph(cluster)) for cluster in clusters)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("ids.csv", "label,id\nann,40\nbob,-7\ncy,0\ndee,1000000000000\n"),
        ("ids.json", '{"ann": 40, "bob": -7, "cy": 0, "dee": 1000000000000}'),
        ("mine", "ann 40\nbob -7\ncy 0\ndee 1000000000000"),
    ],
)
def test_ids_from_a_file(cli, folder, name, text):
    (folder / name).write_text(text)
    command = ("run", "mine.py:facts", "names.txt", "--ids", name, "--input", "bob=5")
    report = cli(*command, "--json").json
    assert report["ids"] == "custom"
    assert report["node_ids"] == {"ann": 40, "bob": -7, "cy": 0, "dee": 10**12}
    assert report["outputs"]["bob"] == {"id": -7, "input": 5, "neighbors": [0, 40]}
    assert ["bob", "-7"] in [line.split()[:2] for line in cli(*command).out.splitlines()]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ann,1\nbob,2\ncy,3\n", "'dee'"),
        ("ann,1\nbob,2\ncy,3\ndee,1\n", "'dee'"),
        ("ann,1\nbob,2\ncy,3\ndee,4\nann,5\n", "gives node 'ann' two ids"),
        ("ann,1\nbob,2\ncy,3\ndee,4\nbobb,5\n", "did you mean 'bob'"),
        ("ann,1\nbob,2.5\ncy,3\ndee,4\n", "the id of node 'bob' is 2.5, not a whole number"),
        ("ann,1\nbob,false\ncy,3\ndee,4\n", "not a whole number"),
    ],
)
def test_a_bad_file_of_ids_is_refused(cli, folder, text, words):
    (folder / "ids.csv").write_text(text)
    outcome = cli("run", "leader", "names.txt", "--ids", "ids.csv")
    assert outcome.status == 2 and words in outcome.err


def test_a_misspelt_kind_or_file_is_refused(cli):
    outcome = cli("run", "leader", "karate", "--ids", "shufled")
    assert outcome.status == 2 and "did you mean 'shuffled'" in outcome.err
    outcome = cli("run", "leader", "karate", "--ids", "ids.csv")
    assert outcome.status == 2 and "ids.csv: No such file" in outcome.err


@pytest.mark.parametrize("naming", ["--ports", "--ids=anonymous"])
def test_the_report_gives_the_key_to_ports(cli, folder, naming):
    numbers = {"ann": 1, "bob": 2, "cy": 3, "dee": 4}
    (folder / "in.json").write_text(json.dumps(numbers))
    report = cli("run", "mine.py:greet", "names.txt", naming, "--inputs", "in.json", "--json").json
    assert report["ports"] is True and "node_ids" not in report
    for label, behind in report["node_ports"].items():
        assert report["outputs"][label] == {str(at): numbers[v] for at, v in enumerate(behind)}


@each_naming
def test_crashes_and_errors_speak_in_labels(cli, naming):
    command = ("run", "mine.py:facts", "names.txt", *naming)
    report = cli(*command, "--crash", "cy@0", "--json").json
    assert report["crashed"] == ["cy"] and list(report["outputs"]) == ["ann", "bob", "dee"]
    outcome = cli("run", "mine.py:fail", "names.txt", *naming, "--input", "dee=true")
    assert outcome.status == 1 and "'dee'" in outcome.err


@pytest.mark.parametrize(
    "command",
    ["run leader", "run bfs", "cliques -p 3", "near-clique", "decompose", "detect --pattern C4"],
)
def test_an_algorithm_that_needs_ids_is_refused_without_them(cli, command):
    outcome = cli(*command.split(), "karate", "--ids", "anonymous")
    assert outcome.status == 2 and " needs " in outcome.err and not outcome.out


def test_the_text_names_only_what_is_not_the_default(cli):
    def heading(*flags):
        return cli("run", "mis", "karate", *flags).out.splitlines()[0]

    plain = "karate: 34 nodes, 78 edges; seed 0"
    assert heading() == heading("--ids", "ordered", "--bit-rule", "content") == plain
    assert (
        heading("--ids", "sparse", "--ports", "--bit-rule", "prefix", "--model", "local")
        == f"{plain}; local model; sparse ids; ports; prefix bit rule"
    )


@pytest.mark.parametrize("option", ["--ids", "--cut"])
def test_no_output_overwrites_a_file_that_is_read(cli, folder, option):
    (folder / "nodes.csv").write_text("ann,1\n")
    outcome = cli("cliques", "names.txt", "-p", 3, option, "nodes.csv", "-o", "nodes.csv")
    assert outcome.status == 2 and "would overwrite" in outcome.err
    assert (folder / "nodes.csv").read_text() == "ann,1\n"
