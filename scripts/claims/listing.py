"""Censor-Hillel, Chang, Le Gall and Leitersdorf, "Tight Distributed Listing of Cliques"."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from claims.claim import Claim, Finding, curves, exponent, guide
from netsim.sweeps import Table
from netsim.sweeps.plots import Curve, draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZES = (3, 4, 5)
SPECS = {"listing": {"n": [32, 48, 64]}}
AXES: Any = {"x_label": "nodes n", "log_x": True, "log_y": True}


def listing_phase(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    findings = []
    for name, axes in zip(("expander", "congested-clique"), panels, strict=True):
        found = curves(tables[0], "n", "listing_rounds", "p", f"algorithm={name}", label="p = {}")
        for p, curve in zip(SIZES, found, strict=True):
            last = curve.points[-1]
            slope = [(at.x, last.y * (at.x / last.x) ** (1 - 2 / p)) for at in curve.points]
            guide(axes, slope, "exponent 1 − 2/p" if p == SIZES[0] else "")
            upper = Curve("", curve.points[len(curve.points) // 2 :])
            measured = f"{exponent(curve)}; from n = {upper.points[0].x}, {exponent(upper)}"
            findings.append(Finding(f"Exponent of {name}, p = {p}", f"{1 - 2 / p:.2f}", measured))
        draw(axes, found, y_label="rounds of the listing phase", title=name, **AXES)
    return findings


def total_rounds(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    findings = []
    for p, axes in zip(SIZES, panels, strict=True):
        found = curves(tables[0], "n", "rounds", "algorithm", f"p={p}")
        draw(axes, found, y_label="rounds", title=f"p = {p}", fit=False, **AXES)
        findings.append(
            Finding(
                f"Rounds at n = {found[0].points[-1].x}, p = {p}",
                "expander below neighborhood, for large n",
                ", ".join(f"{curve.label} {curve.points[-1].y:,.0f}" for curve in found),
            )
        )
    for axes in panels:
        axes.set_ylim(panels[0].get_ylim()[0], panels[-1].get_ylim()[1])
    return findings


CLAIMS = [
    Claim("listing-phase", SPECS, 2, listing_phase),
    Claim("listing-total", SPECS, 3, total_rounds),
]
