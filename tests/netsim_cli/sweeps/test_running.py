"""Sweeps on this machine: their rows, and what a failure or a kill costs."""

import asyncio
import os
import signal
import subprocess
import sys

import networkx as nx
import pytest

import netsim
import netsim_cli
from netsim.sweeps import read_results
from tests.netsim_cli.sweeps.programs import largest_draw
from tests.netsim_cli.sweeps.support import (
    PROGRAMS,
    eventually,
    gone,
    marks,
    misbehaving,
    misbehaving_file,
    started,
    timeless,
)


async def test_rows_equal_direct_runs_with_one_job_and_with_two(tmp_path):
    spec = {
        "command": "run",
        "program": f"{PROGRAMS}:largest_draw",
        "graph": "path:n={n}",
        "seeds": [3, 8],
        "grid": {"n": [4, 9], "hops": [2, 8]},
    }
    calls = []
    rows = await netsim_cli.sweep(
        spec, tmp_path / "one.csv", jobs=1, progress=lambda *counts: calls.append(counts)
    )
    assert calls == [(finished, 8) for finished in range(9)]
    assert {(r["n"], r["hops"], r["seed"]) for r in rows} == {
        (n, hops, seed) for n in (4, 9) for hops in (2, 8) for seed in (3, 8)
    }
    for row in rows:
        direct = netsim.simulate(
            nx.path_graph(row["n"]), largest_draw, row["hops"], seed=row["seed"]
        )
        result = await direct
        cost = result.metrics
        assert (row["rounds"], row["messages"], row["bits"]) == (
            cost.rounds,
            cost.messages,
            cost.bits,
        )
        assert row["rounds.spread"] == row["hops"]
        assert row["distinct_outputs"] == len(set(result.outputs.values()))
        assert (row["graph"], row["nodes"], row["error"]) == (f"path:n={row['n']}", row["n"], None)
    await netsim_cli.sweep(spec, tmp_path / "two.jsonl", jobs=2)
    for name in ("one.csv", "two.jsonl"):
        assert timeless(read_results(tmp_path / name).rows) == timeless(rows)


@pytest.mark.slow
async def test_an_error_or_a_death_costs_that_run_alone(tmp_path):
    spec = misbehaving(tmp_path, "die", "die-once", "exit", "fine", "raise-once")
    output = tmp_path / "rows.csv"
    errors = {row["how"]: row["error"] for row in await netsim_cli.sweep(spec, output, jobs=1)}
    assert errors["fine"] is errors["die-once"] is None
    assert "worker died in each of 2 attempts (killed" in errors["die"]
    assert "exit" in errors["exit"]
    assert errors["raise-once"].startswith("ValueError: no luck. Raised by node 0")
    assert "programs.py, line" in errors["raise-once"]

    before = output.read_bytes()
    assert len(await netsim_cli.sweep(spec, output)) == 5
    assert output.read_bytes() == before
    assert [len(marks(tmp_path, how)) for how in errors] == [2, 2, 1, 1, 1]


@pytest.mark.slow
async def test_failed_runs_are_repeated_on_request(tmp_path):
    spec, output = misbehaving(tmp_path, "fine", "raise", "raise-once"), tmp_path / "rows.csv"
    await netsim_cli.sweep(spec, output, jobs=1)
    rows = await netsim_cli.sweep(spec, output, jobs=1, retry_failed=True)
    assert [bool(row["error"]) for row in rows] == [False, True, False]
    assert timeless(read_results(output).rows) == timeless(rows)
    assert len(marks(tmp_path, "fine")) == 1


@pytest.mark.slow
async def test_a_run_that_never_yields_is_timed_out(tmp_path):
    spec = misbehaving(tmp_path, "spin", "then-fine") | {"timeout": 1.5}
    rows = await netsim_cli.sweep(spec, tmp_path / "rows.csv", jobs=1)
    assert [row["error"] for row in rows] == ["timed out after 1.5 s", None]
    [(worker, _)] = marks(tmp_path, "spin")
    assert gone(worker)


@pytest.mark.slow
async def test_the_loop_stays_free_and_cancelling_stops_the_workers(tmp_path):
    spec, output = misbehaving(tmp_path, "fine", "wait"), tmp_path / "rows.csv"
    task = asyncio.create_task(netsim_cli.sweep(spec, output, jobs=1))
    async with asyncio.timeout(120):
        while not (marks(tmp_path, "wait") and output.exists()):
            await asyncio.sleep(0.02)
    with pytest.raises(netsim.OptionError, match="another sweep is writing"):
        await netsim_cli.sweep(spec, output)
    task.cancel()
    with pytest.raises(asyncio.CancelledError):
        await task
    assert gone(marks(tmp_path, "wait")[0][0])
    assert [row["how"] for row in read_results(output).rows] == ["fine"]


@pytest.mark.slow
def test_a_sweep_killed_in_mid_write_resumes_with_every_row_once(tmp_path, cli):
    spec, output = misbehaving_file(tmp_path, "a", "b", "c", "wait", "z"), tmp_path / "rows.csv"
    with started("netsim_cli", "sweep", spec, "-o", output, "-j", 1, folder=tmp_path) as process:
        [(worker, _)] = eventually(lambda: marks(tmp_path, "wait"))
        eventually(lambda: output.exists() and len(read_results(output).rows) == 3)
        process.kill()
    eventually(lambda: gone(worker))
    assert not list(tmp_path.glob("netsim-sweep-*"))
    output.write_bytes(output.read_bytes()[:-25])  # As if the kill had come within the write.

    (tmp_path / "go").touch()
    outcome = cli("sweep", spec, "-o", output, "-j", 1)
    assert (outcome.status, outcome.out) == (0, f"{output}: 5 runs, 2 of them from before\n")
    rows = read_results(output).rows
    assert [row["output"] for row in rows] == ["a", "b", "c", "wait", "z"]
    assert [len(marks(tmp_path, row["how"])) for row in rows] == [1, 1, 2, 2, 1]


@pytest.mark.slow
def test_kills_at_arbitrary_moments_lose_and_repeat_nothing(tmp_path):
    spec, output = tmp_path / "spec.toml", tmp_path / "rows.jsonl"
    spec.write_text("command = 'run mis'\ngraph = 'gnp:n=12,p=0.3,seed={seed}'\nseeds = 1500")
    arguments = ("netsim_cli", "sweep", spec, "-o", output, "-j", 2)
    for size in (1, 40_000, 120_000):
        with started(*arguments, folder=tmp_path):
            eventually(lambda size=size: output.exists() and output.stat().st_size > size)
    kept = output.read_text().splitlines()[:-1]
    assert len(kept) < 1499
    with started(*arguments, folder=tmp_path) as process:
        assert process.wait(300) == 0
    assert output.read_text().splitlines()[: len(kept)] == kept
    assert sorted(row["seed"] for row in read_results(output).rows) == list(range(1500))


@pytest.mark.slow
def test_ctrl_c_leaves_no_worker_and_no_false_failure(tmp_path):
    spec = misbehaving_file(tmp_path, "fine", "wait1", "wait2")
    arguments = ("netsim_cli", "sweep", spec, "-o", "rows.csv", "-j", 2)
    with started(*arguments, folder=tmp_path, stderr=subprocess.PIPE) as process:
        workers = [eventually(lambda h=how: marks(tmp_path, h))[0][0] for how in ("wait1", "wait2")]
        eventually((tmp_path / "rows.csv").exists)
        os.killpg(process.pid, signal.SIGINT)  # As a terminal does.
        assert process.wait(60) == 130
        assert all(map(gone, workers))
        assert process.stderr.read() == "Interrupted after 1 run. Run it again to resume.\n"
    assert [row["how"] for row in read_results(tmp_path / "rows.csv").rows] == ["fine"]
    assert not [*tmp_path.glob("netsim-sweep-*"), *tmp_path.glob(".rows*")]


@pytest.mark.slow
async def test_a_programs_arguments_keep_their_types(tmp_path, capfd):
    values = [-3, 0.5, True, "7", "=1+1", [1, 2]]
    spec = {"command": f"{PROGRAMS}:echo", "graph": "path:n=1", "grid": {"set": {"value": values}}}
    rows = await netsim_cli.sweep(spec, tmp_path / "rows.jsonl", jobs=1)
    assert {repr(row["output"]) for row in rows} == {*map(repr, values[:-1]), "'(1, 2)'"}
    assert capfd.readouterr().out == ""


@pytest.mark.slow
def test_what_every_run_warns_of_is_said_once(tmp_path, cli):
    (tmp_path / "p.py").write_text(
        "import warnings\n"
        "async def helper(): ...\n"
        "async def p(node):\n"
        "    warnings.warn(f'odd draw {node.rng.random()}')\n"
        "    helper()\n"
    )
    (tmp_path / "s.toml").write_text("command = 'p.py:p'\ngraph = 'path:n=2'\nseeds = 4")
    said = cli("sweep", tmp_path / "s.toml", "-o", tmp_path / "r.csv", "-j", 2).err
    assert (said.count("odd draw"), said.count("helper() never ran")) == (1, 1)


def test_importing_the_command_line_loads_no_sweep():
    code = "import sys, netsim_cli; sys.exit('netsim' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
