from collections import Counter
from itertools import combinations, product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphs
from protocols.testers.patterns import read_pattern

FULL_SIZE = pytest.param(5, 29, 4, marks=pytest.mark.slow)
NAMES = [
    "edge",
    "triangle",
    "square",
    "claw",
    "star",
    "wheel",
    "paw",
    "diamond",
    "fork",
    "bull",
    "bowtie",
    "house",
    "gem",
    "prism",
    "C7",
    "K5",
    "P6",
    "S4",
    "W5",
    "K2x3",
    "K5-e",
]


def has_diamond(graph):
    return any(
        (set(graph.succ[left]) & set(graph.succ[right])) - {source}
        for source in graph
        for left, right in combinations(graph.succ[source], 2)
    )


@given(st.sampled_from(NAMES), st.integers(7, 120), st.floats(0.002, 0.1), st.integers(0, 9))
def test_far_graphs_have_enough_disjoint_copies(name, n, eps, seed):
    graph = graphs.load(f"far:n={n},pattern={name},eps={eps},seed={seed}")
    pattern = read_pattern(name, directed=False)
    copies = [graph.subgraph(nodes) for nodes in graph.graph["copies"]]
    assert sorted(graph) == list(range(n))
    assert all(nx.is_isomorphic(copy, pattern) for copy in copies)
    assert (
        len({frozenset(edge) for copy in copies for edge in copy.edges})
        == len(copies) * pattern.size()
    )
    assert len(copies) >= eps * graph.size() - 1e-9


@pytest.mark.parametrize("eps", [0.1, 0.05, 0.025])
def test_far_graphs_are_connected_and_no_farther_than_asked(eps):
    graph = graphs.load(f"far:n=100,pattern=C5,eps={eps}")
    assert nx.is_connected(graph)
    assert len(graph.graph["copies"]) == pytest.approx(eps * graph.size())
    assert sum(len(cycle) == 5 for cycle in nx.simple_cycles(graph, 5)) == len(
        graph.graph["copies"]
    )


def test_far_graphs_follow_the_seed():
    first, again, other = (graphs.load(f"far:n=50,seed={seed}").edges for seed in (1, 1, 2))
    assert list(first) == list(again) != list(other)


@pytest.mark.parametrize("name", ["C4", "P4", "star", "diamond"])
def test_far_graphs_can_be_directed(name):
    graph = graphs.load(f"far:n=60,pattern={name},directed=true", directed=True)
    pattern = read_pattern(name, directed=True)
    assert all(nx.is_isomorphic(graph.subgraph(copy), pattern) for copy in graph.graph["copies"])
    assert len(graph.graph["copies"]) >= 0.1 * graph.size() - 1e-9


@pytest.mark.parametrize("n", [1, 3, pytest.param(5, marks=pytest.mark.slow)])
def test_the_gadget_has_a_diamond_exactly_if_the_sets_meet(n):
    subsets = [subset for size in range(n + 1) for subset in combinations(range(n), size)]
    for x, y in product(subsets, repeat=2):
        sets = f"x={'+'.join(map(str, x))},y={'+'.join(map(str, y))}"
        graph = graphs.load(f"gap-disjointness:n={n},common=0,{sets}", directed=True)
        assert has_diamond(graph) == bool(set(x) & set(y))
        assert nx.is_strongly_connected(graph)
        assert graph.size() <= 10 * n + 6


@pytest.mark.parametrize("common", [0, 3, 20])
def test_the_gadget_draws_sets_with_the_overlap_asked_for(common):
    graph = graphs.load(f"gap-disjointness:n=20,common={common}", directed=True)
    assert len(set(graph.pred["A"]) & set(graph.pred["B"])) == common
    assert has_diamond(graph) == bool(common)


@pytest.mark.parametrize(
    ("s", "p", "strides"), [(3, 11, 4), (3, 20, 5), (5, 7, 2), (7, 7, 2), FULL_SIZE]
)
def test_behrend_graphs_have_only_their_planted_copies(s, p, strides):
    ring = graphs.load(f"behrend-cycles:s={s},p={p}")
    full = graphs.load(f"behrend-cliques:s={s},p={p}")
    cycles = [set(cycle) for cycle in nx.simple_cycles(ring, s) if len(cycle) == s]
    cliques = [set(clique) for clique in nx.find_cliques(full) if len(clique) >= s]
    assert len(ring) == len(full) == s * p
    assert len(cycles) == strides * p == ring.size() / s == full.size() / (s * (s - 1) / 2)
    assert sorted(map(sorted, cycles)) == sorted(map(sorted, cliques))
    assert Counter(layer for _, layer in full.nodes("layer")) == dict.fromkeys(range(s), p)


@pytest.mark.parametrize(
    ("spec", "reason"),
    [
        ("far:n=3", "at least the pattern's 5 nodes"),
        ("far:n=50,pattern=K5,eps=0.2", "at most 1/10"),
        ("far:n=50,eps=0", "above 0"),
        ("far:n=50,pattern=C2", "pattern must be"),
        ("far:n=50,pattern=0-1+2-3", "connected"),
        ("far:n=1e30", "nodes"),
        ("gap-disjointness:n=3,common=4", "at most n"),
        ("gap-disjointness:n=3,x=3", "below n"),
        ("behrend-cycles:s=4,p=11", "odd"),
        ("behrend-cliques:s=3,p=1e30", "nodes"),
    ],
)
def test_bad_specs_are_refused(spec, reason):
    with pytest.raises(graphs.GraphError, match=reason):
        graphs.load(spec)
