"""Brakerski and Patt-Shamir, "Distributed Discovery of Large Near-Cliques"."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from claims.claim import Claim, Finding, curves, derived, exponent, guide, places, values
from netsim.sweeps import Table
from netsim.sweeps.plots import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUCCESS = "success rate (95% interval)"
ROUNDS = "rounds (median, quartiles)"


def constant_rounds(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    [rounds] = curves(tables[0], "n", "rounds", label="DistNearClique")
    draw(panels[0], [rounds], x_label="nodes n", y_label=ROUNDS, log_x=True, log_y=True)
    measured = f"exponent {exponent(rounds)}: {values(rounds)}"
    return [Finding(f"Rounds at n = {places(rounds)}", "exponent 0", measured)]


def success(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    sampled = curves(tables[0], "sample-size", "success", "q", label="background q = {}")
    draw(panels[0], sampled, x_label="expected sample size pn", y_label=SUCCESS, rates=True)
    versions = Table(tables[1].columns, tables[1].rows + tables[2].rows)
    [boosted] = curves(versions, "versions", "success", label="measured")
    single = boosted.points[0].y
    law = [(point.x, 1 - (1 - single) ** point.x) for point in boosted.points]
    guide(panels[1], law, "independent versions")
    draw(panels[1], [boosted], x_label="versions λ", y_label=SUCCESS, rates=True, log_x=True)
    return [
        *(
            Finding(f"Success at pn = {places(c)}, {c.label}", "rises to 1", values(c, ".0%"))
            for c in sampled
        ),
        Finding(
            f"Success with λ = {places(boosted)}",
            ", ".join(f"{rate:.0%}" for _, rate in law),
            values(boosted, ".0%"),
        ),
    ]


def shingles(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    """The claim asks for an ε-near clique of (1 - ε)δn nodes, and ε is 0.1."""
    table = derived(tables[0], "large", lambda r: r["size"] >= 0.9 * r["delta"] * r["nodes"] - 1e-9)
    sampling, simple = curves(table, "delta", "large", "algorithm")
    x_label = "the clique's share of the nodes δ"
    guide(panels[0], [(9 / 11, 0), (9 / 11, 1)], "δ = 9/11")
    draw(panels[0], [sampling, simple], x_label=x_label, y_label=SUCCESS, rates=True)
    return [
        Finding(f"Shingles at δ = {places(simple)}", "0% below δ = 9/11", values(simple, ".0%")),
        Finding("DistNearClique on the same graphs", "succeeds", values(sampling, ".0%")),
    ]


def largest_only(tables: Sequence[Table], panels: Sequence[Axes]) -> list[Finding]:
    both, agreeing = tables
    [fast] = curves(both, "n", "rounds", "", "hollow=false", label="every set")
    [slow] = curves(agreeing, "n", "rounds", label="the largest only")
    bound = [(point.x, point.x / 4) for point in slow.points]
    guide(panels[0], bound, "lower bound n/4")
    draw(panels[0], [fast, slow], x_label="nodes n", y_label=ROUNDS)
    smaller = derived(
        both, "smaller", lambda r: r["success"] if r["hollow"] else r["sets"] >= 2 and r["success"]
    )
    reported = [
        [row["smaller"] for row in smaller.rows if row["hollow"] is hollow]
        for hollow in (False, True)
    ]
    counts = [f"{sum(map(bool, runs))} of {len(runs)}" for runs in reported]
    return [
        Finding(
            f"Rounds to report the largest set only, n = {places(slow)}",
            "at least " + ", ".join(f"{rounds:.0f}" for _, rounds in bound),
            values(slow),
        ),
        Finding("Rounds to report every set", "constant", values(fast)),
        Finding("Runs that report B, with and without A's edges", "alike", " and ".join(counts)),
    ]


CLAIMS = [
    Claim(
        "near-clique-rounds",
        {"near-clique-rounds": {"seeds": 3, "n": [64, 128, 256]}},
        1,
        constant_rounds,
    ),
    Claim(
        "near-clique-success",
        {
            "near-clique-sample": {"seeds": 8, "sample-size": [2, 8]},
            "near-clique-single": {"seeds": 24},
            "near-clique-boosting": {"seeds": 8, "versions": 4},
        },
        2,
        success,
    ),
    Claim("shingles", {"near-clique-shingles": {"seeds": 3, "delta": [0.5, 0.9]}}, 1, shingles),
    Claim(
        "largest-only",
        {name: {"seeds": 2, "n": [64, 128]} for name in ("two-cliques", "two-cliques-largest")},
        1,
        largest_only,
    ),
]
