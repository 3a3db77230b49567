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
    with open_results(path, []) as file:
        for run, row in enumerate(cells):
            file.add({"spec": f"v2-a-{run}", "run": run, **row})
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


@pytest.mark.parametrize("name", ["v1.csv", "v1.jsonl", "v2.csv", "v2.jsonl"])
def test_stored_results_plot(cli, tmp_path, name):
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
        (["--y", "rounds/m"], "no column 'm'"),
        (["--against", "__import__('os')"], "no function '__import__'"),
        (["--against", "n*"], "neither a column nor arithmetic"),
        (["--against", "log(n-2)"], "no number where x is 2"),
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


def test_several_files_arithmetic_and_a_formula_to_compare_with(cli, results, tmp_path):
    other = tmp_path / "other.csv"
    other.write_text("spec;run;n;rounds\nv2-b-0;0;2;3,5\nv2-b-1;1;4;14\n")
    flags = ("--x", "n", "--y", "rounds/n", "--by", "file", "--where", "name!=_linear")
    outcome = cli("plot", results, other, *flags, "--against", "n", "-o", tmp_path / "p.svg")
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert lines[0] == f"{other}: exponent 1.00; about 0.875 × n"
    assert lines[2:4] == ["2 1.75 1.75 1.75 1 0.875", "4 3.5 3.5 3.5 1 0.875"]
    assert lines[5] == f"{results}: exponent 1.00; about 3 × n"
    assert "3 × n" in (tmp_path / "p.svg").read_text(encoding="utf-8")


@pytest.mark.slow
def test_rounds_of_runs_that_stopped_at_a_find_are_marked(cli, tmp_path):
    spec, output, plot = tmp_path / "spec.toml", tmp_path / "rows.csv", tmp_path / "p.svg"
    spec.write_text(
        "command = 'detect --pattern triangle'\ngraph = 'complete:n={n}'\n"
        "[grid]\nn = [4, 5]\nfull-schedule = [false, true]"
    )
    assert cli("sweep", spec, "-o", output, "-j", 1).status == 0
    for y, full, marked in [
        ("rounds", "false", True),
        ("bits/n", "false", True),
        ("rounds", "true", False),
        ("schedule_rounds", "false", False),
    ]:
        flags = ("--x", "n", "--y", y, "--where", f"full-schedule={full}", "--y-label", "cost")
        said = cli("plot", output, *flags, "-o", plot).err
        assert ("2 of 2 runs were stopped at the first find" in said) == marked
        assert ("stopped at the first find" in plot.read_text(encoding="utf-8")) == marked
