"""From rows to curves: medians with their quartiles, or rates with confidence intervals."""

import math
import operator
import re
import statistics
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from netsim.sweeps.base.errors import SweepError, suggestion
from netsim.sweeps.base.values import Cell, Row, natural, spelled
from netsim.sweeps.rows.formats import from_text
from netsim.sweeps.rows.results import Table

_Z = statistics.NormalDist().inv_cdf(0.975)
_COMPARISON = re.compile(r"\s*(.+?)\s*(==|!=|<=|>=|=|<|>)\s*(.*?)\s*", re.DOTALL)
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass(frozen=True, slots=True)
class Estimate:
    """The runs at one x: their median and quartiles, or their rate and its 95% interval."""

    x: Any
    y: float
    low: float
    high: float
    runs: int


@dataclass(frozen=True, slots=True)
class Curve:
    label: str
    points: Sequence[Estimate]

    def power_law(self) -> tuple[float, float] | None:
        """Return (a, b) of the least-squares fit y = a·x^b on log axes, where there is one."""
        if len(self.points) < 2 or not all(
            is_number(p.x) and p.x > 0 and p.y > 0 for p in self.points
        ):
            return None
        slope, intercept = statistics.linear_regression(
            [math.log(p.x) for p in self.points], [math.log(p.y) for p in self.points]
        )
        return math.exp(max(-700, min(700, intercept))), slope


@dataclass(frozen=True, slots=True)
class Summary:
    curves: Sequence[Curve]
    rates: bool
    """Whether y is the share of runs that succeeded."""
    cautions: Sequence[str]
    """What a reader of the figure should know about the rows behind it."""


def summarize(
    table: Table, x: str, y: str, by: Sequence[str] = (), where: Sequence[str] = ()
) -> Summary:
    """Return y against x, one curve for each combination of the columns `by`.

    `y` is a column, or a comparison such as "size>=100". True and false give rates, in which a
    failed run counts as a miss. Only rows that meet every comparison in `where` are used.
    """
    if not table.rows:
        raise SweepError("it holds no rows")
    for name in (x, *by):
        _require_column(table, name)
    rows = table.rows
    for text in where:
        rows = list(filter(_comparison(table, text), rows))
        if not rows:
            raise SweepError(f"no row is left after {text!r}")
    measure = _measure(table, y)
    found = [value for value in map(measure, rows) if value is not None]
    rates = all(isinstance(value, bool) for value in found)
    if not found:
        raise SweepError(f"no row has a value for {y}")
    for odd in (value for value in found if not rates and not is_number(value)):
        raise SweepError(f"{y} holds {odd!r}, which is no number. For a rate, write {y}=VALUE")

    groups: dict[tuple[Cell, ...], dict[Cell, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        counts = rates if row.get("error") else measure(row) is not None
        if counts and row.get(x) is not None:
            groups[tuple(row.get(name) for name in by)][row[x]].append(row)
    if not groups:
        raise SweepError(f"no row has values for both {x} and {y}")
    estimate = _rate if rates else _median
    curves = [
        Curve(
            _label(by, key),
            [
                estimate(at, [not row.get("error") and measure(row) for row in groups[key][at]])
                for at in sorted(groups[key], key=natural)
            ],
        )
        for key in sorted(groups, key=lambda key: [natural(cell) for cell in key])
    ]
    cells = [cell for group in groups.values() for cell in group.values()]
    return Summary(curves, rates, _cautions(table, rows, cells, x, y))


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def wilson(successes: int, runs: int) -> tuple[float, float]:
    """Return the 95% score interval of a rate. Unlike the normal one, it holds at 0 and 1."""
    centre = successes + _Z**2 / 2
    radius = _Z * math.sqrt(successes * (runs - successes) / runs + _Z**2 / 4)
    low, high = ((centre + sign * radius) / (runs + _Z**2) for sign in (-1, 1))
    return (low if successes else 0.0), (high if successes < runs else 1.0)


def _rate(x: Cell, values: Sequence[Any]) -> Estimate:
    successes = sum(map(bool, values))
    return Estimate(x, successes / len(values), *wilson(successes, len(values)), len(values))


def _median(x: Cell, values: Sequence[Any]) -> Estimate:
    padded = values if len(values) > 1 else [*values, *values]
    low, median, high = statistics.quantiles(padded, method="inclusive")
    return Estimate(x, median, low, high, len(values))


def _label(by: Sequence[str], key: Sequence[Cell]) -> str:
    return ", ".join(
        cell if isinstance(cell, str) else f"{name} = {'none' if cell is None else spelled(cell)}"
        for name, cell in zip(by, key, strict=True)
    )


def _require_column(table: Table, name: str) -> None:
    if name not in table.columns:
        raise SweepError(f"it has no column {name!r}{suggestion(name, table.columns)}")


def _measure(table: Table, y: str) -> Callable[[Row], Cell]:
    if y not in table.columns and _COMPARISON.fullmatch(y):
        return _comparison(table, y)
    _require_column(table, y)
    return lambda row: row.get(y)


def _comparison(table: Table, text: str) -> Callable[[Row], bool]:
    """Return the test COLUMN=VALUE. With < and >, VALUE is a number or another column."""
    parts = _COMPARISON.fullmatch(text)
    if parts is None:
        raise SweepError(f"expected a comparison such as n>=100 or algorithm=expander: {text!r}")
    name, sign, typed = parts.groups()
    _require_column(table, name)
    value = from_text(typed)
    if value == typed:
        try:
            value = float(typed)
        except ValueError:
            value = typed
    if sign not in _ORDERINGS:
        return lambda row: (row.get(name) in (value, typed)) != (sign == "!=")
    if not is_number(value) and typed not in table.columns:
        raise SweepError(f"{text!r} must compare with a number or a column")

    def holds(row: Row) -> bool:
        left: Any = row.get(name)
        right: Any = value if is_number(value) else row.get(typed)
        return is_number(left) and is_number(right) and _ORDERINGS[sign](left, right)

    return holds


def _cautions(
    table: Table, rows: Sequence[Row], cells: Sequence[Sequence[Row]], x: str, y: str
) -> list[str]:
    used = [row for cell in cells for row in cell]
    failed = sum(1 for row in rows if row.get("error"))
    missed = sum(1 for row in used if row.get("error"))
    counts = {
        "failed, and count as misses": missed,
        "failed, and are left out": failed - missed,
        f"have no {x} or no {y}, and are left out": len(rows) - len(used) - (failed - missed),
        "met faults, so their answers are unchecked": sum(1 for r in used if r.get("faulty")),
    }
    cautions = [f"{n:,} of {len(rows):,} runs {text}." for text, n in counts.items() if n]
    columns = table.columns
    if "graph" in columns and "seed" in columns:
        mixed = [
            name
            for name in columns[columns.index("graph") + 1 : columns.index("seed")]
            if any(len({row.get(name) for row in cell}) > 1 for cell in cells)
        ]
        if mixed:
            cautions.append(
                f"Each point pools runs that differ in {', '.join(mixed)}: "
                "separate them with --by or --where."
            )
    return cautions
