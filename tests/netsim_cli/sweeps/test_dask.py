"""Sweeps on a real scheduler with two workers, each a process on loopback with its own folder."""

import asyncio
import os
import signal
import socket
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import netsim
import netsim_cli
from netsim.sweeps import read_results
from netsim.sweeps.workers import connection
from tests.netsim_cli.sweeps.clusters import start_cluster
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


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with start_cluster(tmp_path_factory.mktemp("cluster"), "a", "b") as running:
        yield running


async def until(condition):
    return await asyncio.to_thread(eventually, condition)


@pytest.mark.slow
async def test_one_job_two_jobs_and_a_cluster_give_the_same_rows(cluster, tmp_path):
    (tmp_path / "edges.txt").write_text("a b\nb c\nc d\n")
    (tmp_path / "mine.py").write_text("from parts.draws import largest_draw")
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/draws.py").write_bytes(PROGRAMS.read_bytes())
    spec = tmp_path / "spec.toml"
    spec.write_text(
        "command = 'run mine.py:largest_draw'\nseeds = 3\n"
        "graph = ['edges.txt', 'gnp:n={n},p=0.3,seed={seed}']\n"
        "[grid]\nn = [10, 30]\nset.hops = [1, 5]\nmax-rounds = [3, 9]\n"
    )
    one = await netsim_cli.sweep(spec, tmp_path / "one.csv", jobs=1)
    two = await netsim_cli.sweep(spec, tmp_path / "two.csv", jobs=2)

    def remove_the_files(finished, total):  # The workers must not need this disk.
        for name in ("edges.txt", "mine.py", "parts"):
            if not finished:
                (tmp_path / name).rename(tmp_path / f"{name}.gone")

    far = await netsim_cli.sweep(
        spec, tmp_path / "far.csv", scheduler=cluster.address, progress=remove_the_files
    )
    assert (len(one), sum(bool(row["error"]) for row in one)) == (36, 9)
    assert "parts/draws.py@" in one[0]["code"]
    assert timeless(one) == timeless(two) == timeless(far)
    assert timeless(read_results(tmp_path / "far.csv").rows) == timeless(one)


@pytest.mark.slow
async def test_a_time_out_or_a_death_costs_that_run_alone(cluster, tmp_path):
    spec = misbehaving(tmp_path, "die", "die-once", "fine", "spin")
    rows = await netsim_cli.sweep(spec, tmp_path / "r.csv", scheduler=cluster.address, timeout=3)
    assert "worker died" in rows[0]["error"]
    assert [row["error"] for row in rows[1:]] == [None, None, "timed out after 3 s"]
    assert all(worker.poll() is None for worker in cluster.workers)


@pytest.mark.slow
async def test_both_workers_get_one_pool_and_cancelling_clears_them(cluster, tmp_path):
    await until(lambda: not list(cluster.root.glob("*/netsim-sweep-*")))
    hows = ["wait1", "wait2", "wait3", "wait4"]
    sweeping = netsim_cli.sweep(
        misbehaving(tmp_path, *hows), tmp_path / "r.csv", scheduler=cluster.address
    )
    task = asyncio.create_task(sweeping)

    def running():
        return [mark for how in hows for mark in marks(tmp_path, how)]

    await until(lambda: len(running()) == 2)
    assert {parent for _, parent in running()} == {worker.pid for worker in cluster.workers}
    assert len(list(cluster.root.glob("*/netsim-sweep-*"))) == 2
    task.cancel()
    with pytest.raises(asyncio.CancelledError):
        await task
    await until(lambda: all(gone(pid) for pid, _ in running()))
    await until(lambda: not list(cluster.root.glob("*/netsim-sweep-*")))


@pytest.mark.slow
async def test_a_killed_dask_worker_loses_nothing_and_a_killed_scheduler_is_reported(
    tmp_path, caplog
):
    first, second = tmp_path / "first", tmp_path / "second"
    with start_cluster(tmp_path, "a", "b") as cluster:
        first.mkdir()
        spec = misbehaving(first, "a", "wait", "z")
        task = asyncio.create_task(
            netsim_cli.sweep(spec, first / "r.csv", scheduler=cluster.address)
        )
        [(process, worker)] = await until(lambda: marks(first, "wait"))
        assert worker in [each.pid for each in cluster.workers]
        os.kill(worker, signal.SIGKILL)
        await until(lambda: gone(process))
        (first / "go").touch()
        assert [row["output"] for row in await task] == ["a", "wait", "z"]
        assert len(read_results(first / "r.csv").rows) == 3

        second.mkdir()
        spec = misbehaving(second, "wait")
        task = asyncio.create_task(
            netsim_cli.sweep(spec, second / "r.csv", scheduler=cluster.address)
        )
        await until(lambda: marks(second, "wait"))
        cluster.client.close()
        cluster.scheduler.kill()
        with pytest.raises(ConnectionError, match="run the sweep again"):
            await asyncio.wait_for(task, 120)
        assert not (second / "r.csv").exists()
        assert not [record for record in caplog.records if record.exc_info]


@pytest.mark.slow
async def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(netsim.OptionError, match=f"no Dask scheduler answers at {address}"):
            await netsim_cli.sweep(
                misbehaving(tmp_path, "a"), tmp_path / "r.csv", scheduler=address
            )


async def test_without_dask_the_error_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(netsim.OptionError, match=r'pip install "\.\[dask\]"'):
        await netsim_cli.sweep(misbehaving(tmp_path, "a"), tmp_path / "r.csv", scheduler="unused")


@pytest.mark.slow
@pytest.mark.parametrize("form", ["file", "client"])
def test_a_function_runs_on_a_cluster_in_the_callers_directory(
    cluster, tmp_path, monkeypatch, caplog, form
):
    monkeypatch.chdir(tmp_path)
    Path("given.txt").write_text("7")
    scale = 3

    def experiment(n):
        warnings.warn(f"n is only {n}", stacklevel=1)
        return {"y": scale * n * int(Path("given.txt").read_text()), "parent": os.getppid()}

    rows = netsim.sweep(
        experiment,
        {"n": [1, 2]},
        scheduler={"file": cluster.card, "client": cluster.client}[form],
    )
    assert [row["y"] for row in rows] == [21, 42]
    assert {row["parent"] for row in rows} <= {worker.pid for worker in cluster.workers}
    assert caplog.text.count("n is only") == 1
    assert cluster.client.status == "running"


@pytest.mark.slow
def test_an_adaptive_cluster_with_no_worker_is_asked_for_one(tmp_path):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=0,
        processes=False,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
    ) as cluster:
        cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=100)
        rows = netsim.sweep(lambda n: {"y": 2 * n}, {"n": [1, 2]}, scheduler=cluster)
    assert [row["y"] for row in rows] == [2, 4]


@pytest.mark.parametrize(
    ("scheduler", "message"),
    [
        ("none.json", "cannot use the scheduler file none.json: No such file"),
        (42, "must be an address"),
    ],
)
def test_a_scheduler_that_cannot_be_used_gets_one_message(monkeypatch, scheduler, message):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with pytest.raises(netsim.OptionError, match=message):
        netsim.sweep(dict, scheduler=scheduler)


@pytest.mark.slow
def test_missing_certificates_get_one_line_and_no_traceback_at_exit(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tls://127.0.0.1:{closed.getsockname()[1]}"
        command = ("sweep", misbehaving_file(tmp_path, "a"), "-o", "r.csv", "--scheduler", address)
        with started("netsim_cli", *command, folder=tmp_path, stderr=subprocess.PIPE) as process:
            [line] = process.stderr.readlines()
            assert (process.wait(), "needs certificates" in line) == (2, True)
