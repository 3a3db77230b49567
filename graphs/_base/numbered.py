"""A graph as the writers see it."""

import math
import re
from collections.abc import Callable, Iterator
from numbers import Integral, Real
from typing import Any

import networkx as nx

from graphs._base.attributes import with_position
from graphs._base.errors import GraphError, quote
from graphs._base.fields import Weight

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\ud800-\udfff]")


class Numbered:
    """A simple graph with its nodes in sorted order, and edges between their places."""

    def __init__(self, graph: "nx.Graph[Any]", warn: Callable[[str], None]) -> None:
        if graph.is_multigraph() or nx.number_of_selfloops(graph):
            raise GraphError("only simple graphs are saved: this has self-loops or is a multigraph")
        self.warn = warn
        self._nodes = graph.nodes
        self.directed = graph.is_directed()
        self.labels = sorted(graph, key=lambda v: (0, v) if isinstance(v, Real) else (1, str(v)))
        self.n = len(self.labels)
        place = {label: index for index, label in enumerate(self.labels)}
        self.edges: list[tuple[int, int, Weight | None]] = []
        for source, target, data in graph.edges(data=True):
            u, v = place[source], place[target]
            if u > v and not self.directed:
                u, v = v, u
            self.edges.append((u, v, _plain(data.get("weight"), source, target)))
        self.edges.sort()
        self.weighted = any(weight is not None for _, _, weight in self.edges)

    def names(self, *, any_text: bool = False) -> list[str]:
        """Return the labels as text, refusing those that would not be read back."""
        names = [str(label) for label in self.labels]
        if len(set(names)) < len(names):
            raise GraphError("two nodes have labels that are written alike, such as 7 and '7'")
        for name in () if any_text else names:
            if not name or _CONTROL.search(name):
                raise GraphError(f"this format cannot hold the label {quote(name)}: save as .json")
        return names

    def node_attributes(self) -> list[dict[str, bool | Weight | str]]:
        """Return each node's attributes that are text, numbers or flags, with `pos` as x and y."""
        found = []
        for label in self.labels:
            given = dict(self._nodes[label])
            if isinstance(pos := with_position(given).get("pos"), tuple) and len(pos) == 2:
                given = {"x": pos[0], "y": pos[1]} | given
            plain = {str(name): _scalar(value) for name, value in given.items() if name != "id"}
            found.append({name: value for name, value in plain.items() if value is not None})
        return found

    def lose_labels(self, first: int) -> None:
        if self.labels != list(range(first, first + self.n)):
            self.warn(
                f"this format has no labels: the nodes are numbered from {first} in sorted order"
            )

    def need_undirected(self) -> None:
        if self.directed:
            raise GraphError("this format has no directions: drop --directed, or save as .graphml")

    def filled_edges(self) -> Iterator[tuple[int, int, Weight | None]]:
        """Yield the edges for a format in which all have a weight or none has."""
        if self.weighted and any(weight is None for _, _, weight in self.edges):
            self.warn("edges that have no weight are written with weight 1")
        for u, v, weight in self.edges:
            yield u, v, 1 if weight is None and self.weighted else weight


def row(*fields: object) -> str:
    """Return a line of the fields that are not None."""
    return " ".join(str(field) for field in fields if field is not None) + "\n"


def _scalar(value: Any) -> bool | Weight | str | None:
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real) and math.isfinite(value) else None


def _plain(weight: Any, source: Any, target: Any) -> Weight | None:
    if weight is None:
        return None
    if isinstance(weight, Integral):
        return int(weight)
    if isinstance(weight, Real) and math.isfinite(weight):
        return float(weight)
    raise GraphError(f"edge {source}-{target} has the weight {quote(weight)}, not a finite number")
