"""Sweeps on a real scheduler with two workers, each a process on loopback with its own folder."""

import asyncio
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest

import netsim
import netsim_cli
from netsim.sweeps import read_results
from netsim.sweeps.workers import executors
from tests.netsim_cli.sweeps.support import (
    PROGRAMS,
    eventually,
    gone,
    marks,
    misbehaving,
    started,
    timeless,
)

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def start_cluster(root):
    from distributed import Client

    with ExitStack() as stack:

        def start(name, module, *arguments):
            (root / name).mkdir()
            command = (f"distributed.cli.{module}", *LOOPBACK, *arguments)
            return stack.enter_context(started(*command, folder=root / name, **QUIET))

        card = root / "scheduler.json"
        scheduler = start("scheduler", "dask_scheduler", "--port", 0, "--scheduler-file", card)
        written = eventually(lambda: card.exists() and card.read_text().endswith("}") and card)
        address = json.loads(written.read_text())["address"]
        options = (address, "--nthreads", 1, "--no-nanny")
        workers = [start(name, "dask_worker", *options) for name in "ab"]
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(
            address=address, scheduler=scheduler, workers=workers, client=client, root=root
        )


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with start_cluster(tmp_path_factory.mktemp("cluster")) as running:
        yield running


async def until(condition):
    return await asyncio.to_thread(eventually, condition)


@pytest.mark.slow
async def test_one_job_two_jobs_and_a_cluster_give_the_same_rows(cluster, tmp_path):
    (tmp_path / "edges.txt").write_text("a b\nb c\nc d\n")
    (tmp_path / "mine.py").write_bytes(PROGRAMS.read_bytes())
    spec = tmp_path / "spec.toml"
    spec.write_text(
        "command = 'run mine.py:largest_draw'\nseeds = 3\n"
        "graph = ['edges.txt', 'gnp:n={n},p=0.3,seed={seed}']\n"
        "[grid]\nn = [10, 30]\nhops = [1, 5]\nmax-rounds = [3, 9]\n"
    )
    one = await netsim_cli.sweep(spec, tmp_path / "one.csv", jobs=1)
    two = await netsim_cli.sweep(spec, tmp_path / "two.csv", jobs=2)

    def remove_the_files(finished, total):  # The workers must not need this disk.
        for name in ("edges.txt", "mine.py"):
            (tmp_path / name).unlink(missing_ok=True)

    far = await netsim_cli.sweep(
        spec, tmp_path / "far.csv", scheduler=cluster.address, progress=remove_the_files
    )
    assert (len(one), sum(bool(row["error"]) for row in one)) == (36, 9)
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
async def test_both_workers_get_one_copy_and_cancelling_clears_them(cluster, tmp_path):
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
    assert len(list(cluster.root.glob("*/netsim-sweep-*/0/programs.py"))) == 2
    task.cancel()
    with pytest.raises(asyncio.CancelledError):
        await task
    await until(lambda: all(gone(pid) for pid, _ in running()))
    await until(lambda: not list(cluster.root.glob("*/netsim-sweep-*")))


@pytest.mark.slow
async def test_a_killed_dask_worker_loses_nothing_and_a_killed_scheduler_is_reported(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    with start_cluster(tmp_path) as cluster:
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


@pytest.mark.slow
async def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.5)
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
