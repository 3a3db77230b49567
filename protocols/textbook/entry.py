"""The entry point: runs a textbook algorithm, and says in labels what stands in its way."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Any, TypeVar, Unpack

import netsim
from protocols._launch import launch
from protocols.textbook.boruvka import mst
from protocols.textbook.paths import shortest_paths
from protocols.textbook.weights import plain_weight

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T")


async def simulate(
    graph: nx.Graph[Any],
    program: Callable[..., Awaitable[T]],
    *args: Any,
    **options: Unpack[netsim.Options],
) -> netsim.Result[T]:
    """As `netsim.simulate`, with the diagnoses that the other entry points give.

    A weight that `mst` or `shortest_paths` cannot use is refused before the run, with the
    labels of its edge. A run that faults derail ends in a SimulationError that says so.
    """
    if program in (mst, shortest_paths):
        for u, v, weight in graph.edges(data="weight", default=1):
            if u != v:
                plain_weight(weight, f"the edge between {u!r} and {v!r}", signed=program is mst)
    return await launch(graph, program, *args, options=options)
