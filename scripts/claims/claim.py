"""What a claim is, and the tools that all claims use."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from netsim.sweeps import Row, Table, plots
from netsim.sweeps.plots import Curve, summarize

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Finding(NamedTuple):
    subject: str
    predicted: str
    measured: str


class Experiment(NamedTuple):
    """A function of n that is swept, where no command would measure what is wanted."""

    function: Callable[[int], Mapping[str, Any]]
    sizes: Sequence[int]
    quick: Sequence[int]


@dataclasses.dataclass(frozen=True, slots=True)
class Claim:
    name: str
    specs: Mapping[str, Mapping[str, Any] | Experiment]
    """The name of each spec, to the seeds and grid values that replace its own in quick mode.

    An experiment stands for a spec."""
    panels: int
    assess: Callable[[Sequence[Table], Sequence[Axes]], list[Finding]]
    """Draws the panels, given the results of the specs in order."""


def curves(
    table: Table, x: str, y: str, by: str = "", *where: str, label: str = "{}"
) -> list[Curve]:
    """Return y against x. Each curve's label is `label`, filled with its value of `by`."""
    return [
        dataclasses.replace(curve, label=label.format(curve.label.rpartition(" = ")[2]))
        for curve in summarize(table, x, y, [by] if by else [], where).curves
    ]


def derived(table: Table, name: str, formula: Callable[[Any], Any]) -> Table:
    """Return the table with one more column."""
    rows: list[Row] = [row | {name: formula(row)} for row in table.rows]
    return Table([*table.columns, name], rows)


def guide(axes: Axes, points: Sequence[tuple[float, float]], label: str) -> None:
    """Add a predicted curve to a panel, before the measured ones."""
    axes.plot(*zip(*points, strict=True), ":", color="#444444", linewidth=1.2, label=label)


def exponent(curve: Curve) -> str:
    law = curve.power_law()
    return "none" if law is None else plots.signed(law[1])


def values(curve: Curve, form: str = ",.0f") -> str:
    return ", ".join(format(point.y, form) for point in curve.points)


def places(curve: Curve) -> str:
    return ", ".join(f"{point.x:g}" for point in curve.points)
