"""`netsim.sweep` and `netsim.plot`, as a script calls them."""

import contextlib
import enum
import functools
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest

import netsim
import protocols


class Offer(NamedTuple):
    kind: "Kind"
    value: int


class Kind(enum.Enum):
    DRAW = 1


async def largest_draw(node, hops):
    best = node.rng.randrange(1000)
    for _ in range(hops):
        node.broadcast(Offer(Kind.DRAW, best))
        best = max([best, *(offer.value for offer in (await node.next_round()).values())])
    return best


@functools.cache
def ring(n):
    return nx.cycle_graph(n)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_rows_equal_direct_calls_and_can_be_plotted():
    hops = 3

    def experiment(n, seed):
        return netsim.run(ring(n), largest_draw, hops, seed=seed)

    rows = netsim.sweep(experiment, {"n": np.array([16, 4])}, seeds=2, jobs=1)
    assert [(row["n"], row["seed"]) for row in rows] == [(16, 0), (4, 0), (16, 1), (4, 1)]
    for row in rows:
        result = experiment(row["n"], row["seed"])
        assert (row["messages"], row["bits"]) == (6 * row["n"], result.metrics.bits)
        assert row["distinct_outputs"] == len(set(result.outputs.values()))
        assert (row["nodes"], row["version"], row["error"]) == (row["n"], netsim.__version__, None)
    assert os.listdir() == []

    figure = netsim.plot(rows, x="n", y="messages", log=True, against="n")
    legend = [text.get_text().strip() for text in figure.axes[0].get_legend().get_texts()]
    assert legend == ["exponent 1.00", "6 × n"]
    figure.savefig("messages.png")
    assert Path("messages.png").read_bytes().startswith(b"\x89PNG")


def test_whatever_a_run_returns_or_raises_is_one_row():
    met = []

    def experiment(how):
        met.append(how)
        os.chdir("..")
        return {
            "columns": lambda: {"met": len(met), "gap": np.nan, "half": np.float32(0.5)},
            "taken": lambda: {"how": "else", "error": 0.1, "run": [1], "here": os.getcwd()},
            "awaitable": lambda: netsim.simulate(ring(3), largest_draw, 2),
            "algorithm": lambda: protocols.detect_subgraph(ring(3), "triangle"),
            "nothing": lambda: None,
            "raise": lambda: 1 / 0,
            "exit": sys.exit,
            "nested": lambda: netsim.sweep(dict),
        }[how]()

    hows = ["columns", "taken", "awaitable", "algorithm", "nothing", "raise", "exit", "nested"]
    rows = dict(zip(hows, netsim.sweep(experiment, {"how": hows}, jobs=1), strict=True))
    assert [rows["columns"][name] for name in ("met", "gap", "half")] == [1, None, 0.5]
    taken = [rows["taken"][name] for name in ("how", "result.how", "error", "result.error", "here")]
    assert taken == ["taken", "else", None, 0.1, str(Path.cwd().parent)]
    assert rows["awaitable"]["rounds"] == 2
    assert rows["algorithm"]["found"] is True
    assert "must return a result that has `metrics`" in rows["nothing"]["error"]
    assert rows["raise"]["error"].startswith("ZeroDivisionError: division by zero. (test_functions")
    assert rows["exit"]["error"].startswith("SystemExit")
    assert "inside a run of a sweep" in rows["nested"]["error"]


@pytest.mark.slow
def test_a_grid_may_hold_functions_and_graphs_and_may_grow():
    def experiment(graph, measure, scale):
        with open("calls", "a") as file:
            file.write("x")
        return {"y": measure(graph) * sum(scale)}

    def edges(graph):
        return graph.number_of_edges()

    grid = {"graph": [nx.petersen_graph()], "measure": [len, edges], "scale": [(1, 2)]}
    first = netsim.sweep(experiment, grid, output="r.csv", jobs=1)
    assert [(r["measure"], r["scale"], r["y"]) for r in first] == [
        ("len", "[1, 2]", 30),
        ("edges", "[1, 2]", 45),
    ]
    assert first[0]["graph"].startswith("Petersen Graph#")
    grid["graph"] = [nx.path_graph(3), nx.petersen_graph()]
    second = netsim.sweep(experiment, grid, output="r.csv", jobs=1)
    assert ([row["y"] for row in second[:2]], second[2:]) == ([9, 6], first)
    assert Path("calls").read_text() == "xxxx"

    def edges(graph):
        return 0

    with pytest.raises(netsim.OptionError, match="2 rows from older code: measure=edges changed"):
        netsim.sweep(experiment, grid | {"measure": [len, edges]}, output="r.csv")


SCRIPT = """
import networkx as nx, netsim, mylib
NAMES = {"a", "b", "c"}
GRAPH = nx.Graph([(name, "hub") for name in NAMES])
ROUNDS = 2
async def idle(node):
    await node.sleep(ROUNDS * mylib.K + (node.id in NAMES))
rows = netsim.sweep(lambda seed: netsim.run(GRAPH, idle), seeds=2, output="r.jsonl", jobs=1)
print([row["rounds"] for row in rows])
"""


@pytest.mark.slow
def test_a_script_resumes_until_its_function_or_a_module_really_changes():
    def run(script, hash_seed):
        Path("script.py").write_text(script)
        env = os.environ | {"PYTHONHASHSEED": str(hash_seed), "PYTHONDONTWRITEBYTECODE": "1"}
        return subprocess.run(
            [sys.executable, "script.py"], env=env, capture_output=True, text=True
        )

    Path("mylib.py").write_text("K = 3")
    first = run(SCRIPT, 1)
    assert first.stdout == "[6, 6]\n"
    assert first.stderr.count('try ids = "shuffled"') == 1
    grown = "# A remark.\nUNUSED = 1" + SCRIPT.replace("seeds=2", "seeds=3")
    assert run(grown, 2).stdout == "[6, 6, 6]\n"
    Path("mylib.py").write_text("K = 4")
    edited = SCRIPT.replace("ROUNDS = 2", "ROUNDS = 1")
    assert "older code: ROUNDS, mylib.py changed" in run(edited, 3).stderr
    assert run(edited.replace("jobs=1", "changed='rerun'"), 4).stdout == "[4, 4]\n"


@pytest.mark.slow
def test_a_run_over_its_memory_limit_fails_and_what_others_left_behind_does_not_count():
    kept = []

    def experiment(megabytes):
        sys.modules["netsim"].__dict__.setdefault("leak", kept).append(b"1" * megabytes * 10**6)
        return {"done": True}

    rows = netsim.sweep(experiment, {"megabytes": [150, 151, 400, 1]}, memory="0.3GB", jobs=1)
    too_large = "needed more memory than its limit of 300 MB"
    assert [row["error"] for row in rows] == [None, None, too_large, None]


LOCK = threading.Lock()


@pytest.mark.parametrize(
    ("function", "grid", "options", "message"),
    [
        ("spec.toml", {}, {}, "takes a function"),
        (lambda size: 0, [1], {}, "grid must map names"),
        (lambda size: 0, {"sise": 1}, {}, "no argument 'sise': did you mean 'size'"),
        (lambda n, p: 0, {"n": 1}, {}, "missing a required argument: 'p'"),
        (largest_draw, {"hops": 1}, {}, "not a node program"),
        (lambda n: 0, {"n": 1}, {"seeds": 2}, "no argument `seed`"),
        (lambda seed: 0, {"seed": [1]}, {}, "give seeds apart"),
        (lambda n: 0, {"n": []}, {}, "n has no values"),
        (lambda n: 0, {"n": [1, 1]}, {}, "lists 1 twice"),
        (lambda: LOCK, {}, {}, "as it uses `LOCK`"),
        (lambda: 0, {}, {"changed": "ignore"}, "'rerun' or 'keep'"),
        (lambda: 0, {}, {"memory": "much"}, "a size such as"),
        (lambda: 0, {}, {"progress": "bar"}, "progress must be"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(function, grid, options, message):
    with pytest.raises(netsim.OptionError, match=message):
        netsim.sweep(function, grid, output="r.csv", **options)
    assert os.listdir() == []


def test_importing_netsim_loads_no_sweep():
    code = "import sys, netsim; sys.exit('netsim.sweeps' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.slow
def test_a_terminal_shows_a_bar():
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    code = "import netsim; netsim.sweep(dict, {'n': [1, 2]}, jobs=1)"
    env = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    shown = b""
    with subprocess.Popen([sys.executable, "-c", code], stderr=theirs, env=env):
        os.close(theirs)
        with contextlib.suppress(OSError):  # Linux says so when the other end has closed.
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    assert b"2 of 2 runs" in shown
