import dataclasses
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netsim.sweeps import output_columns

LEAVES = st.none() | st.integers(0, 2) | st.sampled_from([1.0, True, "1", b"1"])
VALUES = st.recursive(
    LEAVES | st.sets(LEAVES, max_size=2) | st.frozensets(LEAVES, max_size=2),
    lambda inner: (
        st.lists(inner, max_size=2) | st.tuples(inner) | st.dictionaries(LEAVES, inner, max_size=2)
    ),
    max_leaves=3,
)


@dataclasses.dataclass
class Record:
    row: np.ndarray


class Plain:
    def __init__(self, value):
        self.value = value


def long_row(middle):
    return np.array([0] * 1000 + [middle] + [0] * 1000)


@given(st.lists(VALUES, max_size=6))
def test_outputs_are_distinct_when_python_says_so(outputs):
    expected = sum(output not in outputs[:at] for at, output in enumerate(outputs))
    assert output_columns(outputs)["distinct_outputs"] == expected


@pytest.mark.parametrize(
    "make",
    [
        long_row,
        lambda k: long_row(k) / 2,
        lambda k: {"row": (long_row(k), float("nan"))},
        lambda k: Record(long_row(k)),
        Plain,
        lambda k: nx.Graph([(0, 1), (1, 2 + k % 2), (2, 3)]),
    ],
)
def test_what_python_cannot_compare_goes_by_its_contents(make):
    assert output_columns([make(0), make(1), make(0)])["distinct_outputs"] == 2


def test_the_output_that_all_agree_on_is_shown_whole():
    assert output_columns([{0, 8, 16}, {16, 8, 0}])["output"] == "{0, 8, 16}"
    assert output_columns([long_row(7)])["output"] == str(long_row(7).tolist())
    assert repr(output_columns([np.int64(3), 3])["output"]) == "3"
    assert output_columns([math.inf])["output"] == "inf"
    loop = []
    loop.append(loop)
    assert output_columns([loop, loop])["output"] == "[[...]]"
