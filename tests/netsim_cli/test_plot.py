import sys
from xml.etree import ElementTree

import pytest

from netsim.sweeps.rows.results import open_results
from tests.netsim_cli.sweeps.support import SAMPLES

ODD = "=_$\\frac{a}$ <b>"


@pytest.fixture
def results(tmp_path):
    path = tmp_path / "rows.csv"
    cells = [
        {"name": name, "n": n, "rounds": scale * n**power, "gain": -n, "found": scale > 1}
        for name, power in (("_linear", 1), (ODD, 2))
        for n in (2, 4, 8)
        for scale in (1, 3, 9)
    ]
    with open_results(path, "v1-a-b") as file:
        for run, row in enumerate(cells):
            file.add(run, row)
    return path


@pytest.mark.slow
def test_exponents_are_fitted_and_text_stays_text(cli, results, tmp_path):
    plot = tmp_path / "plot.svg"
    flags = ("--x", "n", "--y", "rounds", "--by", "name", "--log", "--title", "$5 & $6")
    curves = cli("plot", results, *flags, "-o", plot, "--json").json["curves"]
    assert {c["label"]: round(c["exponent"], 9) for c in curves} == {"_linear": 1, ODD: 2}
    assert curves[0]["points"][0] == {"x": 2, "y": 12, "low": 8, "high": 24, "runs": 3}
    texts = {text.strip() for text in ElementTree.parse(plot).getroot().itertext()}
    assert {"$5 & $6", f"{ODD}: exponent 2.00", "_linear: exponent 1.00"} <= texts


def test_negative_numbers_stay_numbers(cli, results, tmp_path):
    outcome = cli("plot", results, "--x", "gain", "--y", "gain", "-o", tmp_path / "p.pdf", "--json")
    assert [(p["x"], p["y"]) for p in outcome.json["curves"][0]["points"]] == [
        (-8, -8),
        (-4, -4),
        (-2, -2),
    ]
    assert (tmp_path / "p.pdf").read_bytes().startswith(b"%PDF")


def test_true_and_false_give_rates_over_named_values(cli, results, tmp_path):
    outcome = cli("plot", results, "--x", "name", "--y", "found", "-o", tmp_path / "p.png")
    assert outcome.out.splitlines()[-1].split() == ["_linear", "0.6667", "0.3542", "0.8794", "9"]
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["v1.csv", "v1.jsonl"])
def test_stored_results_of_version_1_plot(cli, tmp_path, name):
    outcome = cli(
        "plot",
        SAMPLES / name,
        "--x",
        "nodes",
        "--y",
        "messages",
        "-o",
        tmp_path / "p.svg",
        "--json",
    )
    assert [p["y"] for p in outcome.json["curves"][0]["points"]] == [4, 6, 10]
    assert outcome.err == "6 of 12 runs failed, and are left out.\n"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--y", "ronds"], "no column 'ronds': did you mean 'rounds'?"),
        (["--y", "name"], "no number"),
        (["--y", "gain", "--log-y"], "y holds -8"),
        (["--x", "name", "--log-x"], "a log axis needs numbers"),
        (["--where", "n>8"], "no row is left"),
        (["--where", "n"], "expected a comparison"),
        (["--where", "n>big"], "a number or a column"),
        (["-o", "plot.docx"], ".png, .svg or .pdf"),
        (["-o", "no/such/folder/plot.svg"], "cannot write"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_an_old_plot(cli, results, tmp_path, flags, message):
    (tmp_path / "plot.svg").write_text("old")
    outcome = cli("plot", results, "--x", "n", "-o", tmp_path / "plot.svg", *flags)
    assert outcome.status == 2
    assert message in outcome.err
    assert (tmp_path / "plot.svg").read_text() == "old"


def test_without_matplotlib_the_error_says_how_to_install_it(cli, results, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    outcome = cli("plot", results, "--x", "n", "-o", tmp_path / "plot.png")
    assert outcome.status == 2
    assert 'pip install ".[plot]"' in outcome.err
