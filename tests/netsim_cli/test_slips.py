"""What the command line says of a program's slips: Python's hints, and the simulator's warnings."""

import warnings

import pytest

import netsim
from netsim_cli.commands import cliques

HINTS = [
    ("largest = 1\n    return largets", "is not defined. Did you mean: 'largest'?"),
    ("return sortd([])", "Did you mean: 'sorted'?"),
    ("return itertools.count()", "Did you forget to import 'itertools'?"),
    ("return node.neighbours", "Did you mean: 'neighbors'?"),
    ("[].apend(1)", "no attribute 'apend'. Did you mean: 'append'?"),
    ("from collections import Countr", "Did you mean: 'Counter'?"),
]


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(body, top=""):
        (tmp_path / "mine.py").write_text(f"{top}\nasync def main(node):\n    {body}\n")
        return "mine.py:main"

    return write


@pytest.mark.parametrize(("body", "words"), HINTS)
def test_a_misspelt_name_gets_pythons_hint(cli, program, body, words):
    outcome = cli("run", program(body), "path:n=2")
    assert outcome.status == 1 and words in outcome.err.splitlines()[0]
    assert outcome.err.lower().count("did you") == 1 and 'mine.py", line' in outcome.err


@pytest.mark.parametrize(
    "body", ["return qqqzzz", "raise AttributeError('mine')", "raise NameError", "import qqqzzz"]
)
def test_no_hint_is_made_up(cli, program, body):
    outcome = cli("run", program(body), "path:n=2")
    assert outcome.status == 1 and "did you" not in outcome.err.lower()


def test_a_file_that_does_not_load_gets_the_hint(cli, program):
    outcome = cli("run", program("pass", "from netsim import Nod"), "path:n=2")
    assert outcome.status == 2 and "Did you mean: 'Node'?" in outcome.err


def test_a_replay_gets_the_hint(cli, program):
    cli("run", program("return node.degree"), "path:n=2", "--trace", "run.jsonl")
    edited = program("return node.degre")
    outcome = cli("trace", "replay", "run.jsonl", "--node", 0, "--program", edited)
    assert outcome.status == 1 and "Did you mean: 'degree'?" in outcome.err


def test_a_sweep_gets_the_hint(cli, program, tmp_path):
    spec = f'command = "run {program("return node.degre")}"\ngraph = "path:n=2"\n'
    (tmp_path / "spec.toml").write_text(spec)
    outcome = cli("sweep", "spec.toml", "--output", "rows.csv", "--jobs", 1)
    assert outcome.status == 1 and "Did you mean: 'degree'?" in (tmp_path / "rows.csv").read_text()


def test_the_global_generator_gets_one_plain_line(cli, program):
    for _ in range(2):  # Python itself shows a warning only the first time.
        outcome = cli("run", program("return random.random()", "import random"), "path:n=5")
        [line] = outcome.err.splitlines()
        assert outcome.status == 0 and line.startswith("warning: ") and "node.rng" in line


def test_a_warning_is_one_plain_line_in_a_built_in_command_too(cli, monkeypatch):
    real = cliques.list_cliques

    async def warns(*arguments, **options):
        for _ in range(2):
            warnings.warn("two\nlines \x1b[31m", netsim.SimulationWarning, stacklevel=1)
        return await real(*arguments, **options)

    monkeypatch.setattr(cliques, "list_cliques", warns)
    assert cli("cliques", "petersen", "-p", 3).err == "warning: two lines \\x1b[31m\n"
