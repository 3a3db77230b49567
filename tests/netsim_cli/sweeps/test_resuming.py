"""A sweep grows, and knows when the code or the files behind its rows have changed."""

import csv
import shutil
from pathlib import Path

import pytest

import netsim_cli
from netsim.sweeps import read_results
from tests.netsim_cli.sweeps.support import SAMPLES


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def put(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text.encode())


def sweep(cli, *flags, spec="s.toml", output="r.csv"):
    return cli("sweep", spec, "-o", output, "-j", 1, *flags)


def column(name, output="r.csv"):
    return [row[name] for row in read_results(Path(output)).rows]


def test_only_new_sizes_seeds_and_graphs_are_run(cli):
    put({"s.toml": "command='run mis'\ngraph='cycle:n={n}'\nseeds=2\n[grid]\nn=[8]"})
    sweep(cli)
    before = read_results(Path("r.csv")).rows
    put({"s.toml": "command='run mis'\ngraph=['cycle:n={n}','karate']\nseeds=3\n[grid]\nn=[4,8]"})
    assert sweep(cli).out == "r.csv: 9 runs, 2 of them from before\n"
    after = read_results(Path("r.csv")).rows
    assert after[:2] == [row | {"family": "cycle:n={n}"} for row in before]
    assert sorted(column("run")) == list(range(9))
    assert len({(row["graph"], row["seed"]) for row in after}) == 9

    content = Path("r.csv").read_bytes()
    put({"s.toml": "command='run mis'\ngraph='karate'\nseeds=[1]"})
    smaller = sweep(cli)
    assert smaller.out == "r.csv: 1 run, 1 of them from before\n"
    assert "keeps 8 rows outside this grid" in smaller.err
    for other in ("command='run bfs'\ngraph='karate'", "command='run mis'\ngraph='petersen'"):
        put({"s.toml": other})
        refused = sweep(cli)
        assert (refused.status, "a different spec" in refused.err) == (2, True)
    assert Path("r.csv").read_bytes() == content


PROJECT = {
    "work/s.toml": "command = 'code/mine.py:f --inputs in.json'\ngraph = 'edges.txt'\nseeds = 2",
    "work/edges.txt": "a b\nb c\n",
    "work/in.json": '{"a": 5, "b": 5, "c": 5}\n',
    "work/code/mine.py": (
        "import importlib, pathlib, sys\n"
        "import helper\n"
        "from mylib import sizes\n"
        "HERE = pathlib.Path(__file__).parent\n"
        "sys.path.append(str(HERE.parent / 'far'))\n"
        "far = importlib.import_module('fa' + 'r')\n"
        "helper.calls.append(int((HERE / 'beside.txt').read_text()))\n"
        "async def f(node):\n"
        "    return node.input * sum(helper.calls) * sizes.K * far.K\n"
    ),
    "work/code/helper.py": "calls = []\n",
    "work/code/beside.txt": "2",
    "work/far/far.py": "K = 7\n",
    "lib/mylib/__init__.py": "",
    "lib/mylib/sizes.py": "K = 3\n",
    "lib/mylib/unused.py": "K = 0\n",
}


def test_a_run_sees_what_netsim_run_sees_and_a_resume_names_any_real_change(cli, monkeypatch):
    put(PROJECT)
    monkeypatch.syspath_prepend("lib")
    assert sweep(cli, spec="work/s.toml").status == 0
    assert column("output") == [5 * 2 * 3 * 7] * 2  # No state has reached the second run.
    content = Path("r.csv").read_bytes()

    for file, named in [
        ("work/edges.txt", "edges.txt"),
        ("work/in.json", "in.json"),
        ("work/code/mine.py", "code/mine.py"),
        ("work/code/helper.py", "code/helper.py"),
        ("work/far/far.py", "far/far.py"),
        ("lib/mylib/sizes.py", "mylib/sizes.py"),
    ]:
        put({file: PROJECT[file] + "x = 1\n"})
        refused = sweep(cli, spec="work/s.toml")
        assert (refused.status, f"older code: {named} changed" in refused.err) == (2, True)
        comment = "# A remark.\n\n" * file.endswith(".py")
        put({file: (comment + PROJECT[file]).replace("\n", "\r\n")})
    put({"lib/mylib/unused.py": "K = 1"})
    Path("work").rename("moved")
    assert sweep(cli, spec="moved/s.toml").out == "r.csv: 2 runs, 2 of them from before\n"
    assert Path("r.csv").read_bytes() == content


@pytest.mark.slow
def test_the_user_decides_what_becomes_of_rows_from_older_code(cli):
    def edit(body, sizes):
        spec = f"command='p.py:p'\ngraph='cycle:n={{n}}'\n[grid]\nn={sizes}"
        put({"p.py": f"async def p(node):\n    {body}\n", "s.toml": spec})

    edit("assert node.n < 8; return 1", [4, 8])
    assert sweep(cli).status == 1
    edit("return 2", [4, 8])
    assert sweep(cli).status == 2
    retried = sweep(cli, "--retry-failed")
    assert (retried.status, column("output")) == (0, [1, 2])
    assert "1 row from older code, from before p.py changed" in retried.err
    assert sweep(cli, "--retry-failed").status == 2  # Nothing failed, so nothing was mended.

    edit("return 2", [4, 8, 9])
    assert (sweep(cli, "--changed", "keep").status, column("output")) == (0, [1, 2, 2])
    assert "different versions of p.py" in cli("plot", "r.csv", "--x", "n", "-o", "p.svg").err
    assert sweep(cli, "--changed", "rerun").out == "r.csv: 3 runs, 2 of them from before\n"
    assert sorted(zip(column("run"), column("n"), column("output"), strict=True)) == [
        (0, 4, 2),
        (1, 8, 2),
        (2, 9, 2),
    ]


@pytest.mark.slow
async def test_an_edit_does_not_reach_a_sweep_that_is_running():
    files = {
        "p.py": "import k\nasync def p(node):\n    return k.K",
        "k.py": "K = 1",
        "g.txt": "a b",
    }
    put(files)
    [row] = await netsim_cli.sweep(
        {"command": "p.py:p", "graph": "g.txt"},
        "r.csv",
        progress=lambda finished, total: put(dict.fromkeys(files, "( a b c")),
    )
    assert (row["output"], row["edges"], row["error"]) == (1, 1, None)


@pytest.mark.parametrize("name", ["v1.csv", pytest.param("v1.jsonl", marks=pytest.mark.slow)])
def test_results_of_version_1_are_completed_and_grow(cli, name):
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    stored = read_results(Path(name)).rows
    lines = Path(name).read_text().splitlines(keepends=True)
    put({name: "".join(lines[:-2])})
    put({"v1.toml": Path("v1.toml").read_text().replace("n = [3, 6]", "n = [2, 3, 6]")})
    outcome = sweep(cli, spec="v1.toml", output=name)
    assert outcome.out == f"{name}: 16 runs, 10 of them from before; 8 failed\n"
    assert "10 rows from netsim 0.1.0" in outcome.err
    rows = read_results(Path(name)).rows
    for old, new in zip(stored[:10], rows, strict=False):
        assert (old | {"spec": new["spec"]}).items() <= new.items()
    assert len({row["code"] for row in rows if row["graph"] == "edges.txt"}) == 1
    assert sweep(cli, spec="v1.toml", output=name).out.count("16") == 2


@pytest.mark.slow
def test_a_stored_run_keeps_its_number(cli):
    header, *lines = (SAMPLES / "v1.csv").read_text().splitlines(keepends=True)
    put({"r.csv": "".join([header, *lines[::2]])})
    sweep(cli, spec=SAMPLES / "v1.toml")

    def settings(path):
        with open(path, newline="") as file:
            return sorted(row[1 : header.split(",").index("seed") + 1] for row in csv.reader(file))

    assert settings("r.csv") == settings(SAMPLES / "v1.csv")


def test_results_of_version_1_notice_a_changed_file(cli):
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    put({"edges.txt": "a b\n"})
    refused = sweep(cli, spec="v1.toml", output="v1.csv")
    assert (refused.status, "a program or graph file changed" in refused.err) == (2, True)
    assert "12 of them" in sweep(cli, "--changed", "keep", spec="v1.toml", output="v1.csv").out
