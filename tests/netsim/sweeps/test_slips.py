"""Slips in a swept function that would leave wrong rows."""

import networkx as nx
import numpy as np

import netsim
from protocols import textbook


def test_a_seed_that_is_not_passed_on_gets_a_warning(caplog):
    def forgetful(seed):
        return netsim.run(nx.cycle_graph(5), textbook.leader, ids="shuffled")

    netsim.sweep(forgetful, {}, seeds=3, jobs=1)
    assert caplog.text.count("pass seed=seed") == 1


def test_a_long_array_is_stored_whole():
    [row] = netsim.sweep(lambda n: {"v": np.arange(n)}, {"n": [2000]}, jobs=1)
    assert row["v"] == str(list(range(2000)))
