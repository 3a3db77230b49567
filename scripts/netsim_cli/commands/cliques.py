"""netsim cliques: count or list the cliques of p nodes."""

import dataclasses
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

import networkx as nx
import typer

import netsim
from netsim_cli.failures import InputError
from netsim_cli.label_rows import label_rows
from netsim_cli.report import Report
from netsim_cli.simulation import Simulation
from netsim_cli.terminal import counted, table
from protocols import ExpanderBranches, ExpanderSettings, ListingAlgorithm, list_cliques


def _threshold(symbol: str, text: str) -> Any:
    return typer.Option(metavar=symbol, help=f"expander: {text}")


@Simulation
async def command(
    graph: "nx.Graph[Any]",
    options: netsim.Options,
    p: Annotated[int, typer.Option("-p", metavar="P", help="Nodes per clique, 3 or more.")],
    algorithm: Annotated[
        ListingAlgorithm,
        typer.Option(
            help="neighborhood needs the fewest rounds on sparse graphs, and bitmap on dense ones."
        ),
    ] = ListingAlgorithm.NEIGHBORHOOD,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write one clique a line, labels separated by tabs.",
        ),
    ] = None,
    paper_constants: Annotated[
        bool,
        typer.Option("--paper-constants", help="expander: the paper's thresholds, with BETA = 32."),
    ] = False,
    low_degree: Annotated[
        float | None, _threshold("X", "remove nodes of degree up to X sqrt(n) first. Default: 2.")
    ] = None,
    conductance: Annotated[
        float | None, _threshold("PHI", "split along cuts of lower conductance. Default: 0.1.")
    ] = None,
    small_cluster: Annotated[
        float | None,
        _threshold("BETA", "a cluster is small below BETA L nodes, L = n^(1-2/P). Default: 1."),
    ] = None,
    light: Annotated[
        float | None,
        _threshold("X", "a node is light above X L edges per link into a cluster. Default: 1."),
    ] = None,
    bad: Annotated[
        float | None, _threshold("X", "a node is bad above X L light neighbours. Default: 1.")
    ] = None,
    defer_gathered: Annotated[
        float | None,
        _threshold("GAMMA", "defer if edges per member <= gathered / (GAMMA n). Default: 8."),
    ] = None,
    defer_sparse: Annotated[
        float | None,
        _threshold("GAMMA", "defer if edges per member < sqrt(n) / GAMMA. Default: 8."),
    ] = None,
    three_part: Annotated[
        bool | None,
        typer.Option(help="expander: use the paper's own algorithm for P = 4. Default: yes."),
    ] = None,
) -> Report:
    """Count the cliques of P nodes, and with --output list them. Each is found by one node."""
    settings = _settings(
        algorithm,
        paper_constants,
        low_degree=low_degree,
        conductance=conductance,
        small_cluster=small_cluster,
        light=light,
        bad=bad,
        defer_gathered=defer_gathered,
        defer_sparse=defer_sparse,
        three_part=three_part,
    )
    with ExitStack() as stack:
        write = None if output is None else stack.enter_context(label_rows(output))
        result = await list_cliques(
            graph,
            p,
            algorithm=algorithm,
            count_only=write is None,
            on_clique=write,
            settings=settings,
            **options,
        )
    lines = [f"{counted(result.count, 'clique')} of {p:,} nodes, by the {algorithm} algorithm."]
    if result.metrics.faulty:
        lines[0] = f"Unchecked, as faults struck. {lines[0]}"
    if output is not None:
        lines.append(f"Written to {output}.")
    if result.branches is not None:
        lines += ["", *_branch_lines(result.branches)]
    answer = {"count": result.count, "listing_rounds": result.listing_rounds}
    details = {"p": p, "algorithm": algorithm, "settings": settings, "branches": result.branches}
    return Report(
        metrics=result.metrics,
        lines=lines,
        data=answer | details,
        answer=answer | (dataclasses.asdict(result.branches) if result.branches else {}),
    )


def _settings(algorithm: ListingAlgorithm, paper: bool, **flags: Any) -> ExpanderSettings | None:
    given = {name: value for name, value in flags.items() if value is not None}
    if algorithm is ListingAlgorithm.EXPANDER:
        return dataclasses.replace(
            ExpanderSettings.paper() if paper else ExpanderSettings(), **given
        )
    if paper or given:
        name = "paper_constants" if paper else next(iter(given))
        flag = f"--{'no-' if given.get(name) is False else ''}{name.replace('_', '-')}"
        raise InputError(f"{flag} needs --algorithm expander")
    return None


def _branch_lines(done: ExpanderBranches) -> list[str]:
    rows = [
        ("low-degree nodes", done.low_degree_nodes, done.low_degree_cliques),
        ("small clusters", done.small_clusters, done.small_cluster_cliques),
        ("large clusters", done.clusters, done.cluster_cliques),
    ]
    if done.levels and done.bad_nodes:
        rows.append(("bad nodes (third part)", done.bad_nodes, done.third_part_cliques))
    levels = f", {counted(done.levels, 'level')} of clusters" if done.levels else ""
    return [
        *table(("branch", "number", "cliques"), rows),
        f"At the large clusters: {done.heavy_nodes:,} heavy, {done.light_nodes:,} light and "
        f"{done.bad_nodes:,} bad nodes.",
        f"Deferred: {counted(done.deferred_clusters, 'cluster')}, "
        f"{counted(done.deferred_edges, 'edge')}.",
        f"{counted(done.iterations, 'iteration')}{levels}.",
    ]
