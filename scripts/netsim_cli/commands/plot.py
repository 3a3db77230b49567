"""netsim plot: a figure from a sweep's results."""

import dataclasses
import json
from pathlib import Path
from typing import Annotated, Any

import typer

from netsim.sweeps import Curve, Plot, Summary, save_page, spelled
from netsim_cli.options.reading import shown_warnings
from netsim_cli.overwrites import spare_results
from netsim_cli.terminal import complain, printable, say, table


def command(
    results: Annotated[
        list[Path],
        typer.Argument(metavar="RESULTS...", help=".csv or .jsonl files. `--by file` parts them."),
    ],
    x: Annotated[str, typer.Option("--x", metavar="COLUMN", help="The horizontal axis.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")
    ],
    y: Annotated[
        str,
        typer.Option(
            "--y",
            metavar="COLUMN",
            help="Numbers, or arithmetic such as messages/n, give medians. True and false, or a "
            "test such as 'size>=50', give rates.",
        ),
    ] = "rounds",
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Draw one curve for each value. Repeatable."),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="TEST", help="Use only rows with, say, p=4 or 'n>=64'. Repeatable."),
    ] = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="FORMULA", help="Also draw, say, 'n*log2(n)', scaled to each curve."),
    ] = None,
    log: Annotated[
        bool, typer.Option("--log", help="Log-log axes, with each curve's fitted exponent.")
    ] = False,
    log_x: Annotated[bool, typer.Option("--log-x", help="A logarithmic x axis.")] = False,
    log_y: Annotated[bool, typer.Option("--log-y", help="A logarithmic y axis.")] = False,
    title: Annotated[str, typer.Option(help="Text above the plot.", show_default=False)] = "",
    x_label: Annotated[str | None, typer.Option(help="Default: the column's name.")] = None,
    y_label: Annotated[str | None, typer.Option(help="Default: what is drawn.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the points as JSON.")] = False,
) -> None:
    """Draw medians with their quartiles, or success rates with 95% confidence intervals."""
    spare_results("--output", output)
    plot = Plot(
        x=x,
        y=y,
        by=by or (),
        where=where or (),
        against=against,
        log_x=log or log_x,
        log_y=log or log_y,
        title=title,
        x_label=x_label,
        y_label=y_label,
    )
    with shown_warnings():
        page, summary = plot.of(results)
        save_page(page, output)
    for caution in summary.cautions:
        complain(printable(caution))
    if as_json:
        curves = [dataclasses.asdict(c) | {"exponent": _exponent(c)} for c in summary.curves]
        print(json.dumps({"x": x, "y": y, "rates": summary.rates, "curves": curves}))
    else:
        say(*_as_text(summary, x))


def _exponent(curve: Curve) -> float | None:
    law = curve.power_law()
    return law and law[1]


def _as_text(summary: Summary, x: str) -> list[str]:
    names = ("rate", "95% from", "to") if summary.rates else ("median", "quartiles from", "to")
    lines: list[str] = []
    for curve in summary.curves:
        exponent = None if summary.rates else _exponent(curve)
        fitted = "" if exponent is None else f"exponent {exponent:z.2f}"
        heading = ": ".join(filter(None, [curve.label, fitted]))
        rows: list[tuple[Any, ...]] = [
            (spelled(p.x), *map(_rounded, (p.y, p.low, p.high)), p.runs) for p in curve.points
        ]
        header = [printable(x), *names, "runs"]
        if curve.against is not None:
            heading = "; ".join(filter(None, [heading, f"about {curve.against.label}"]))
            header.append("ratio")
            pairs = zip(rows, curve.points, curve.against.values, strict=True)
            rows = [(*row, _rounded(p.y / value) if value else "-") for row, p, value in pairs]
        lines += [*filter(None, [heading]), *table(header, rows), ""]
    return lines[:-1]


def _rounded(value: float) -> Any:
    return round(value) if value == int(value) or abs(value) >= 1000 else float(f"{value:.4g}")
