"""netsim sweep: one command, run over a grid."""

import enum
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from netsim.sweeps import Bar, check_options
from netsim_cli.sweeps.api import sweep_spec
from netsim_cli.terminal import complain, counted, printable, say

ERRORS_SHOWN = 3


class Changed(enum.StrEnum):
    RERUN = "rerun"
    KEEP = "keep"


def command(
    spec: Annotated[Path, typer.Argument(metavar="SPEC.toml", help="What to run.")],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FILE", help="A .csv or .jsonl file: a row a run."),
    ],
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", "-j", metavar="N", help="Runs at a time. Default: one per core."),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS", help="Run on this Dask cluster: an address or a scheduler file."
        ),
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up on a run after this long.")
    ] = None,
    memory: Annotated[
        str | None,
        typer.Option(metavar="SIZE", help="Give up on a run that needs more than, say, 2GB."),
    ] = None,
    changed: Annotated[
        Changed | None, typer.Option(help="What to do with rows whose code has changed since.")
    ] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Repeat the runs whose rows hold an error.")
    ] = False,
) -> None:
    """Run a command over a grid of graphs, options and seeds. Run it again to resume,
    or after adding values or seeds: only the runs that have no row take place.

    \b
    command = "cliques"
    graph = "gnp:n={n},p=0.5,seed={seed}"   # or a file, or a list of either
    seeds = 3
    [grid]                                  # fields of the graph, and options of the command
    n = [32, 64]
    p = [3, 4]

    The exit status is 1 if any run failed.
    """
    options = check_options(output, jobs, scheduler, timeout, memory, retry_failed, changed)
    bar = Bar()
    try:
        with bar:
            rows = sweep_spec(spec, options, bar.update, lambda text: complain(printable(text)))
    except KeyboardInterrupt:
        complain(f"Interrupted after {counted(bar.finished, 'run')}. Run it again to resume.")
        raise typer.Exit(130) from None
    errors = Counter(str(row["error"]) for row in rows if row["error"])
    kept = f", {bar.kept:,} of them from before" if bar.kept else ""
    failed = f"; {errors.total():,} failed" if errors else ""
    say(f"{output}: {counted(len(rows), 'run')}{kept}{failed}")
    if errors:
        for error, times in errors.most_common(ERRORS_SHOWN):
            complain(printable(f"{counted(times, 'run')}: {error}"))
        complain("The column `error` has every failure. --retry-failed runs them again.")
        raise typer.Exit(1)
