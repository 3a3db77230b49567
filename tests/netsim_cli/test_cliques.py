import csv
import json
import os
import stat
from pathlib import Path

import networkx as nx
import pytest

from tests.protocols.listing.checks import brute_force


@pytest.mark.parametrize("algorithm", ["neighborhood", "expander", "congested-clique"])
def test_the_count_and_the_file_agree_with_brute_force(cli, tmp_path, algorithm):
    file = tmp_path / "cliques.tsv"
    report = cli("cliques", "karate", "-p", 4, "--algorithm", algorithm, "--output", file, "--json")
    rows = [tuple(map(int, line.split("\t"))) for line in file.read_text().splitlines()]
    assert tuple(sorted(rows)) == brute_force(nx.karate_club_graph(), 4)
    assert report.json["count"] == 11
    assert report.json["rounds"] == sum(p["rounds"] for p in report.json["phases"].values())
    assert os.listdir(tmp_path) == ["cliques.tsv"]


def test_the_default_is_neighborhood_exchange(cli):
    assert "45 cliques of 3 nodes, by the neighborhood" in cli("cliques", "karate", "-p", 3).out


def test_the_expander_reports_its_branches(cli):
    command = ("cliques", "complete:n=12", "-p", 4, "--algorithm", "expander")
    report = cli(*command, "--json").json
    assert (report["branches"]["clusters"], report["branches"]["cluster_cliques"]) == (1, 495)
    assert report["listing_rounds"] == report["phases"]["listing"]["rounds"]
    text = " ".join(cli(*command).out.split())
    assert "large clusters 1 495" in text
    assert "0 heavy, 0 light and 0 bad nodes" in text


def test_a_threshold_flag_overrides_the_papers_constants(cli):
    command = ("cliques", "complete:n=12", "-p", 4, "--algorithm", "expander", "--json")
    paper = cli(*command, "--paper-constants").json
    assert (paper["settings"]["small_cluster"], paper["branches"]["small_clusters"]) == (32, 1)
    lowered = cli(*command, "--paper-constants", "--small-cluster", 1, "--no-three-part").json
    assert (lowered["branches"]["clusters"], lowered["branches"]["levels"]) == (1, 0)


def test_each_clique_stays_on_one_line_whatever_its_labels(cli, tmp_path):
    source, file = tmp_path / "graph.json", tmp_path / "cliques.tsv"
    graph = nx.complete_graph(["a\tb", "a\\tb", "two\nlines", "Éponine"])
    source.write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    assert cli("cliques", source, "-p", 4, "--output", file).status == 0
    assert file.read_text("utf-8") == "a\\tb\ta\\\\tb\ttwo\\nlines\tÉponine\n"


def test_the_cliques_read_back_by_csv_whatever_their_labels(cli, tmp_path):
    source, file = tmp_path / "graph.json", tmp_path / "cliques.tsv"
    labels = ["", '"open', '"shut"', 'in"side', " a,b "]
    source.write_text(json.dumps(nx.node_link_data(nx.complete_graph(labels), edges="links")))
    assert cli("cliques", source, "-p", 5, "--output", file).status == 0
    (row,) = csv.reader(file.read_text().splitlines(), delimiter="\t")
    assert sorted(row) == sorted(labels)


@pytest.mark.parametrize(
    ("label", "warned"),
    [("=1+1", True), ("@A1", True), ("-1+x", True), ("+x", True), ("-7", False), ("a=b", False)],
)
def test_a_label_that_a_spreadsheet_would_run_is_kept_with_a_warning(cli, tmp_path, label, warned):
    source, file = tmp_path / "graph.json", tmp_path / "cliques.tsv"
    graph = nx.complete_graph([label, "y", "z"])
    graph.add_edge("z", "=not written")
    source.write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    outcome = cli("cliques", source, "-p", 3, "--output", file)
    assert (outcome.status, file.read_text()) == (0, f"{label}\ty\tz\n")
    assert (f"would run the label {label!r}" in outcome.err) == bool(outcome.err) == warned


def test_a_count_under_faults_is_called_unchecked_in_its_own_line(cli):
    command = ("cliques", "karate", "-p", 3)
    assert "Unchecked, as faults struck. 45 cliques" in cli(*command, "--delay", 2).out
    assert "nchecked" not in cli(*command).out


def test_a_failed_run_leaves_the_old_file_alone(cli, tmp_path):
    file = tmp_path / "cliques.tsv"
    file.write_text("old\n")
    # The low-degree nodes have output their cliques by then.
    command = ("cliques", "karate", "-p", 3, "--algorithm", "expander", "--max-rounds", 5)
    assert cli(*command, "--output", file).status == 1
    assert (file.read_text(), os.listdir(tmp_path)) == ("old\n", ["cliques.tsv"])


def test_replacing_a_file_keeps_its_links_and_permissions(cli, tmp_path):
    file, link = tmp_path / "cliques.tsv", tmp_path / "link.tsv"
    file.touch(mode=0o600)
    link.symlink_to(file)
    assert cli("cliques", "complete:n=3", "-p", 3, "--output", link).status == 0
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("0\t1\t2\n", 0o600)


def test_the_output_cannot_replace_the_graph(cli, tmp_path):
    file = tmp_path / "graph.txt"
    file.write_text("0 1\n1 2\n0 2\n")
    outcome = cli("cliques", file, "-p", 3, "--output", file)
    assert (outcome.status, file.read_text()) == (2, "0 1\n1 2\n0 2\n")
    assert "overwrite the graph" in outcome.err


@pytest.mark.parametrize("n", [4, 30])  # The write fails at the end, or in mid-run.
def test_a_full_disk_is_one_clear_error(cli, tmp_path, monkeypatch, n):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    monkeypatch.chdir(tmp_path)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10, limits[1]))
    try:
        outcome = cli("cliques", f"complete:n={n}", "-p", 3, "--output", "cliques.tsv")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (outcome.status, outcome.err) == (2, "error: cliques.tsv: File too large\n")
    assert not [*Path().iterdir()]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["-p", 2], "3 or more"),
        ([], "-p"),
        (["-p", 3, "--algorithm", "fast"], "fast"),
        (["-p", 3, "--light", 2], "--light needs --algorithm expander"),
        (["-p", 4, "--no-three-part"], "--no-three-part needs"),
        (["-p", 3, "--paper-constants"], "--paper-constants needs"),
        (["-p", 3, "--algorithm", "expander", "--conductance", 2], "from 0 to 1"),
        (["-p", 3, "--output", "missing/cliques.tsv"], "missing/cliques.tsv: No such file"),
        (["-p", 3, "--output", "."], "directory"),
        (["-p", 3, "--output", "-"], "takes a file"),
        (["-p", 3, "--output", "run", "--trace", "run"], "overwrite the trace"),
    ],
)
def test_bad_input_is_refused(cli, tmp_path, monkeypatch, arguments, complaint):
    monkeypatch.chdir(tmp_path)
    outcome = cli("cliques", "karate", *arguments)
    assert (outcome.status, outcome.out, os.listdir()) == (2, "", [])
    assert complaint in outcome.err


@pytest.mark.parametrize("algorithm", ["neighborhood", "expander", "congested-clique"])
def test_a_trace_replays(cli, tmp_path, algorithm):
    trace = tmp_path / "run.jsonl"
    command = ("cliques", "barbell:k=7", "-p", 4, "--algorithm", algorithm)
    thresholds = ("--low-degree", 0) if algorithm == "expander" else ()
    assert cli(*command, *thresholds, "--trace", trace).status == 0
    assert cli("trace", "replay", trace, "--node", 6).status == 0
