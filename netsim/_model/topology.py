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
        if self.directed:
            self.audience = self._rows(graph)
            self.neighbors = self._rows(graph.reverse(copy=False))  # type: ignore[attr-defined]
        else:
            both_ways = graph.to_undirected(as_view=True) if graph.is_directed() else graph
            self.neighbors = self.audience = self._rows(both_ways)

    @cached_property
    def ids(self) -> dict[Hashable, int]:
        return {label: node for node, label in enumerate(self.labels)}

    def _rows(self, graph: nx.Graph[Any]) -> list[tuple[int, ...]]:
        # Even a graph numbered 0..n-1 is mapped: its rows may hold equal numpy integers, and
        # one int object per id keeps large runs in the processor's cache.
        number = (self.labels if self._numbered else self.ids).__getitem__
        rows: list[tuple[int, ...]] = [()] * self.n
        for label, adjacent in graph.adjacency():
            others: Iterable[Any] = adjacent.keys() - {label} if label in adjacent else adjacent
            try:
                rows[number(label)] = tuple(sorted(map(number, others)))
            except TypeError:  # A label such as 1.0, which equals an id but is no index.
                rows[number(label)] = tuple(sorted(map(self.ids.__getitem__, others)))
        return rows

    def id_of(self, label: Hashable, option: str) -> int:
        """Return the id of a label that the user gave in `option`."""
        if label not in self.ids:
            raise OptionError(f"{option} names node {label!r}, which is not in the graph")
        return self.ids[label]

    def weights(self, node: int) -> dict[int, Any]:
        """Return the `weight` of each edge of `node`: 1 if unset, the least if parallel."""
        graph, label = self.graph, self.labels[node]
        weights = {}
        for neighbor in self.neighbors[node]:
            other = self.labels[neighbor]
            found = [graph.get_edge_data(other, label)]
            if graph.is_directed() and not self.directed:
                found.append(graph.get_edge_data(label, other))
            edges = [data for data in found if data is not None]
            if graph.is_multigraph():
                edges = [data for keyed in edges for data in keyed.values()]
            weights[neighbor] = min(data.get("weight", 1) for data in edges)
        return weights
