"""Fischer, Gonen and Oshman, "Distributed Property Testing for Subgraph-Freeness Revisited"."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from claims.claim import Claim, Finding, curves, derived, exponent, guide, places, values
from netsim.sweeps import Table
from netsim.sweeps.plots import Curve, Estimate, draw, wilson

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EPS = 0.15
"""How far the graphs of cycles-trials.toml are from having no k-cycle."""
LOG_LOG: Any = {"log_x": True, "log_y": True}


def cycle_rounds(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    by_size = curves(tables[0], "n", "rounds", "algorithm")
    by_eps = curves(derived(tables[1], "1/ε", lambda r: 1 / r["eps"]), "1/ε", "rounds", "algorithm")
    y_label = "rounds of the full schedule"
    draw(panels[0], by_size, x_label="nodes n", y_label=y_label, **LOG_LOG)
    draw(panels[1], by_eps, x_label="1/ε", y_label=y_label, **LOG_LOG)
    return [
        Finding(
            f"Rounds of {curve.label} at {x} = {places(curve)}",
            f"exponent {power}",
            f"exponent {exponent(curve)}: {values(curve)}",
        )
        for x, power, found in (("n", 0, by_size), ("1/ε", 1, by_eps))
        for curve in found
    ]


def detection(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    coloring, families = (_per_trial(tables[0], a) for a in ("color-coding", "representative"))
    y_label = "detections per trial (95% interval)"
    bound = [(point.x, EPS / (2 * point.x**point.x)) for point in coloring.points]
    guide(panels[0], bound, "the paper's bound")
    draw(panels[0], [coloring, families], x_label="cycle length k", y_label=y_label, log_y=True)
    budgets = curves(tables[1], "trials", "found", "algorithm")
    y_label = "runs that find a 5-cycle (95% interval)"
    draw(panels[1], budgets, x_label="trials", y_label=y_label, rates=True, log_x=True)
    return [
        Finding(
            f"One trial of color-coding, k = {places(coloring)}",
            "at least " + ", ".join(f"{100 * rate:.1g}%" for _, rate in bound),
            values(coloring, ".1%"),
        ),
        Finding("One trial of representative", f"at least {EPS:.0%}", values(families, ".1%")),
        *(
            Finding(f"C5 found by {c.label} in {places(c)} trials", "rises to 1", values(c, ".0%"))
            for c in budgets
        ),
    ]


def _per_trial(table: Table, algorithm: str) -> Curve:
    """Pool the trials of all seeds."""
    rows: list[Any] = [row for row in table.rows if row["algorithm"] == algorithm]
    points = []
    for k in sorted({row["k"] for row in rows}):
        hits, trials = (
            sum(row[name] for row in rows if row["k"] == k)
            for name in ("successful_trials", "trials")
        )
        points.append(Estimate(k, hits / trials, *wilson(hits, trials), trials))
    return Curve(algorithm, points)


def clique_tester(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    taken, allowed = (
        curves(tables[0], "edges", y, "pattern") for y in ("rounds", "schedule_rounds")
    )
    draw(panels[0], taken, x_label="edges m", y_label="rounds taken", **LOG_LOG)
    draw(panels[1], allowed, x_label="edges m", y_label="rounds until the timeout", **LOG_LOG)
    return [
        Finding(
            f"{curve.label}, rounds {what}",
            f"exponent {power}",
            f"exponent {exponent(curve)}: {curve.points[0].y:,.0f} to {curve.points[-1].y:,.0f}",
        )
        for what, found in (("taken", taken), ("until the timeout", allowed))
        for curve, power in zip(found, ("0", "0.17"), strict=True)
    ]


CLAIMS = [
    Claim(
        "cycle-rounds",
        {"cycles-n": {"n": [15, 45]}, "cycles-eps": {"eps": [0.25, 0.125]}},
        2,
        cycle_rounds,
    ),
    Claim(
        "cycle-detection",
        {
            "cycles-trials": {"seeds": 1, "k": [3, 5], "trials": 200},
            "cycles-budget": {"seeds": 8, "trials": [1, 8, 64]},
        },
        2,
        detection,
    ),
    Claim("clique-tester", {"clique-tester": {"n": [128, 192, 256]}}, 2, clique_tester),
]
