"""The graphs to try. All are labelled 0..n-1, so that labels are ids."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, compress, product
from random import Random
from typing import Any, TypeAlias

import networkx as nx

from netsim._model.topology import node_labels

Graph: TypeAlias = "nx.Graph[Any]"

EXHAUSTIVE_NODES = 4

FAMILIES: Sequence[Callable[[int, Random], Graph]] = (
    lambda n, rng: nx.path_graph(n),
    lambda n, rng: nx.cycle_graph(n),
    lambda n, rng: nx.star_graph(n - 1),
    lambda n, rng: nx.complete_graph(n),
    lambda n, rng: nx.complete_bipartite_graph(n // 2, n - n // 2),
    lambda n, rng: nx.grid_2d_graph(int(n**0.5), n // int(n**0.5)),
    lambda n, rng: nx.lollipop_graph(n - n // 2, n // 2),
    lambda n, rng: nx.random_labeled_tree(n, seed=rng),
    lambda n, rng: nx.gnp_random_graph(n, 2.5 / n, seed=rng),
    lambda n, rng: nx.gnp_random_graph(n, 0.5, seed=rng),
    lambda n, rng: nx.disjoint_union(nx.cycle_graph(n - n // 2), nx.path_graph(n // 2)),
)


def built_in(max_nodes: int, rng: Random) -> Iterator[Graph]:
    """Yield every tiny graph under every assignment of ids, then ever larger family members."""
    for n in range(1, min(max_nodes, EXHAUSTIVE_NODES) + 1):
        pairs = list(combinations(range(n), 2))
        for chosen in sorted(product((1, 0), repeat=len(pairs)), key=sum):
            graph: Graph = nx.empty_graph(n)
            graph.add_edges_from(compress(pairs, chosen))
            yield graph
    n = EXHAUSTIVE_NODES
    while n < max_nodes:
        n = min(max_nodes, n + n // 3)
        yield from assignments((family(n, rng) for family in FAMILIES), rng)


def assignments(graphs: Iterable[Graph], rng: Random) -> Iterator[Graph]:
    """Yield each graph with its ids in order, reversed, and shuffled."""
    for graph in graphs:
        labels = node_labels(graph)
        for order in (labels, labels[::-1], rng.sample(labels, len(labels))):
            yield numbered(graph, order)


def numbered(graph: Graph, order: Sequence[Any]) -> Graph:
    """Return a copy of the subgraph on `order`, in which `order[i]` is called i."""
    ids = {label: node for node, label in enumerate(order)}
    copy = graph.__class__()
    copy.add_nodes_from((ids[label], graph.nodes[label]) for label in order)
    edges = [
        (ids[u], ids[v], data) for u, v, data in graph.edges(data=True) if {u, v} <= ids.keys()
    ]
    copy.add_edges_from(sorted(edges, key=lambda edge: edge[:2]))
    return copy


def with_weights(graph: Graph, rng: Random) -> Graph:
    """Give the edges random positive weights, from a range so small that many tie, or not."""
    heaviest = rng.choice((3, 100))
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.randint(1, heaviest)
    return graph
