"""--bit-rule and --cut, and what every report says of how it counted."""

import networkx as nx
import pytest

import netsim
from netsim.trace import Send, read
from netsim_cli.labels import split_labels

COMMANDS = ["run mis", "near-clique", "detect --pattern C4", "cliques -p 3", "decompose"]

PROGRAMS = """
async def hello(node):
    node.broadcast((5, 6))
    await node.next_round()

async def probe(node):
    node.broadcast(1)
    node.has_room()
    await node.next_round()
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(PROGRAMS)
    (tmp_path / "names.csv").write_text(
        'from,to\nann,bob\nbob,"Lee, Cy"\n"Lee, Cy",dee x\nann,dee x'
    )
    return tmp_path


@pytest.mark.parametrize("command", COMMANDS)
def test_every_report_says_how_it_counted(cli, command):
    report = cli(*command.split(), "petersen", "--json").json
    rules = {"model": "congest", "ids": "ordered", "bit_rule": "content"}
    assert (rules | {"version": netsim.__version__}).items() <= report.items()
    assert type(report["backpressure"]) is int and "cut_bits" not in report


@pytest.mark.parametrize("command", COMMANDS)
def test_the_bits_across_a_cut_are_those_in_the_trace(cli, command):
    flags = "--ids shuffled --bit-rule prefix --cut 0,1,2 --cut 7 --trace run.jsonl --json"
    report = cli(*command.split(), "petersen", *flags.split()).json
    side = {0, 1, 2, 7}
    sends = [event for event in read("run.jsonl") if isinstance(event, Send)]
    crossing = sum(s.bits for s in sends for to in s.to if (s.node in side) != (to in side))
    assert 0 < report["cut_bits"] == crossing < report["bits"]
    summary = cli("trace", "summary", "run.jsonl", "--json").json
    for key in ("model", "ids", "ports", "bit_rule", "version", "backpressure", "cut_bits"):
        assert summary[key] == report[key]
    assert (report["ids"], report["bit_rule"]) == ("shuffled", "prefix")


@pytest.mark.parametrize("rule", ["content", "prefix"])
def test_the_rule_sets_the_charge(cli, rule):
    report = cli("run", "mine.py:hello", "path:n=4", "--bit-rule", rule, "--json").json
    assert report["bits"] == 6 * netsim.bit_size((5, 6), rule=rule)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("side.txt", "ann\r\nLee, Cy\r\n\r\n"),
        ("side.csv", 'node\nann\n"Lee, Cy"\n'),
        ("side.tsv", "ann\tLee, Cy\n"),
        ("side.json", '["ann", "Lee, Cy"]'),
        ("ann,Lee, Cy", None),
        ('"Lee, Cy", ann,', None),
    ],
)
def test_a_cut_is_labels_or_a_file(cli, folder, name, text):
    if text is not None:
        (folder / name).write_text(text)
    outcome = cli("run", "mine.py:hello", "names.csv", "--cut", name)
    assert f"Across the cut: {8 * netsim.bit_size((5, 6))} bits." in outcome.out, outcome.err


def test_labels_may_hold_commas():
    names = {str(label) for label in nx.grid_2d_graph(2, 2)}
    assert split_labels("(0, 0),(1, 0), (1, 1)", names) == ["(0, 0)", "(1, 0)", "(1, 1)"]


@pytest.mark.parametrize(
    ("cut", "words"),
    [
        ("ann,bobb", "did you mean 'bob'"),
        ("side.txt", "no such file, and no such node"),
        ("", "--cut takes labels"),
        ("bob", "both a file and nodes"),
        ("./bob", "lists no node"),
    ],
)
def test_a_bad_cut_is_refused(cli, folder, cut, words):
    (folder / "bob").touch()
    outcome = cli("run", "mine.py:hello", "names.csv", "--cut", cut)
    assert outcome.status == 2 and words in outcome.err


def test_backpressure_is_reported_if_there_was_any(cli):
    command = ("run", "mine.py:probe", "path:n=3")
    assert cli(*command, "--queue-size", 1, "--json").json["backpressure"] == 3
    assert "Backpressure: 3 times" in cli(*command, "--queue-size", 1).out
    assert "Backpressure" not in cli(*command).out
