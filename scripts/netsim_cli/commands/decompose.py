"""netsim decompose: the expander decomposition, as a community finder."""

import math
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

import networkx as nx
import typer

import netsim
from netsim_cli.conductance import Bounds, conductance_bounds
from netsim_cli.label_rows import label_rows
from netsim_cli.report import Report, Scalar
from netsim_cli.simulation import Simulation
from netsim_cli.terminal import counted, table
from protocols import Decomposition, ExpanderSettings, decompose

CLUSTERS_SHOWN = 20
MEMBERS_SHOWN = 6


@Simulation
async def command(
    graph: "nx.Graph[Any]",
    options: netsim.Options,
    conductance: Annotated[
        float,
        typer.Option(
            metavar="PHI",
            help="Split along cuts of lower conductance: the higher, the smaller the clusters.",
        ),
    ] = ExpanderSettings().conductance,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write one cluster a line, labels separated by tabs.",
        ),
    ] = None,
    check: Annotated[
        bool,
        typer.Option(
            "--check",
            help="Afterwards, bound each cluster's conductance. Computed centrally, at no cost "
            "in rounds.",
        ),
    ] = False,
) -> Report:
    """Split the graph along sparse cuts into well-connected clusters.

    This is a heuristic: clusters are always connected, but a sparse cut can be missed.
    """
    with ExitStack() as stack:
        write = None if output is None else stack.enter_context(label_rows(output))
        result = await decompose(graph, conductance=conductance, **options)
        if write is not None:
            for cluster in result.clusters:
                write(cluster)
    edges = result.cut_edges + sum(result.inside_edges)
    cut_fraction = result.cut_edges / edges if edges else 0.0
    alone = sum(len(cluster) == 1 for cluster in result.clusters)
    bounds = [conductance_bounds(graph, cluster) for cluster in result.clusters] if check else []
    lines = [
        f"{counted(len(result.clusters) - alone, 'cluster')}"
        + (f" and {counted(alone, 'node')} alone" if alone else "")
        + f"; {counted(result.cut_edges, 'edge')} cut ({cut_fraction:.1%}).",
        *([] if output is None else [f"Written to {output}."]),
        *_cluster_lines(result, bounds),
    ]
    if result.metrics.faulty:
        lines[0] = f"Unchecked, as faults struck. {lines[0]}"
    clusters: list[dict[str, Any]] = [
        {"nodes": nodes, "size": len(nodes), "inside_edges": inside, "boundary_edges": boundary}
        for nodes, inside, boundary in _rows(result)
    ]
    cut: dict[str, Scalar] = {"cut_edges": result.cut_edges, "cut_fraction": cut_fraction}
    if check:
        for row, found in zip(clusters, bounds, strict=True):
            row["central_conductance"] = found and found._asdict()
        below = sum(found.upper < conductance for found in bounds if found)
        above = sum(found.lower >= conductance for found in bounds if found)
        cut |= {"central_below": below, "central_above": above}
        lines += [
            "",
            "Conductance is computed centrally, not by the nodes: from half the second eigenvalue",
            f"to the best sweep cut. Clusters with a cut below {conductance:g}: {below:,}; with "
            f"none: {above:,}; undecided: {len(clusters) - alone - below - above:,}.",
        ]
    largest = max(map(len, result.clusters), default=0)
    return Report(
        metrics=result.metrics,
        lines=lines,
        data={"conductance": conductance, "clusters": clusters, **cut},
        answer={"clusters": len(clusters), "single_nodes": alone, "largest": largest, **cut},
    )


def _rows(result: Decomposition) -> list[tuple[tuple[Any, ...], int, int]]:
    return [*zip(result.clusters, result.inside_edges, result.boundary_edges, strict=True)]


def _cluster_lines(result: Decomposition, bounds: list[Bounds | None]) -> list[str]:
    rows = [
        (len(nodes), inside, boundary, *map(_range, bounds[at : at + 1]), _some(nodes))
        for at, (nodes, inside, boundary) in enumerate(_rows(result))
        if len(nodes) > 1
    ]
    if not rows:
        return []
    checked = ["conductance"] if bounds else []
    columns = ("nodes", "edges inside", "leaving", *checked, "members")
    lines = ["", *table(columns, rows[:CLUSTERS_SHOWN])]
    if len(rows) > CLUSTERS_SHOWN:
        lines.append(f"... and {len(rows) - CLUSTERS_SHOWN:,} more; --json gives them all.")
    return lines


def _range(bounds: Bounds | None) -> str:
    """Round outwards, so that the bounds stay bounds."""
    assert bounds is not None
    lower, upper = math.floor(1000 * bounds.lower), math.ceil(1000 * bounds.upper)
    return f"{lower / 1000:.3f} to {upper / 1000:.3f}"


def _some(nodes: tuple[Any, ...]) -> str:
    return ", ".join([*map(str, nodes[:MEMBERS_SHOWN]), *["..."] * (len(nodes) > MEMBERS_SHOWN)])
