"""Graphs for the subgraph testers.

Sections are those of Fischer, Gonen and Oshman, "Distributed Property Testing for
Subgraph-Freeness Revisited".
"""

import math
import random
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any

import networkx as nx

from graphs.generators.patterns import pattern_edges
from graphs.generators.plan import Family, Plan, pairs, require

FILLER_EDGES_PER_NODE = 2


def far(
    n: int, pattern: str = "C5", eps: float = 0.1, directed: bool = False, seed: int = 0
) -> Plan:
    """At least eps·m edge-disjoint copies of a pattern, hung on a random bipartite filler.

    Each copy shares one node with what came before it. Every copy must lose an edge, so the
    graph is eps-far from free of the pattern. `graph.graph["copies"]` lists their nodes.
    """
    edges = pattern_edges(pattern, directed)
    size = 1 + max(map(max, edges))
    require(n >= size, f"n must be at least the pattern's {size} nodes, not {n}")
    require(
        0 < eps <= 1 / len(edges),
        f"eps must be above 0 and at most 1/{len(edges)}, as each copy has {len(edges)} edges",
    )
    edges_per_copy = max(1 / Fraction(str(eps)), Fraction(len(edges)))
    # A copy pays for filler edges, and takes size - 1 nodes away from the filler.
    worth = edges_per_copy - len(edges) + FILLER_EDGES_PER_NODE * (size - 1)
    copies = min(math.ceil(FILLER_EDGES_PER_NODE * n / worth), (n - 1) // (size - 1))
    filler = n - copies * (size - 1)
    filler_edges = min(int(copies * edges_per_copy) - copies * len(edges), filler**2 // 4)

    def build() -> "nx.Graph[Any]":
        rng = random.Random(seed)
        label = rng.sample(range(n), n)
        graph: nx.Graph[Any] = nx.empty_graph(n, nx.DiGraph if directed else nx.Graph)
        graph.add_edges_from((label[u], label[v]) for u, v in _bipartite(filler, filler_edges, rng))
        planted = []
        for start in range(filler, n, size - 1):
            nodes = label[start : start + size - 1]
            nodes.insert(rng.randrange(size), label[rng.randrange(start)])
            graph.add_edges_from((nodes[u], nodes[v]) for u, v in edges)
            planted.append(tuple(nodes))
        graph.graph["copies"] = tuple(planted)
        return graph

    return Plan(n, filler_edges + copies * len(edges), build)


def _bipartite(n: int, m: int, rng: random.Random) -> list[tuple[int, int]]:
    """Return m random edges from even nodes to odd ones, the first n - 1 of which are a tree."""
    edges: dict[tuple[int, int], None] = {}
    for node in range(1, min(n, m + 1)):
        other = rng.randrange(1 - node % 2, node, 2)
        edges[(other, node) if node % 2 else (node, other)] = None
    for pair in rng.sample(range(n**2 // 4), m):
        if len(edges) < m:
            even, odd = divmod(pair, n // 2)
            edges[2 * even, 2 * odd + 1] = None
    return [*edges]


def behrend_cycles(p: int, s: int = 5) -> Plan:
    """BC(s, p): s layers of p nodes, in which every edge lies on exactly one s-cycle."""
    return _behrend(s, p, cliques=False)


def behrend_cliques(p: int, s: int = 5) -> Plan:
    """BK(s, p): s layers of p nodes, in which every edge lies in exactly one K_s."""
    return _behrend(s, p, cliques=True)


def _behrend(s: int, p: int, *, cliques: bool) -> Plan:
    """§8.1. For each i and each x in X, join the nodes (layer l, i + l·x mod p).

    That node's label is l·p + (i + l·x mod p), and its attribute `layer` is l.
    """
    require(s >= 3 and s % 2 == 1, f"s must be odd and at least 3, not {s}")
    require(p >= 1, "p must be at least 1")
    count = _count_strides(s, p)

    def build() -> "nx.Graph[Any]":
        graph: nx.Graph[Any] = nx.Graph()
        graph.add_nodes_from((node, {"layer": node // p}) for node in range(s * p))
        for stride in (_stride(index, s) for index in range(count)):
            for start in range(p):
                nodes = [layer * p + (start + layer * stride) % p for layer in range(s)]
                graph.add_edges_from(
                    combinations(nodes, 2) if cliques else pairwise([*nodes, nodes[0]])
                )
        return graph

    return Plan(s * p, count * p * (pairs(s) if cliques else s), build)


def _stride(index: int, s: int) -> int:
    """Return a member of X: the bits of `index`, read in base s.

    A sum of s - 1 such numbers has no carry, so it is s - 1 times another only if all are equal.
    X has about p^(log_s 2) members. The paper's has p^(1 - o(1)), but only for astronomical p.
    """
    return sum(s**place for place in range(index.bit_length()) if index >> place & 1)


def _count_strides(s: int, p: int) -> int:
    """Count the members x with (s - 1)·x < p, so that no such sum wraps around."""
    last = 0
    for place in reversed(range(p.bit_length())):
        if (s - 1) * _stride(last | 1 << place, s) < p:
            last |= 1 << place
    return last + 1


FAMILIES: dict[str, Family] = {
    "far": far,
    "behrend-cycles": behrend_cycles,
    "behrend-cliques": behrend_cliques,
}
