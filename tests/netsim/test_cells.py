"""One rule says what a spreadsheet would compute. `graphs` has a copy, held to the same cases."""

import csv
import warnings

import networkx as nx
import pytest

import graphs
from netsim._io.cells import is_formula, one_line

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "-1+1", "-", "'=1", "''@a"]
HIDDEN_FORMULAS = [" =1", "\t=1", "\r=1", "\n+A1", "\x01=1", "\xa0@a", " \t -A1"]
HARMLESS = ["a", "a=1", "a-b", "'a", "5", "-5", "+5", "-0.5", "-.5e-3", "1e5"]
CASES = [(text, text not in HARMLESS) for text in FORMULAS + HIDDEN_FORMULAS + HARMLESS]


@pytest.mark.parametrize(("text", "computed"), CASES)
def test_netsim_knows_a_formula(text, computed):
    assert is_formula(text) == computed


@pytest.mark.parametrize(("text", "computed"), CASES)
def test_graphs_guards_the_same_labels(tmp_path, text, computed):
    with warnings.catch_warnings(action="ignore"):
        graphs.save(nx.Graph([(text, "z")]), tmp_path / "edges.csv")
    with open(tmp_path / "edges.csv", newline="", encoding="utf-8") as file:
        _, row = csv.reader(file)
    assert ("'" * computed + text) in row


def test_no_character_can_steer_a_terminal():
    assert one_line("é\n\x1b\x9b\u202e\u2066") == r"é\n\x1b\x9b\u202e\u2066"
