"""The textbook algorithms by name: how each is started, and its outputs in the user's labels."""

import math
import shlex
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any

import networkx as nx

import netsim
from netsim_cli.failures import InputError
from netsim_cli.labels import find_label
from netsim_cli.outputs import output_table
from netsim_cli.report import IGNORES_DIRECTIONS, Report, Scalar
from netsim_cli.terminal import complain, counted, printable
from protocols import textbook

Weights = dict[frozenset[Any], float]


@dataclass(frozen=True)
class _Findings:
    """A run's outputs in labels, and what they add up to."""

    headline: str
    outputs: dict[Any, Any]
    columns: tuple[str, ...]
    answer: dict[str, Scalar]
    data: dict[str, Any] = field(default_factory=dict)


def _neighbor(result: netsim.Result[Any], label: Any, name: int) -> Any:
    """Return the label of the neighbour that node `label` knows as `name`: an id, or a port."""
    return result.labels[name] if result.ports is None else result.ports[label][name]


def _leaders(result: netsim.Result[int], weights: Weights) -> _Findings:
    outputs = {label: result.labels[leader] for label, leader in result.outputs.items()}
    leaders = set(outputs.values())
    headline = f"{counted(len(leaders), 'leader')}, one for each component."
    if len(leaders) == 1:
        headline = f"The leader is {next(iter(leaders))}."
    return _Findings(headline, outputs, ("leader",), {"leaders": len(leaders)})


def _independent_set(result: netsim.Result[bool], weights: Weights) -> _Findings:
    size = sum(result.outputs.values())
    headline = f"A maximal independent set of {counted(size, 'node')}."
    return _Findings(headline, result.outputs, ("in the set",), {"size": size})


def _colors(result: netsim.Result[int], weights: Weights) -> _Findings:
    colors = len(set(result.outputs.values()))
    headline = f"A colouring with {counted(colors, 'colour')}."
    return _Findings(headline, result.outputs, ("colour",), {"colors": colors})


def _routes(result: netsim.Result[textbook.Route], weights: Weights) -> _Findings:
    outputs = {
        label: {
            "distance": route.distance,
            "parent": None if route.parent is None else _neighbor(result, label, route.parent),
        }
        for label, route in result.outputs.items()
    }
    distances = [route.distance for route in result.outputs.values() if route.distance is not None]
    farthest = max(distances, default=None)
    headline = f"Reached {len(distances):,} of {counted(len(result.labels), 'node')}"
    headline += "." if farthest is None else f", the farthest at distance {farthest:,}."
    answer: dict[str, Scalar] = {"reached": len(distances), "max_distance": farthest}
    return _Findings(headline, outputs, ("distance", "parent"), answer)


def _forest(result: netsim.Result[tuple[int, ...]], weights: Weights) -> _Findings:
    place = {label: at for at, label in enumerate(result.ids)}  # So that ids change no report.
    outputs = {
        u: sorted((_neighbor(result, u, v) for v in branches), key=place.__getitem__)
        for u, branches in result.outputs.items()
    }
    forest: dict[frozenset[Any], tuple[Any, Any, float]] = {}
    for u, branches in outputs.items():
        for v in branches:
            ends = frozenset((u, v))
            forest.setdefault(ends, (u, v, weights[ends]))
    total = sum(weights[ends] for ends in forest)
    if isinstance(total, float) and math.isfinite(total):
        total = math.fsum(weights[ends] for ends in forest)  # The same on every Python.
    shape = "tree" if len(forest) == len(result.labels) - 1 else "forest"
    return _Findings(
        f"A minimum spanning {shape} of {counted(len(forest), 'edge')} and weight {total:,}.",
        outputs,
        ("tree neighbours",),
        {"tree_edges": len(forest), "total_weight": total},
        {"tree": list(forest.values())},
    )


@dataclass(frozen=True)
class _Algorithm:
    program: Callable[..., Awaitable[Any]]
    read: Callable[[netsim.Result[Any], Weights], _Findings]
    has_source: bool = False
    weighted: bool = False


TEXTBOOK = {
    "leader": _Algorithm(textbook.leader, _leaders),
    "bfs": _Algorithm(textbook.bfs, _routes, has_source=True),
    "mis": _Algorithm(textbook.mis, _independent_set),
    "coloring": _Algorithm(textbook.coloring, _colors),
    "mst": _Algorithm(textbook.mst, _forest, weighted=True),
    "shortest-paths": _Algorithm(textbook.shortest_paths, _routes, has_source=True, weighted=True),
}


async def run_textbook(
    name: str, graph: "nx.Graph[Any]", source: str | None, options: netsim.Options
) -> Report:
    """Run the algorithm `name`, from the node whose label is written `source` if it takes one."""
    algorithm = TEXTBOOK[name]
    if options.get("model") is netsim.Model.DIRECTED_BROADCAST:
        raise InputError(f"{name} needs links that work both ways: choose another --model")
    if source is not None and not algorithm.has_source:
        raise InputError(f"{name} has no source: --from is for bfs and shortest-paths")
    if algorithm.weighted and (unused := graph.graph.get("weight_candidates")):
        choices = " or ".join(f"--weight {shlex.quote(name)}" for name in unused[:5])
        complain(
            printable(
                "warning: the graph has no weights, so every edge counts as 1, but its file has "
                f"numbers on the edges: {choices} reads them, and --weight none confirms this"
            )
        )
    arguments, opening, data = [], "", {}
    if algorithm.has_source and (graph or source is not None):
        labels = netsim.node_labels(graph)
        label = labels[0] if source is None else find_label(labels, source, "--from")
        ids = netsim.node_ids(graph, ids=options.get("ids", "ordered"), seed=options["seed"] or 0)
        arguments, data = [ids[label]], {"source": label, "directed": graph.is_directed()}
        opening = f"Source: {label}{' (--from picks another)' if source is None else ''}. "
        if graph.is_directed():
            arguments.append(True)
            opening += "Paths follow the edges' directions. "
    result = await textbook.simulate(graph, algorithm.program, *arguments, **options)
    found = algorithm.read(result, _weights(graph) if algorithm.weighted else {})
    unchecked = "Unchecked, as faults struck. " if result.metrics.faulty else ""
    rows = [(label, *_cells(output)) for label, output in found.outputs.items()]
    return Report(
        metrics=result.metrics,
        lines=[unchecked + opening + found.headline, "", *output_table(found.columns, rows)],
        data={"algorithm": name, **data, **found.answer, **found.data, "outputs": found.outputs},
        answer=found.answer,
        on_directions=None if algorithm.has_source else IGNORES_DIRECTIONS,
    )


def _weights(graph: "nx.Graph[Any]") -> Weights:
    """Return the weights as the nodes saw them: of parallel edges, the lightest."""
    weights: Weights = {}
    for u, v, weight in graph.edges(data="weight", default=1):
        if u != v:
            ends = frozenset((u, v))
            weights[ends] = min(weight, weights.get(ends, weight))
    return weights


def _cells(output: Any) -> list[str]:
    if isinstance(output, dict):
        return ["-" if value is None else str(value) for value in output.values()]
    if isinstance(output, list):
        return [", ".join(map(str, output)) or "-"]
    return [str(output).lower() if isinstance(output, bool) else str(output)]
