"""The entry point: runs a node program on a graph, and answers in its labels."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from inspect import iscoroutine, iscoroutinefunction
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

import netsim
from netsim import OptionError
from protocols._arrays import Ints
from protocols._checks import check_choice, whole_run_options
from protocols._launch import launch
from protocols.listing.baselines import list_by_balanced_lists, list_by_bitmaps
from protocols.listing.congested import list_by_partition
from protocols.listing.expander import list_by_expanders
from protocols.listing.neighborhood import list_by_neighborhood
from protocols.listing.parameters import ExpanderSettings, ListingAlgorithm, check_clique_size
from protocols.listing.results import Clique, CliqueListing, NodeCliques, total_branches

if TYPE_CHECKING:
    import networkx as nx

_PROGRAMS: dict[ListingAlgorithm, Callable[..., Awaitable[NodeCliques]]] = {
    ListingAlgorithm.NEIGHBORHOOD: list_by_neighborhood,
    ListingAlgorithm.EXPANDER: list_by_expanders,
    ListingAlgorithm.CONGESTED_CLIQUE: list_by_partition,
    ListingAlgorithm.BALANCED: list_by_balanced_lists,
    ListingAlgorithm.BITMAP: list_by_bitmaps,
}


async def list_cliques(
    graph: nx.Graph[Any],
    p: int,
    *,
    algorithm: ListingAlgorithm | str = ListingAlgorithm.NEIGHBORHOOD,
    count_only: bool = False,
    on_clique: Callable[[Clique], object] | None = None,
    settings: ExpanderSettings | None = None,
    **options: Unpack[netsim.Options],
) -> CliqueListing:
    """Find every clique of `p` nodes. Each is output by exactly one node.

    The result holds the cliques, unless `count_only` is set or `on_clique` is given, which is
    called with each one as it is found. In those cases memory does not grow with their number.
    `settings` are the thresholds of the "expander" algorithm.

    >>> (await list_cliques(networkx.complete_graph(5), 4)).count
    5
    """
    check_clique_size(p)
    check_choice("algorithm", algorithm, list(ListingAlgorithm))
    algorithm, p = ListingAlgorithm(algorithm), int(p)
    if on_clique is not None and (not callable(on_clique) or iscoroutinefunction(on_clique)):
        raise OptionError(f"on_clique must be a function that is not async, not {on_clique!r}")
    if on_clique is not None and count_only:
        raise OptionError("count_only builds no cliques to pass to on_clique: give one of the two")
    expander = algorithm is ListingAlgorithm.EXPANDER
    if not isinstance(settings, ExpanderSettings | None):
        raise OptionError(f"settings must be an ExpanderSettings, not {settings!r}")
    if settings is not None and not expander:
        raise OptionError(f"thresholds belong to the expander algorithm, not to {algorithm}")
    options = whole_run_options(options, all_to_all=algorithm is ListingAlgorithm.CONGESTED_CLIQUE)
    receiver = _Receiver(graph, on_clique, options.get("on_emit"))
    options["on_emit"] = receiver.receive
    arguments = (p, not count_only, *([settings or ExpanderSettings()] if expander else []))
    result = await launch(graph, _PROGRAMS[algorithm], *arguments, options=options)
    outputs = result.outputs.values()
    return CliqueListing(
        p=p,
        algorithm=algorithm,
        count=sum(output.count for output in outputs),
        cliques=None if count_only or on_clique is not None else receiver.kept(),
        branches=total_branches(o.branches for o in outputs if o.branches) if expander else None,
        metrics=result.metrics,
        seed=result.seed,
    )


class _Receiver:
    """Takes the batches of ids that nodes emit, and keeps them or passes them on as labels."""

    def __init__(
        self,
        graph: nx.Graph[Any],
        on_clique: Callable[[Clique], object] | None,
        on_emit: Callable[[Any, Any], None] | None,
    ) -> None:
        self._graph, self._on_clique, self._on_emit = graph, on_clique, on_emit
        self._labels: np.ndarray[Any, Any] | None = None
        self._batches: list[Ints] = []

    def receive(self, label: Any, batch: Ints) -> None:
        if self._on_emit is not None:
            self._on_emit(label, batch)
        if self._on_clique is None:
            self._batches.append(batch)
            return
        first, *others = self._in_labels(batch)
        if iscoroutine(outcome := self._on_clique(first)):
            outcome.close()
            raise OptionError(
                "on_clique returned a coroutine, which nothing would await, so the cliques would "
                "be lost: pass a function that is not async, such as a queue's put_nowait"
            )
        for clique in others:
            self._on_clique(clique)

    def kept(self) -> tuple[Clique, ...]:
        if not self._batches:
            return ()
        cliques = np.concatenate(self._batches)
        return self._in_labels(cliques[np.lexsort(cliques.T[::-1])])

    def _in_labels(self, batch: Ints) -> tuple[Clique, ...]:
        if self._labels is None:
            self._labels = np.fromiter(netsim.node_labels(self._graph), object)
        return tuple(zip(*self._labels[batch.T].tolist(), strict=True))
