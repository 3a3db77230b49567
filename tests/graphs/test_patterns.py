"""`detect --pattern` and the generator `far` each parse patterns. One table holds both."""

import networkx as nx
import pytest

import graphs
import netsim
from graphs.generators import patterns as planted
from protocols.testers import patterns as sought

UNDIRECTED = [
    *sorted({*planted._NAMES, *sought._NAMES}),
    *("C5", "c3", "cycle5", "Cycle05", "C100", "P2", "path6", "S1", "star4", "W3", "wheel5"),
    *("K2", "K4", "clique4", "K5-e", "clique4-e", "K2x3", "k1_4", " Triangle "),
    *("0-1", "a-b", "7-300,300-2,2-7", "a-b, b-c, c-A", "hub-1,hub-2,1-2", "0-1,1-0,1-2"),
]
DIRECTED = [*sought._DIRECTED_NAMES, "C2", "cycle4", "P3", "S3", "0>1,1->2", "a-b,b-a,b-c"]
REFUSED = [
    *("", "C2", "C101", "W100", "W2", "P1", "S0", "K1", "K2-e", "K0x3", "K60x60", "C2x3", "C5-e"),
    *("K999999999", "4-cycle", "pentagon", "0-0", "0-1,2-3", "0-1,", "0>1,1>2"),
]


def spec(pattern, directed):
    return f"far:n=120,eps=0.005,pattern={pattern.replace(',', '+')},directed={directed}"


@pytest.mark.parametrize(
    ("pattern", "directed"), [(p, False) for p in UNDIRECTED] + [(p, True) for p in DIRECTED]
)
def test_the_pattern_that_is_planted_is_the_one_that_is_sought(pattern, directed):
    graph = graphs.load(spec(pattern, directed), directed=directed)
    copy = graph.subgraph(graph.graph["copies"][0]).copy()
    assert nx.is_isomorphic(copy, sought.read_pattern(pattern, directed=directed))


@pytest.mark.parametrize("pattern", REFUSED)
def test_both_refuse_the_same_patterns(pattern):
    with pytest.raises(graphs.GraphError, match="pattern"):
        graphs.check_spec(spec(pattern, False))
    with pytest.raises(netsim.OptionError):
        sought.read_pattern(pattern, directed=False)
