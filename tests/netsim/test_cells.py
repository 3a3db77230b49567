"""One rule says what a spreadsheet would compute. `graphs` has a copy, held to the same cases."""

import pytest

from graphs.formats.table.writer import _runs as is_formula_to_graphs
from netsim._io.cells import is_formula, one_line

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "-1+1", "-", "'=1", "''@a"]
HIDDEN_FORMULAS = [" =1", "\t=1", "\r=1", "\n+A1", "\x01=1", "\xa0@a", " \t -A1"]
HARMLESS = ["a", "a=1", "a-b", "'a", "5", "-5", "+5", "-0.5", "-.5e-3", "1e5"]
CASES = [(text, text not in HARMLESS) for text in FORMULAS + HIDDEN_FORMULAS + HARMLESS]


@pytest.mark.parametrize(("text", "computed"), CASES)
@pytest.mark.parametrize("rule", [is_formula, is_formula_to_graphs])
def test_both_copies_know_a_formula(rule, text, computed):
    assert rule(text) == computed


def test_no_character_can_steer_a_terminal():
    assert one_line("é\n\x1b\x9b\u202e\u2066") == r"é\n\x1b\x9b\u202e\u2066"
