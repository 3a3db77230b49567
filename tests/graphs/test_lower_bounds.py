"""A lower-bound graph has its pattern exactly if the sets meet, and names a cut between them."""

from itertools import combinations, product

import networkx as nx
import pytest

import graphs

SUBSETS = ["+".join(map(str, s)) for size in range(1, 5) for s in combinations(range(4), size)]


@pytest.mark.parametrize("length", [5, 7])
def test_there_is_a_cycle_for_each_common_element_and_no_other(length):
    for x, y in product(SUBSETS, repeat=2):
        graph = graphs.load(f"cycle-disjointness:n=2,length={length},x={x},y={y}")
        cycles = [c for c in nx.simple_cycles(graph, length) if len(c) == length]
        assert len(cycles) == len({*x.split("+")} & {*y.split("+")})


@pytest.mark.parametrize("common", [0, 1, 3])
def test_random_sets_share_as_many_elements_as_asked(common):
    graph = graphs.load(f"cycle-disjointness:n=6,common={common},seed=2")
    assert len(graph.graph["x"] & graph.graph["y"]) == common
    assert sum(len(cycle) == 5 for cycle in nx.simple_cycles(graph, 5)) == common
    assert (len(graph), nx.cut_size(graph, graph.graph["cut"])) == (30, 12)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("cycle-disjointness:n=3,x=0+4,y=1", "cycle-disjointness:n=3,x=2+8,y=1"),
        ("gap-disjointness:n=3,x=0,y=1", "gap-disjointness:n=3,x=1+2,y=1"),
        ("two-cliques:n=16", "two-cliques:n=16,hollow=true"),
    ],
)
def test_the_far_side_of_the_cut_cannot_see_alices_input(one, other):
    one, other = graphs.load(one), graphs.load(other)
    assert one.graph["cut"] == other.graph["cut"] != set()
    assert one.edges != other.edges
    assert all(one[v].keys() == other[v].keys() for v in one.graph["cut"])


@pytest.mark.parametrize(
    ("parameters", "complaint"),
    [
        ("n=0", "at least 1"),
        ("n=2,length=6", "odd"),
        ("n=2,length=3", "at least 5"),
        ("n=2,common=5", "at most n² = 4"),
        ("n=2,x=4", "below n² = 4"),
    ],
)
def test_bad_parameters_are_refused(parameters, complaint):
    with pytest.raises(graphs.GraphError, match=complaint):
        graphs.check_spec(f"cycle-disjointness:{parameters}")
