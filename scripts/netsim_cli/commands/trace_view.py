"""netsim trace view: a trace as a web page."""

from pathlib import Path
from typing import Annotated

import typer

from netsim.trace import read
from netsim.viewer import write_page
from netsim_cli.labels import find_label
from netsim_cli.options.tracing import parse_rounds
from netsim_cli.overwrites import spare_results
from netsim_cli.terminal import complain, printable, say


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A trace, as --trace records it.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="OUT.html", help="Default: FILE's name, ending in .html."
        ),
    ] = None,
    nodes: Annotated[
        list[str] | None,
        typer.Option(
            "--node",
            metavar="LABEL",
            help="Open on this node, and keep its messages however large the run. Repeatable.",
        ),
    ] = None,
    rounds: Annotated[
        str | None,
        typer.Option("--round", metavar="A:B", help="Show only rounds A to just before B."),
    ] = None,
) -> None:
    """Write one web page that plays the run, and works offline."""
    if output is None:
        output = file.parent / f"{Path(file.name.removesuffix('.gz')).stem}.html"
    spare_results("--output", output)
    labels = read(file).header.labels if nodes else ()
    chosen = [find_label(labels, typed, "--node") for typed in nodes or ()]
    for notice in write_page(file, output, nodes=chosen, rounds=parse_rounds(rounds, "--round")):
        complain(f"warning: {printable(notice)}")
    if output.is_file():
        say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB). Open it in a browser.")
