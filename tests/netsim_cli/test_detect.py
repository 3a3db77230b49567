import re

import networkx as nx
import pytest

from netsim_cli import early_stop
from tests.protocols.testers.oracle import assert_copy


def test_a_copy_is_given_in_labels(cli):
    report = cli("detect", "les-miserables", "--pattern", "house", "--json").json
    assert_copy(nx.les_miserables_graph(), nx.house_graph(), report["witness"])
    assert report["found"] is True and report["verdict"] == "found"
    assert report["algorithm"] == "representative"
    assert report["rounds"] == report["detection_round"] < report["schedule_rounds"]
    assert report["stopped_early"]


def test_the_text_sets_the_first_find_beside_the_schedule(cli):
    text = cli("detect", "karate", "--pattern", "C5").out
    assert "Found C5." in text and text.count(" -- ") == 5
    assert "First found in round 6 (trial 1); the full schedule has 282 rounds." in text
    assert "stopped early" in text


def test_the_full_schedule_is_measured(cli):
    report = cli("detect", "karate", "--pattern", "C5", "--full-schedule", "--json").json
    assert report["rounds"] == report["schedule_rounds"] == 282
    assert not report["stopped_early"] and report["successful_trials"] > 1


@pytest.mark.parametrize(
    ("arguments", "verdict", "words"),
    [
        ("--pattern S4", "exact", "This is exact"),
        ("--pattern K5", "exact", "This is exact"),
        ("--pattern K5 --m guess", "exact", "guesses"),
        ("--pattern C4", "eps-far", "only for eps-far graphs"),
        ("--pattern C4 --trials 3", "inconclusive", "More --trials"),
        ("--pattern C4 --trials 7 --confidence 0.5", "eps-far", "at most 0.48"),
        ("--pattern C4 --drop 0.1", "inconclusive", "faults may have hidden"),
        ("--pattern K3 --algorithm behrend --trials 3", "inconclusive", "markers"),
    ],
)
def test_not_found_says_what_it_means(cli, arguments, verdict, words):
    command = ("detect", "petersen", *arguments.split())
    report = cli(*command, "--json").json
    assert (report["found"], report["witness"], report["verdict"]) == (False, None, verdict)
    assert words in " ".join(cli(*command).out.split())


def test_a_pattern_can_be_a_file(cli, tmp_path):
    (tmp_path / "paw.txt").write_text("a b\nb c\nc a\nc d\n")
    report = cli("detect", "karate", "--pattern", tmp_path / "paw.txt", "--json").json
    assert_copy(nx.karate_club_graph(), nx.Graph(report["pattern"]), report["witness"])
    assert len(report["witness"]) == 4


def test_a_name_wins_over_a_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "C4").write_text("0 1\n")
    assert len(cli("detect", "karate", "--pattern", "C4", "--json").json["witness"]) == 4
    assert len(cli("detect", "karate", "--pattern", "./C4", "--json").json["witness"]) == 1


def test_a_hyphenated_file_name_is_no_edge(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my-pattern").write_text("0 1\n1 2\n")
    assert len(cli("detect", "karate", "--pattern", "my-pattern", "--json").json["witness"]) == 2


def test_directed_keeps_a_files_directions(cli, tmp_path):
    file = tmp_path / "graph.txt"
    file.write_text("a b\na c\nb d\nc d\n")
    assert cli("detect", file, "--pattern", "C4", "--json").json["found"]
    assert not cli("detect", file, "--pattern", "C4", "--directed", "--json").json["found"]
    assert "a -> b" in cli("detect", file, "--pattern", "diamond", "--directed").out
    assert cli("detect", file, "--pattern", file, "--directed", "--json").json["found"]


@pytest.mark.parametrize("help_", ["--markers=0,12,24", "--layers=layer"])
def test_help_is_labelled(cli, help_):
    command = ("detect", "behrend-cliques:s=3,p=11", "--pattern=K3", "--algorithm=behrend", help_)
    report = cli(*command, "--json").json
    assert report["found"] and report["assisted"]
    assert "assisted" in cli(*command).out


def test_a_bound_is_never_rounded_down(cli):
    command = ("detect", "petersen", "--pattern", "C3", "--trials", 49)
    assert 0.0057 < cli(*command, "--json").json["miss_probability"] < 0.00575
    assert "0.0058" in cli(*command).out


def test_what_nodes_are_told_is_reported(cli):
    assert cli("detect", "karate", "--pattern", "K5", "--json").json["parameters"]["m"] == 78
    assert "m 500" in cli("detect", "karate", "--pattern", "K5", "--m", 500).out


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--pattern K3,3", "outside class H"),
        ("--pattern 0-1,2-3", "disconnected"),
        ("--pattern dimond", "did you mean 'diamond'"),
        ("--pattern absent.txt", "absent.txt"),
        ("--pattern C9 --algorithm color-coding", "rounds"),
        ("--pattern K5 --algorithm behrend", "--trials"),
        ("--pattern K5 --m lots", "--m takes"),
        ("--pattern K3 --algorithm behrend --markers 0,1,99", "names node '99'"),
        ("--pattern K3 --algorithm behrend --layers layer", "no node has"),
        ("--pattern K3 --algorithm behrend --layers club", "layers are 0 to 2"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, reason):
    outcome = cli("detect", "karate", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert reason in outcome.err and len(outcome.err.splitlines()) == 1


@pytest.mark.parametrize(
    ("arguments", "verdict", "conclusion"),
    [
        ("petersen --pattern C5", "found", "found"),
        ("petersen --pattern S4", "exact", "no-copy"),
        ("path:n=2 --pattern P3 --algorithm color-coding", "probable", "no-copy"),
        ("petersen --pattern C4", "eps-far", "not-eps-far"),
        ("petersen --pattern C4 --trials 3", "inconclusive", "inconclusive"),
    ],
)
def test_the_conclusion_is_about_the_graph(cli, arguments, verdict, conclusion):
    report = cli("detect", *arguments.split(), "--json").json
    assert (report["verdict"], report["conclusion"]) == (verdict, conclusion)


CLIQUE_TEST = ("detect", "gnp:n=60,p=0.7,seed=1", "--pattern", "K5")


@pytest.mark.parametrize("command", [("detect", "karate", "--pattern", "C5"), CLIQUE_TEST])
def test_a_stopped_run_stands_beside_the_measured_whole(cli, command, tmp_path):
    stopped = cli(*command, "--json").json["rounds"]
    whole = cli(*command, "--full-schedule", "--json").json["rounds"]
    text = cli(*command, "--trace", tmp_path / "run.jsonl").out
    assert stopped < whole and f"{stopped} rounds, against {whole} for the whole test." in text
    assert cli("trace", "summary", tmp_path / "run.jsonl", "--json").json["rounds"] == stopped


def test_a_whole_test_that_is_not_measured_gets_a_bound(cli, monkeypatch):
    whole = cli(*CLIQUE_TEST, "--full-schedule", "--json").json["rounds"]
    assert f"against more than {whole - 1} " in cli(*CLIQUE_TEST, "--max-rounds", whole - 1).out
    assert "against at most" in cli(*CLIQUE_TEST, "--drop", 0.001).out
    monkeypatch.setattr(early_stop, "MOST_MESSAGES", 5000)
    assert 1 < int(re.search(r"against at least (\d+)", cli(*CLIQUE_TEST).out)[1]) <= whole
