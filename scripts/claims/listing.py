"""Censor-Hillel, Chang, Le Gall and Leitersdorf, "Tight Distributed Listing of Cliques"."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from statistics import geometric_mean
from typing import TYPE_CHECKING, Any

from claims.claim import Claim, Finding, curves, exponent, guide, places, values
from claims.listing_model import baseline_rounds, copies, holds_from, slope
from netsim.sweeps import Table
from netsim.sweeps.plots import Curve, draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZES = (3, 4, 5)
QUICK = {"n": [32, 48, 64]}
AXES: Any = {"x_label": "nodes n", "log_x": True, "log_y": True}
CLOSE = 0.02
"""An exponent shows if a fit over as wide a range of n as the simulated one comes this close."""


def _listing_model(listing: Curve, p: int, points: slice) -> Callable[[int], float]:
    """Return the copies of an edge, times the factor that fits these points of the curve."""
    factor = geometric_mean(at.y / copies(at.x, p) for at in listing.points[points])
    return lambda n: factor * copies(n, p)


def _total_model(table: Table, p: int) -> Callable[[int], float]:
    """Extend the rounds of `expander` past the largest n. Its other phases are held constant."""
    where = ("algorithm=expander", f"p={p}")
    (listing,), (total,) = (curves(table, "n", y, "", *where) for y in ("listing_rounds", "rounds"))
    model = _listing_model(listing, p, slice(-3, None))
    return lambda n: total.points[-1].y - listing.points[-1].y + model(n)


def _exponent_shows(rounds: Callable[[int], float], p: int, sizes: Sequence[int]) -> str:
    def shows(least: int) -> bool:
        return abs(slope(rounds, [n * least // sizes[0] for n in sizes]) - (1 - 2 / p)) <= CLOSE

    return _about(holds_from(shows, sizes[0]))


def _wins_from(rounds: Callable[[int], float], baseline: str) -> str:
    return _about(holds_from(lambda n: rounds(n) < baseline_rounds(baseline, n), 64))


def _about(n: int) -> str:
    return f"{float(f'{n:.2g}'):,.0f}" if n < 10**9 else f"{n:.0e}"


def listing_phase(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    findings = []
    sizes: list[int] = []
    for name, axes in zip(("expander", "congested-clique"), panels, strict=True):
        found = curves(tables[0], "n", "listing_rounds", "p", f"algorithm={name}", label="p = {}")
        for p, curve in zip(SIZES, found, strict=True):
            sizes, model = [at.x for at in curve.points], _listing_model(curve, p, slice(None))
            guide(axes, [(n, model(n)) for n in sizes], "calculated" if p == SIZES[0] else "")
            predicted = f"{slope(model, sizes):.2f} at these sizes; {1 - 2 / p:.2f} in the limit"
            findings.append(Finding(f"Exponent of {name}, p = {p}", predicted, exponent(curve)))
        draw(axes, found, y_label="rounds of the listing phase", title=name, fit=False, **AXES)
    for p in SIZES:
        phase = _exponent_shows(partial(copies, p=p), p, sizes)
        total = _exponent_shows(_total_model(tables[0], p), p, sizes)
        predicted = f"{phase} in the listing phase; {total} in all rounds of expander"
        findings.append(Finding(f"The limit shows from n, p = {p}", predicted, "not run"))
    return findings


def total_rounds(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    findings = []
    baselines = curves(tables[1], "n", "rounds", "algorithm")
    for p, axes in zip(SIZES, panels, strict=True):
        found = [*baselines, *curves(tables[0], "n", "rounds", "algorithm", f"p={p}")]
        model, largest = _total_model(tables[0], p), found[0].points[-1].x
        beyond = [round(largest * 1.5**step) for step in range(19)]
        guide(axes, [(n, model(n)) for n in beyond], "calculated")
        for curve in baselines:
            guide(axes, [(n, baseline_rounds(curve.label, n)) for n in beyond], "")
        draw(axes, found, y_label="rounds", title=f"p = {p}", fit=False, **AXES)
        axes.set_xticks(ticks := [10**power for power in range(2, 7, 2)], map("{:,}".format, ticks))
        wins = ", ".join(f"{c.label} {_wins_from(model, c.label)}" for c in baselines)
        rounds = ", ".join(f"{curve.label} {curve.points[-1].y:,.0f}" for curve in found)
        findings.append(
            Finding(f"p = {p}", f"expander wins from n: {wins}", f"at n = {largest}: {rounds}")
        )
    return findings


def complete_graphs(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    found = curves(tables[0], "n", "rounds", "algorithm")
    draw(panels[0], found, y_label="rounds", title="triangles in K_n", fit=False, **AXES)
    laws = {"neighborhood": "n/8", "balanced": "n/16", "bitmap": "n/bandwidth"}
    return [
        Finding(f"{c.label} at n = {places(c)}", laws.get(c.label, "Õ(n^(1/3))"), values(c))
        for c in found
    ]


CLAIMS = [
    Claim("listing-phase", {"listing": QUICK}, 2, listing_phase),
    Claim("listing-total", {"listing": QUICK, "listing-baselines": QUICK}, 3, total_rounds),
    Claim("listing-complete", {"listing-complete": {"n": [24, 48]}}, 1, complete_graphs),
]
