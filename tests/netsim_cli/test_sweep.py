import shutil

import pytest

from netsim.sweeps import read_results
from tests.netsim_cli.sweeps.support import PROGRAMS, SAMPLES

MIS = "command = 'run mis'\ngraph = 'karate'\n"
MINE = f"command = 'run {PROGRAMS}:largest_draw'\ngraph = 'karate'\n"


def refusal(cli, folder, text, *flags):
    (folder / "spec.toml").write_text(text)
    before = set(folder.iterdir())
    outcome = cli("sweep", folder / "spec.toml", "-o", folder / "rows.csv", *flags)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert set(folder.iterdir()) == before
    return outcome.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("command = ", "spec.toml: this is not valid TOML"),
        (MIS + "seedz = 3", "unknown key 'seedz': did you mean 'seeds'?"),
        (MIS + "[grid]\nbandwith = [8]", "did you mean 'bandwidth'?"),
        (MINE + "[grid]\nhopz = [8]", "did you mean 'hops'?"),
        ("command = 'rum'\ngraph = 'karate'", "did you mean 'run'?"),
        ("command = 'plot'\ngraph = 'karate'", "plot simulates nothing"),
        ("command = 'run'\ngraph = 'karate'", "name the program"),
        ("command = 'run no.py:f'\ngraph = 'karate'", "no.py: no such file"),
        ("command = 'run mis'\ngraph = 'no.txt'", "no.txt: no such file"),
        ("command = 'run mis'\ngraph = 'karatee'", "karate"),
        ("command = 'run mis'\ngraph = '-'", "standard input"),
        ("command = 'run mis'\ngraph = 'gnp:n=9,p={p}'\n[grid]\np = [0.5, 7]", "gnp:n=9,p=7"),
        ("command = 'run mis --trace t.jsonl'\ngraph = 'karate'", "leave out trace"),
        ("command = 'run mis --delay 1'\ngraph = 'karate'\n[grid]\ndelay = 2", "given twice"),
        (MIS + "[grid]\ntrace = 't.jsonl'", "writes no file but its results"),
        ("command = 'cliques'\ngraph = 'gnp:n=9,p={p}'\n[grid]\np = 1", "fills the field {p}"),
        ("command = 'cliques -p 3'\ngraph = 'karate'\n[grid]\noutput = 'c'", "leave out output"),
        (MIS + "[grid]\njson = true", "leave out json"),
        (MIS + "[grid]\nbandwidth = [64, 'wide']", "--bandwidth wide"),
        (MIS + "[grid]\nbandwidth = [[64, 65]]", "one value a run"),
        (MIS + "[grid]\ndirected = 1", "true or false"),
    ],
)
def test_a_bad_spec_is_refused_before_anything_runs(cli, tmp_path, text, message):
    assert message in refusal(cli, tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MIS + "[grid]\nqueue-size = [1, 0]", "with queue_size = 0: queue_size must be"),
        pytest.param(MINE, "hops", marks=pytest.mark.slow),
        pytest.param(MIS + "[grid]\ncrash = ['0@1', 'zed@1']", "'zed'", marks=pytest.mark.slow),
        pytest.param("command='run mis'\ngraph='bad.gml'", ": bad.gml", marks=pytest.mark.slow),
    ],
)
def test_a_worker_tries_the_options_and_files_first(cli, tmp_path, text, message):
    (tmp_path / "bad.gml").write_text("graph [\n node [ id 0 ]\n edge [ source")
    assert message in refusal(cli, tmp_path, text)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--jobs", 0], "jobs must be"),
        (["--timeout", 0], "timeout must be"),
        (["--memory", 500], "a size such as 500MB"),
        (["--jobs", 2, "--scheduler", "unused"], "not both"),
        (["--scheduler", ""], "must be an address"),
        (["-o", "rows.xlsx"], ".csv or .jsonl"),
        (["-o", "no/such/folder/rows.csv"], "cannot write"),
    ],
)
def test_bad_flags_are_refused(cli, tmp_path, flags, message):
    assert message in refusal(cli, tmp_path, MIS, *flags)


@pytest.mark.parametrize("name", ["v1.csv", "v1.jsonl", "v2.csv", "v2.jsonl"])
def test_stored_results_still_belong_to_their_spec(cli, tmp_path, name):
    output = shutil.copyfile(SAMPLES / name, tmp_path / name)
    outcome = cli("sweep", SAMPLES / "v1.toml", "--output", output)
    assert outcome.out == f"{output}: 12 runs, 12 of them from before; 6 failed\n"
    assert outcome.status == 1
    assert "RoundLimitError" in outcome.err
    assert output.read_bytes() == (SAMPLES / name).read_bytes()


@pytest.mark.slow
def test_a_combination_that_is_refused_costs_its_own_runs(cli, tmp_path):
    spec, output = tmp_path / "spec.toml", tmp_path / "rows.csv"
    spec.write_text(
        "command = 'near-clique'\ngraph = 'karate'\n"
        "[grid]\nalgorithm = ['dist-near-clique', 'shingles']\ngrow = [false, true]"
    )
    assert cli("sweep", spec, "-o", output).status == 1
    failed = [(r["algorithm"], r["grow"]) for r in read_results(output).rows if r["error"]]
    assert failed == [("shingles", True)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["cliques -p 4", "decompose", "detect --pattern C5", "near-clique", "run mis"]
)
def test_a_row_equals_the_report_of_the_same_run(cli, tmp_path, command):
    spec, output = tmp_path / "spec.toml", tmp_path / "rows.jsonl"
    spec.write_text(f"command = '{command}'\ngraph = 'gnp:n=30,p=0.4,seed={{seed}}'\nseeds = [7]")
    assert cli("sweep", spec, "-o", output).status == 0
    [row] = read_results(output).rows
    report = cli(*command.split(), "gnp:n=30,p=0.4,seed=7", "--seed", 7, "--json").json
    for key in ("nodes", "edges", "seed", "rounds", "messages", "bits"):
        assert row[key] == report[key]
    assert (row.get("count"), row.get("found")) == (report.get("count"), report.get("found"))
