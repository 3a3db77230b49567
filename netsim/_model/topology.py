"""A networkx graph, renumbered 0..n-1."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

from netsim._model.errors import OptionError

if TYPE_CHECKING:
    import networkx as nx


def node_labels(graph: nx.Graph[Any]) -> tuple[Any, ...]:
    """Return the graph's labels in order of id: node `i` is `node_labels(graph)[i]`.

    Labels are sorted, so 0..n-1 keep their numbers. Where types are mixed, numbers come
    first, then strings, then the rest.
    """
    if {*map(type, graph)} in ({int}, {str}):
        return tuple(sorted(graph))
    return tuple(sorted(graph, key=_sort_key))


def _sort_key(label: Any) -> tuple[Any, ...]:
    if isinstance(label, Real):
        return (0, label)
    if isinstance(label, str):
        return (1, label)
    if isinstance(label, tuple):
        return (2, [*map(_sort_key, label)])
    if isinstance(label, frozenset):
        return (3, sorted(map(_sort_key, label)))
    if " at 0x" in repr(label):
        return (5,)  # Its repr is a memory address; the graph's own order is more stable.
    return (4, type(label).__name__, repr(label))


class Topology:
    """Who hears whom. Self-loops are ignored and parallel edges are one link.

    `neighbors[v]` are the nodes that v hears and `audience[v]` those that hear v's broadcast.
    They differ only if `directed` is asked for and the graph has directions.
    """

    def __init__(self, graph: nx.Graph[Any], *, directed: bool) -> None:
        if not hasattr(graph, "adjacency"):
            raise OptionError(
                f"graph must be a networkx graph, not a {type(graph).__name__}: "
                "graphs.load() opens a file or a generator spec"
            )
        self.graph = graph
        self.labels = node_labels(graph)
        self.n = len(self.labels)
        self.directed = directed and graph.is_directed()
        self._numbered = self.labels == tuple(range(self.n)) and {*map(type, graph)} == {int}
        # A view of an undirected graph can show an edge, or its weight, from one end only.
        self._is_view = hasattr(graph, "_graph")
        if self.directed:
            self.audience = self._rows(graph)
            self.neighbors = self._rows(graph.reverse(copy=False))  # type: ignore[attr-defined]
        else:
            both_ways = graph.to_undirected(as_view=True) if graph.is_directed() else graph
            self.neighbors = self.audience = self._rows(both_ways)
            if self._is_view:
                self._make_mutual()

    @cached_property
    def indexes(self) -> dict[Hashable, int]:
        return {label: node for node, label in enumerate(self.labels)}

    def _rows(self, graph: nx.Graph[Any]) -> list[tuple[int, ...]]:
        # Even a graph numbered 0..n-1 is mapped: its rows may hold equal numpy integers, and
        # one int object per id keeps large runs in the processor's cache.
        number = (self.labels if self._numbered else self.indexes).__getitem__
        rows: list[tuple[int, ...]] = [()] * self.n
        for label, adjacent in graph.adjacency():
            others: Iterable[Any] = adjacent.keys() - {label} if label in adjacent else adjacent
            try:
                rows[number(label)] = tuple(sorted(map(number, others)))
            except TypeError:  # A label such as 1.0, which equals an id but is no index.
                rows[number(label)] = tuple(sorted(map(self.indexes.__getitem__, others)))
        return rows

    def _make_mutual(self) -> None:
        rows = [*map(set, self.neighbors)]
        for node, row in enumerate(self.neighbors):
            for other in row:
                rows[other].add(node)
        self.neighbors[:] = [tuple(sorted(row)) for row in rows]

    def index_of(self, label: Hashable, option: str) -> int:
        """Return the index of a label that the user gave in `option`."""
        if label not in self.indexes:
            raise OptionError(f"{option} names node {label!r}, which is not in the graph")
        return self.indexes[label]

    def weights(self, node: int) -> dict[int, Any]:
        """Return the `weight` of each edge of `node`: 1 if unset, the least if there are several.

        Both ends look at the same edges in the same order, so they agree even on ties and NaN.
        """
        graph, labels = self.graph, self.labels
        if not (graph.is_directed() or graph.is_multigraph() or self._is_view):
            row = graph._adj[labels[node]]  # type: ignore[attr-defined]
            return {v: row[labels[v]].get("weight", 1) for v in self.neighbors[node]}
        weights = {}
        for neighbor in self.neighbors[node]:
            low, high = sorted((node, neighbor))
            arcs = [(neighbor, node)] if self.directed else [(low, high), (high, low)]
            found = [graph.get_edge_data(labels[u], labels[v]) for u, v in arcs]
            edges = [data for data in found if data is not None]
            if graph.is_multigraph():
                edges = [data for keyed in edges for data in keyed.values()]
            distinct = {id(data): data for data in edges}.values()  # Weights need not compare.
            weights[neighbor] = min(data.get("weight", 1) for data in distinct)
        return weights

    def has_weights(self) -> bool:
        if self.graph.is_multigraph():
            rows = (row.values() for _, row in self.graph.adjacency())
            return any("weight" in data for row in rows for keyed in row for data in keyed.values())
        return any("weight" in data for _, row in self.graph.adjacency() for data in row.values())
