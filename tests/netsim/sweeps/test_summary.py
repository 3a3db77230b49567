import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netsim import OptionError
from netsim.sweeps.plots.summary import summarize, wilson
from netsim.sweeps.rows.results import Table


def table(*rows):
    return Table(list(dict.fromkeys(name for row in rows for name in row)), list(rows))


@given(st.lists(st.lists(st.integers(1, 10**6), min_size=1, max_size=6), min_size=2, max_size=5))
def test_quartiles_and_exponent_match_numpy(samples):
    rows = [{"n": n, "y": y} for n, ys in enumerate(samples, 1) for y in ys]
    [curve] = summarize(table(*reversed(rows)), "n", "y").curves
    for point, ys in zip(curve.points, samples, strict=True):
        assert [point.low, point.y, point.high] == pytest.approx(np.percentile(ys, [25, 50, 75]))
    logs = np.log([range(1, len(samples) + 1), list(map(np.median, samples))])
    assert curve.power_law()[1] == pytest.approx(np.polyfit(*logs, 1)[0], abs=1e-9)


@pytest.mark.parametrize(
    ("successes", "runs", "interval"),
    [(0, 10, (0, 0.2775)), (5, 10, (0.2366, 0.7634)), (20, 20, (0.8389, 1))],
)
def test_wilson_intervals(successes, runs, interval):
    assert wilson(successes, runs) == pytest.approx(interval, abs=1e-4)


def test_a_failed_run_is_a_miss_in_a_rate_and_absent_from_a_median():
    rows = table(
        {"n": 1, "size": 9, "goal": 5}, {"n": 1, "size": 3, "goal": 5}, {"n": 1, "error": "x"}
    )
    for test in ("size>=goal", "size > 4", "size=9", "size!=3"):
        rate = summarize(rows, "n", test)
        assert (rate.rates, rate.curves[0].points[0].y) == (True, 1 / 3)
        assert rate.cautions == ["1 of 3 runs failed, and count as misses."]
    median = summarize(rows, "n", "size")
    assert (median.curves[0].points[0].y, median.curves[0].points[0].runs) == (6, 2)
    assert median.cautions == ["1 of 3 runs failed, and are left out."]


def test_pooling_different_settings_is_pointed_out():
    rows = table(*({"graph": "g", "n": 1, "p": p, "seed": 0, "y": p} for p in (10, 9)))
    assert "differ in p" in summarize(rows, "n", "y").cautions[0]
    assert not summarize(rows, "n", "y", where=["p=9"]).cautions
    apart = summarize(rows, "n", "y", by=["p"])
    assert ([curve.label for curve in apart.curves], apart.cautions) == (["p = 9", "p = 10"], [])


@pytest.mark.parametrize(
    ("y", "value"),
    [
        ("messages/n", 6),
        ("max-rounds - rounds.spread-1", 6),
        ("max(n, from)^2", 64),
        ("-n**2/2 + sqrt(n*2)", -28),
        ("messages / (n*log2(n))", 2),
        ("log(n, 2) * 1e1", 30),
    ],
)
def test_arithmetic_reads_columns_whatever_they_are_called(y, value):
    rows = table({"n": 8, "messages": 48, "max-rounds": 10, "rounds.spread": 3, "from": 1})
    assert summarize(rows, "n", y).curves[0].points[0].y == pytest.approx(value)


@pytest.mark.parametrize(
    "y",
    [
        "open('f', 'w')",
        "n.real",
        "[n]",
        "9**9**9",
        "n if n else 0",
        "sqrt()",
        "(" * 400,
        "_column0",
    ],
)
def test_nothing_but_arithmetic_is_done(y):
    with pytest.raises(OptionError):
        summarize(table({"n": 8}), "n", y)


def test_a_row_for_which_arithmetic_fails_is_left_out_with_a_word():
    summary = summarize(table({"n": 0, "y": 1}, {"n": 2, "y": 1}), "n+1", "y/n", where=["y<=n+1"])
    assert [(point.x, point.y) for point in summary.curves[0].points] == [(3, 0.5)]
    assert summary.cautions == ["1 of 2 runs have no n+1 or no y/n, and are left out."]


def test_a_formula_is_scaled_to_fit():
    rows = table(*({"n": n, "y": factor * n * np.log2(n).item()} for n, factor in [(4, 2), (8, 8)]))
    fit = summarize(rows, "n", "y", against="n*log2(n)").curves[0].against
    assert (fit.values, fit.label) == ([8, 24], "4 × n*log2(n)")


def test_a_run_that_is_in_two_files_is_pointed_out():
    rows = table(*({"file": f, "spec": "v2-a-b", "run": 0, "n": 1, "seed": 0} for f in "ab"))
    assert summarize(rows, "n", "n").cautions == [
        "1 of 2 runs repeat another row, and count twice."
    ]
