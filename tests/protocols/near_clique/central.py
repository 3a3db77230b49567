"""A central search for the largest near-clique, to measure refinement against.

    python -m tests.protocols.near_clique.central GRAPH [EPS [STARTS]]

It is a tabu search. From a random node of a triangle, it adds the best-connected neighbour while
the set is dense, and else swaps the worst member for that neighbour, until 60 swaps have failed.
"""

import random
import sys
from collections import Counter
from fractions import Fraction

import networkx as nx

import graphs

PATIENCE = 60


def largest_near_clique(graph, eps=0.2, starts=300):
    """Return the size of the largest ε-near clique that the search meets."""
    graph, rng = nx.convert_node_labels_to_integers(nx.Graph(graph)), random.Random(0)
    graph.remove_edges_from([*nx.selfloop_edges(graph)])
    triangles = nx.triangles(graph)
    origins = rng.choices([*triangles], [*triangles.values()], k=starts)
    links = {v: [*graph[v]] for v in graph}
    return max(_search(links, origin, 1 - Fraction(str(eps)), rng) for origin in origins)


def _search(links, origin, density, rng):
    members, into, frozen_until = {origin}, Counter(links[origin]), {}
    best = failures = step = 0
    while failures < PATIENCE:
        step, size = step + 1, len(members)
        if sum(into[v] for v in members) >= density * size * (size - 1):
            best, failures = max(best, size), 0
        else:
            failures += 1
            free = [v for v in members if frozen_until.get(v, 0) < step] or members
            worst = min(free, key=lambda v: into[v] + rng.random())
            members.remove(worst)
            into.subtract(links[worst])
            frozen_until[worst] = step + rng.randint(3, 7)
        free = [v for v, n in into.items() if n and v not in members]
        free = [v for v in free if frozen_until.get(v, 0) < step]
        if not free:
            break
        newcomer = max(free, key=lambda v: into[v] + rng.random())
        members.add(newcomer)
        into.update(links[newcomer])
        frozen_until[newcomer] = step + rng.randint(0, 2)
    return best


if __name__ == "__main__":
    source, *numbers = sys.argv[1:]
    given = [kind(text) for kind, text in zip((float, int), numbers, strict=False)]
    print(largest_near_clique(graphs.load(source), *given))
