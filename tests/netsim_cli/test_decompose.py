import math
from itertools import combinations

import networkx as nx
import pytest

from netsim_cli.conductance import conductance_bounds


def test_json_gives_each_cluster_with_its_edges(cli):
    report = cli("decompose", "barbell:k=6", "--json").json
    assert report["clusters"] == [
        {"nodes": [*range(start, start + 6)], "size": 6, "inside_edges": 15, "boundary_edges": 1}
        for start in (0, 6)
    ]
    assert (report["cut_edges"], report["cut_fraction"]) == (1, 1 / 31)


def test_the_report_and_the_file_speak_in_labels(cli, tmp_path):
    source, file = tmp_path / "graph.txt", tmp_path / "clusters.tsv"
    source.write_text("ann bob\nbob cy\ncy ann\ncy di\ndi ed\ned flo\nflo di\n")
    text = cli("decompose", source, "--conductance", 0.3, "--output", file).out
    assert "2 clusters; 1 edge cut (14.3%)." in text
    assert "ann, bob, cy" in text
    assert file.read_text() == "ann\tbob\tcy\ndi\ted\tflo\n"


def test_a_graph_without_edges_has_only_nodes_that_are_alone(cli):
    assert "0 clusters and 3 nodes alone" in cli("decompose", "empty:n=3").out


def test_a_long_table_is_cut_short(cli, tmp_path):
    source = tmp_path / "pairs.txt"
    source.write_text("".join(f"{2 * i} {2 * i + 1}\n" for i in range(23)))
    assert "... and 3 more" in cli("decompose", source, "--conductance", 0).out


def test_a_bad_conductance_is_refused(cli):
    outcome = cli("decompose", "karate", "--conductance", 7)
    assert (outcome.status, outcome.out) == (2, "")
    assert "from 0 to 1" in outcome.err


def test_a_trace_replays(cli, tmp_path):
    assert cli("decompose", "barbell:k=5", "--trace", tmp_path / "run.jsonl").status == 0
    assert cli("trace", "replay", tmp_path / "run.jsonl", "--node", 4).status == 0


def test_clusters_under_faults_are_called_unchecked_in_their_own_line(cli):
    assert "faults struck. 2 clusters" in cli("decompose", "barbell:k=6", "--delay", 1).out


def true_conductance(graph, cluster):
    inside, whole = graph.subgraph(cluster), nx.volume(graph, cluster)
    sides = (side for k in range(1, len(cluster)) for side in combinations(cluster, k))
    volumes = {side: nx.volume(graph, side) for side in sides}
    return min(nx.cut_size(inside, side) / min(v, whole - v) for side, v in volumes.items())


@pytest.mark.parametrize("seed", range(6))
def test_the_bounds_hold_the_true_conductance(seed):
    graph = nx.gnp_random_graph(12, 0.15 + seed / 6, seed=seed)
    cluster = [*max(nx.connected_components(graph.subgraph(range(9))), key=len)]
    lower, upper = conductance_bounds(graph, cluster)
    assert 0 < lower <= true_conductance(graph, cluster) <= upper <= 2 * math.sqrt(lower) + 1e-9


def test_the_bounds_of_a_cluster_too_large_for_one_basis():
    lower, upper = conductance_bounds(nx.cycle_graph(300), range(300))
    assert lower == pytest.approx((1 - math.cos(2 * math.pi / 300)) / 2, rel=1e-4)
    assert upper == 2 / 300


def test_check_reports_bounds_and_calls_them_central(cli):
    plain = cli("decompose", "barbell:k=6", "--json").json
    report = cli("decompose", "barbell:k=6", "--json", "--check").json
    assert (report["central_below"], report["central_above"]) == (0, 2)
    assert report["clusters"][0]["central_conductance"]["upper"] == pytest.approx(9 / 15)
    assert report["bits"] == plain["bits"]
    assert "central_below" not in plain
    text = cli("decompose", "barbell:k=6", "--check").out
    assert "computed centrally" in text
    assert "to 0.600" in text
    assert cli("decompose", "empty:n=2", "--check", "--json").json["central_above"] == 0
