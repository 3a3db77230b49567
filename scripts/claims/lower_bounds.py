"""The bits that cross the cut of each lower-bound graph, against the bits that must."""

from __future__ import annotations

from collections.abc import Sequence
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


def _test_for_one_copy(graph: nx.Graph[Any], pattern: str, **options: Any) -> dict[str, Any]:
    """With ε = 1/m a single copy makes the graph ε-far, so the tester decides disjointness."""
    edges = graph.number_of_edges()
    options |= {"eps": 1 / edges, "stop_early": False, "cut": graph.graph["cut"]}
    metrics = netsim.block_on(protocols.detect_subgraph(graph, pattern, **options)).metrics
    return {"edges": edges, "rounds": metrics.rounds, "cut_bits": metrics.cut_bits}


def five_cycle(n: int) -> dict[str, Any]:
    graph = graphs.load(f"cycle-disjointness:n={n},common=0")
    return _test_for_one_copy(graph, "C5") | {"elements": n * n}


def diamond(n: int) -> dict[str, Any]:
    broadcasts = []

    def note(event: netsim.trace.Event) -> None:
        if isinstance(event, netsim.trace.Send) and event.node in ("A", "B"):
            broadcasts.append(event.bits)  # Once, and not for each receiver.

    graph = graphs.load(f"gap-disjointness:n={n},common=0", directed=True)
    row = _test_for_one_copy(graph, "diamond", trace=netsim.trace.Recording(on_event=note))
    return row | {"elements": n, "player_bits": sum(broadcasts)}


def two_cliques(n: int) -> dict[str, Any]:
    graph = graphs.load(f"two-cliques:n={n}")
    return {"cut_bits": netsim.run(graph, largest_only, cut=graph.graph["cut"]).metrics.cut_bits}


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
