"""Graphs that hide a near-clique, which they keep as a frozenset in `graph.graph["planted"]`.

Sections are those of Brakerski and Patt-Shamir, "Distributed Discovery of Large Near-Cliques".
"""

import random
from itertools import combinations, pairwise, product
from typing import Any

import networkx as nx

from graphs.generators.plan import Family, Plan, pairs, require, require_share
from graphs.generators.random_graphs import sample_gnp


def planted(n: int, delta: float = 0.3, q: float = 0.1, eps: float = 0.2, seed: int = 0) -> Plan:
    """G(n, q) in which delta·n random nodes are a clique less an eps³ share of its edges."""
    require_share(delta=delta, q=q, eps=eps)
    size = round(delta * n)

    def build() -> "nx.Graph[Any]":
        rng = random.Random(seed)
        graph = sample_gnp(n, q, rng)
        members = sorted(rng.sample(range(n), size))
        inside = list(combinations(members, 2))
        graph.add_edges_from(inside)
        graph.remove_edges_from(rng.sample(inside, int(eps**3 * len(inside))))
        graph.graph["planted"] = frozenset(members)
        return graph

    return Plan(n, q * pairs(n) + (1 - q) * pairs(size), build)


def shingles(n: int, delta: float = 0.5) -> Plan:
    """A clique of delta·n nodes that the shingles algorithm cannot find.

    The counter-example of §3. In order of id come the clique's halves C1 and C2, and the
    independent sets I1 and I2. I1 is joined to all of C1, and I2 to all of C2.
    """
    require_share(delta=delta)
    half = int(delta * n / 2 + 1e-9)
    require(half >= 1, f"delta × n must be at least 2, not {delta * n:g}")
    size = 2 * half
    split = size + (n - size) // 2

    def build() -> "nx.Graph[Any]":
        graph: nx.Graph[Any] = nx.complete_graph(size)
        graph.add_edges_from(product(range(size, split), range(half)))
        graph.add_edges_from(product(range(split, n), range(half, size)))
        graph.graph["planted"] = frozenset(range(size))
        return graph

    return Plan(n, pairs(size) + half * (n - size), build)


def two_cliques(n: int, hollow: bool = False) -> Plan:
    """Cliques of n/2 and n/4 nodes at the ends of a path; `hollow` empties the larger.

    The pair of graphs of §6: the smaller clique needs n/4 rounds to tell which it is in.
    In order of id come the larger clique, the path and the smaller clique, which is the cut.
    """
    require(n >= 8, f"n must be at least 8, not {n}")
    large, small = range(n // 2), range(n - n // 4, n)

    def build() -> "nx.Graph[Any]":
        graph: nx.Graph[Any] = nx.empty_graph(n)
        if not hollow:
            graph.add_edges_from(combinations(large, 2))
        graph.add_edges_from(pairwise(range(large[-1], small[0] + 1)))
        graph.add_edges_from(combinations(small, 2))
        graph.graph["planted"] = frozenset(small if hollow else large)
        graph.graph["groups"] = (frozenset(large), frozenset(small))
        graph.graph["cut"] = frozenset(small)
        return graph

    return Plan(n, pairs(n // 2) * (not hollow) + pairs(n // 4) + n // 4 + 1, build)


FAMILIES: dict[str, Family] = {"planted": planted, "shingles": shingles, "two-cliques": two_cliques}
