"""The bits that cross the cut of each lower-bound graph, against the bits that must."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Coroutine, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import networkx as nx

import graphs
import netsim
import protocols
from claims.claim import Claim, Experiment, Finding, curves, exponent, guide, places, values
from claims.specs.largest_only import largest_only
from netsim.sweeps import Table
from netsim.sweeps.plots import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _watched(graph: nx.Graph[Any], run: Callable[..., Coroutine[Any, Any, Any]]) -> dict[str, int]:
    """Run, and count the bits across the cut, and those that A and B broadcast, once each."""
    cut, counts = graph.graph["cut"], Counter(cut_bits=0, player_bits=0)

    def count(event: netsim.trace.Event) -> None:
        if isinstance(event, netsim.trace.Send):
            side = event.node in cut
            counts["cut_bits"] += event.bits * sum((to in cut) != side for to in event.to)
            counts["player_bits"] += event.bits * (event.node in ("A", "B"))

    result = netsim.block_on(run(trace=netsim.trace.Recording(on_event=count)))
    return {**counts, "rounds": result.metrics.rounds}


def _test_for_one_copy(graph: nx.Graph[Any], pattern: str) -> dict[str, int]:
    """With ε = 1/m a single copy makes the graph ε-far, so the tester decides disjointness."""
    edges = graph.number_of_edges()
    detect = partial(protocols.detect_subgraph, graph, pattern, eps=1 / edges, stop_early=False)
    return _watched(graph, detect) | {"edges": edges}


def five_cycle(n: int) -> dict[str, int]:
    graph = graphs.load(f"cycle-disjointness:n={n},common=0")
    return _test_for_one_copy(graph, "C5") | {"elements": n * n}


def diamond(n: int) -> dict[str, int]:
    graph = graphs.load(f"gap-disjointness:n={n},common=0", directed=True)
    return _test_for_one_copy(graph, "diamond") | {"elements": n}


def two_cliques(n: int) -> dict[str, int]:
    graph = graphs.load(f"two-cliques:n={n}")
    return _watched(graph, partial(netsim.simulate, graph, largest_only))


def cut_bits(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    findings = []
    titles = ("C5 in cycle-disjointness", "diamond in gap-disjointness")
    labels = {"cut_bits": "across the cut", "player_bits": "broadcast by A and B"}
    for table, axes, title, count in zip(tables, panels, titles, (1, 2), strict=False):
        found = [curves(table, "elements", y, label=labels[y])[0] for y in [*labels][:count]]
        guide(axes, [(at.x, at.x) for at in found[0].points], "a bit for each element")
        options: Any = {"y_label": "bits", "title": title, "log_x": True, "log_y": True}
        draw(axes, found, x_label="elements N", **options)
        findings += [
            Finding(
                f"{title}, N = {places(curve)}: bits {curve.label}",
                "Ω(N)",
                f"exponent {exponent(curve)}: {values(curve)}",
            )
            for curve in found
        ]
    (rounds,) = curves(tables[0], "edges", "rounds")
    subject = f"{titles[0]}, 1/ε = {places(rounds)}: rounds"
    findings.append(Finding(subject, "exponent 0.5 or more", f"exponent {exponent(rounds)}"))
    (bits,) = curves(tables[2], "n", "cut_bits")
    subject = f"The largest set in two-cliques, n = {places(bits)}: bits across the cut"
    return [*findings, Finding(subject, "at least 1", values(bits))]


CLAIMS = [
    Claim(
        "cut-bits",
        {
            "five-cycle": Experiment(five_cycle, [3, 4, 6, 8, 11], quick=[2, 3]),
            "diamond": Experiment(diamond, [3, 5, 9, 16], quick=[2, 3]),
            "two-cliques-cut": Experiment(two_cliques, [32, 64, 128], quick=[16]),
        },
        2,
        cut_bits,
    )
]
