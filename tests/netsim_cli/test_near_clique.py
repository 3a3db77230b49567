import networkx as nx
import pytest

import graphs
from netsim_cli.commands.near_clique import PHASES, command


def write(tmp_path, graph):
    path = tmp_path / "graph.txt"
    path.write_text("".join(f"{u} {v}\n" for u, v in graph.edges))
    return path


def test_the_report_shows_the_sets_and_then_the_phases(cli):
    outcome = cli("near-clique", "les-miserables", "--seed", 1)
    assert (outcome.status, outcome.err) == (0, "")
    assert "1. 12 nodes, 62 edges, density 0.939\n   Bahorel, Bossuet," in outcome.out
    places = [outcome.out.index(word) for word in ("Gavroche", "\nphase ", "\ntotal ")]
    assert places == sorted(places)
    assert max(map(len, outcome.out.splitlines())) <= 100


@pytest.mark.parametrize("flags", [[], ["--grow"], ["--refine"], ["--algorithm", "neighbors"]])
def test_json_gives_true_sets_and_costs_that_add_up(cli, flags):
    report = cli("near-clique", "les-miserables", "--json", *flags).json
    graph = nx.les_miserables_graph()
    sizes = [found["size"] for found in report["near_cliques"]]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[0] >= 10
    for found in report["near_cliques"]:
        assert found["size"] == len(found["nodes"])
        assert found["density"] == pytest.approx(nx.density(graph.subgraph(found["nodes"])))
    for cost in ("rounds", "messages", "bits"):
        assert sum(phase[cost] for phase in report["phases"].values()) == report[cost]


def test_phases_come_in_the_order_of_the_steps(cli):
    assert tuple(cli("near-clique", "karate", "--refine", "--json").json["phases"]) == PHASES


@pytest.mark.slow
@pytest.mark.parametrize(
    "flags",
    [
        ["--eps", 0.4],
        ["--min-size", 9],
        ["--sample-size", 3],
        ["--versions", 2],
        ["--max-members", 2],
        ["--max-subset-size", 1],
        ["--all-subsets"],
        ["--neighbor-sample", 2],
        ["--time-limit", 12],
        ["--model", "local"],
        ["--algorithm", "shingles"],
    ],
)
def test_every_flag_reaches_the_run(cli, flags):
    usual = cli("near-clique", "karate", "--json").json
    assert cli("near-clique", "karate", "--json", *flags).json["bits"] != usual["bits"]


def test_an_empty_result_says_what_to_try(cli, tmp_path):
    outcome = cli("near-clique", write(tmp_path, nx.cycle_graph(20)), "--time-limit", 50)
    assert outcome.status == 0
    assert "Found no set of 3 or more nodes with density at least 0.8." in outcome.out
    for flag in ("--seed", "--eps", "--versions", "--sample-size above 8", "--time-limit above 50"):
        assert flag in outcome.out


def test_long_results_are_cut_short_in_text_only(cli, tmp_path):
    graph = nx.disjoint_union_all([nx.complete_graph(70), *[nx.complete_graph(3)] * 12])
    arguments = ("near-clique", write(tmp_path, graph), "--algorithm", "neighbors")
    text = cli(*arguments).out
    assert all(words in text for words in ("... and 10 more", "... and 3 more sets", "--json"))
    found = cli(*arguments, "--json").json["near_cliques"]
    assert (len(found), found[0]["nodes"]) == (13, list(range(70)))


def test_labels_stay_text(cli, tmp_path):
    outcome = cli("near-clique", write(tmp_path, nx.complete_graph(["[red]a", "b\x1b[2J", "c"])))
    assert r"[red]a, b\x1b[2J, c" in outcome.out


def test_neighbors_runs_in_local_and_fails_in_congest(cli):
    arguments = ("near-clique", "karate", "--algorithm", "neighbors")
    assert cli(*arguments, "--json").json["bandwidth"] is None
    outcome = cli(*arguments, "--model", "congest")
    assert (outcome.status, outcome.out) == (1, "")
    assert outcome.err.startswith("BandwidthError: node 33 in round 0")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["karate", "--eps", 1.5], "eps must be a number above 0 and below 1, not 1.5"),
        (["karate", "--versions", 0], "versions must be"),
        (["karate", "--algorithm", "shingles", "--grow"], "grow is an option of"),
        (["no-such-file.txt"], "no-such-file.txt"),
    ],
)
def test_bad_input_gives_one_message(cli, arguments, message):
    outcome = cli("near-clique", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert outcome.err.count("\n") == 1


def test_a_sweep_sees_how_much_of_the_planted_set_was_found():
    graph = graphs.load("shingles:n=60,delta=0.5")
    answer = command.execute(graph, {}).answer
    assert answer == {"sets": 1, "size": 30, "density": 1.0, "recovered": 1.0, "success": True}
    missed = command.execute(graph, {"time_limit": 1}).answer
    assert missed == {"sets": 0, "size": 0, "density": None, "recovered": 0.0, "success": False}
    assert "success" not in command.execute(nx.karate_club_graph(), {}).answer
