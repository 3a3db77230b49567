"""Graphs that embed set disjointness, on which lower bounds for subgraph testing are proved.

Alice's set X decides some edges on one side of a cut, and Bob's set Y some on the other. The
graph has the pattern exactly if the sets meet, so a tester must move as many bits across the cut
as the two players would need. `graph.graph` has `x`, `y`, and `cut`: the labels on Bob's side.

Sections are those of Fischer, Gonen and Oshman, "Distributed Property Testing for
Subgraph-Freeness Revisited".
"""

import random
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import networkx as nx

from graphs.generators.plan import Family, Plan, require


def cycle_disjointness(
    n: int, length: int = 5, common: int = 1, x: str = "", y: str = "", seed: int = 0
) -> Plan:
    """A graph with a cycle of this odd length exactly if two subsets of 0..n²-1 meet.

    The graphs of §7.1. Element i·n + j is the edge a_i-c_j in X, and b_i-d_j in Y. An edge joins
    each a_i to b_i, and a path of length - 3 edges each c_j to d_j. Without those paths the graph
    is bipartite, and three of them are too long, so such a cycle is one path and c_j-a_i-b_i-d_j.
    Only 2n edges cross the cut. X and Y are as in gap-disjointness.
    """
    require(n >= 1, "n must be at least 1")
    require(length >= 5 and length % 2 == 1, f"length must be odd and at least 5, not {length}")
    draw_sets = _two_sets(n * n, "n²", common, x, y, seed)

    def build() -> "nx.Graph[Any]":
        sets = draw_sets()
        graph: nx.Graph[Any] = nx.Graph(x=frozenset(sets[0]), y=frozenset(sets[1]))
        for i in range(n):
            graph.add_edge(f"a{i}", f"b{i}")
            inner = (f"p{i * (length - 4) + step}" for step in range(length - 4))
            nx.add_path(graph, [f"c{i}", *inner, f"d{i}"])
        for (row, column), elements in zip([("a", "c"), ("b", "d")], sets, strict=True):
            graph.add_edges_from((f"{row}{e // n}", f"{column}{e % n}") for e in sorted(elements))
        graph.graph["cut"] = frozenset(f"{side}{i}" for side in "bd" for i in range(n))
        return graph

    return Plan(n * length, n * (length - 2) + n * n + (0 if x or y else common), build)


def gap_disjointness(n: int, common: int = 1, x: str = "", y: str = "", seed: int = 0) -> Plan:
    """A digraph with a directed diamond exactly if two subsets of 0..n-1 meet.

    The gadget of §7.2, repaired. Source s_i points to A if i is in X and to B if i is in Y, and
    both point to every sink t_i. A ring with two fresh nodes on each link connects it all.
    X and Y are random with `common` shared elements, or are given, as in x=0+2,y=2+3.
    The cut is B, which alone hears of Y.
    """
    require(n >= 1, "n must be at least 1")
    draw_sets = _two_sets(n, "n", common, x, y, seed)

    def build() -> "nx.Graph[Any]":
        sets = draw_sets()
        graph: nx.DiGraph[Any] = nx.DiGraph(x=frozenset(sets[0]), y=frozenset(sets[1]))
        graph.graph["cut"] = frozenset("B")
        for player, elements in zip("AB", sets, strict=True):
            graph.add_edges_from((f"s{i}", player) for i in sorted(elements))
            graph.add_edges_from((player, f"t{i}") for i in range(n))
        stops = ["A", "B", *(f"{kind}{i}" for kind in "st" for i in range(n))]
        for link, (tail, head) in enumerate(pairwise([*stops, "A"])):
            nx.add_path(graph, [tail, f"r{2 * link}", f"r{2 * link + 1}", head])
        return graph

    return Plan(6 * n + 6, 10 * n + 6, build)


def _two_sets(
    size: int, size_name: str, common: int, x: str, y: str, seed: int
) -> Callable[[], list[set[int]]]:
    """Check the parameters, and return a function that gives X and Y, subsets of 0..size-1."""
    limit = f"{size_name} = {size}"
    if x or y:
        given = [_elements("x", x, size, limit), _elements("y", y, size, limit)]
        return lambda: given
    require(common <= size, f"common must be at most {limit}, not {common}")
    return lambda: _overlapping_sets(size, common, random.Random(seed))


def _elements(name: str, text: str, n: int, limit: str) -> set[int]:
    parts = text.split("+") if text else []
    require(
        all(re.fullmatch(r"[0-9]{1,40}", part) and int(part) < n for part in parts),
        f"{name} must be numbers below {limit} joined by +, as in 0+2",
    )
    return {*map(int, parts)}


def _overlapping_sets(n: int, common: int, rng: random.Random) -> list[set[int]]:
    order = rng.sample(range(n), n)
    sets = [set(order[:common]), set(order[:common]), set()]
    for element in order[common:]:
        rng.choice(sets).add(element)
    return sets[:2]


FAMILIES: dict[str, Family] = {
    "cycle-disjointness": cycle_disjointness,
    "gap-disjointness": gap_disjointness,
}
