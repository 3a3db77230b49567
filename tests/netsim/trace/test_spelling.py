"""How the terminal and the viewer write values."""

import numpy as np
import pytest

from netsim.trace._format.spelling import value_text
from tests.netsim.trace.programs import Color, Token, Verdict


@pytest.mark.parametrize("length", [None, 100])
@pytest.mark.parametrize(
    ("value", "text"),
    [
        ((np.array([True, False]), np.arange(3)), "(‹10›, [0, 1, 2])"),
        (np.eye(2, dtype=int), "[1, 0, 0, 1] of shape (2, 2)"),
        (
            Verdict(None, [Token(1, Color.RED)]),
            "Verdict(group=None, heard=[Token(origin=1, color=Color.RED)])",
        ),
        (frozenset(["c", 10, "a", 9, "b"]), "{9, 10, 'a', 'b', 'c'}"),
        ({"b": (1,), "a": set()}, "{'a': set(), 'b': (1,)}"),
    ],
)
def test_short_values_are_written_whole(value, text, length):
    assert value_text(value, length) == text


def test_long_values_say_how_long_they_are():
    assert value_text(np.arange(5000), 300).endswith("63… 5,000 entries]")
    assert value_text(1 << 50_000, 300).endswith("(50001 bits)")
    assert value_text(np.arange(5000), None).endswith("4998, 4999]")
    assert value_text(1 << 50_000, None) == hex(1 << 50_000)


@pytest.mark.parametrize("value", [("x" * 10**5,) * 1000, [*range(99)], dict.fromkeys(range(99))])
def test_a_cut_value_is_the_start_of_the_whole_and_ends_in_an_ellipsis(value):
    start = repr(value[:1] if isinstance(value, tuple) else value)
    for length in range(1, 60):
        assert value_text(value, length) == start[: length - 1] + "…"


def test_a_value_nested_without_end_is_cut():
    loop = []
    loop.append(loop)
    assert "[…]" in value_text(loop, None)
