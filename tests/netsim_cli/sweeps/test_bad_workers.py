"""Workers that are broken, ended or short of memory spoil no row, and hang no sweep."""

import asyncio
import os
import signal
import time

import pytest

import netsim
import netsim_cli
from netsim.sweeps.workers import cluster as clusters
from tests.netsim_cli.sweeps.clusters import NO_NETSIM, start_cluster
from tests.netsim_cli.sweeps.support import eventually, gone, marks, misbehaving

pytestmark = pytest.mark.slow


async def until(condition):
    return await asyncio.to_thread(eventually, condition, 120)


async def test_broken_workers_are_named_and_left_out_whenever_they_join(tmp_path, caplog):
    # Only the sound worker has `extra`, so the driver cannot know whose fault its absence is.
    (tmp_path / "mine.py").write_text(
        "import pathlib, time\n"
        "async def f(node):\n"
        "    import extra\n"
        f"    while not pathlib.Path({str(tmp_path / 'go')!r}).exists():\n"
        "        time.sleep(0.02)\n"
    )
    spec = {"command": f"{tmp_path}/mine.py:f", "graph": "path:n=1", "seeds": 12}
    with start_cluster(tmp_path) as cluster:
        cluster.add_worker("sound", files={"extra.py": ""})
        cluster.add_worker("no-extra")
        cluster.address_of("sound"), cluster.address_of("no-extra")
        sweeping = netsim_cli.sweep(spec, tmp_path / "r.csv", scheduler=cluster.address)
        task = asyncio.create_task(sweeping)
        cluster.add_worker("bare", files=NO_NETSIM)
        cluster.add_worker("no-typer", files={"typer.py": "raise AttributeError('too old')"})
        await until(lambda: "cannot import this netsim" in caplog.text and "too old" in caplog.text)
        (tmp_path / "go").touch()
        rows = await asyncio.wait_for(task, 120)
        assert [row["error"] for row in rows] == [None] * 12
        for name in ("no-extra", "bare", "no-typer"):
            assert caplog.text.count(f"left out the worker {cluster.address_of(name)}") == 1
        assert cluster.address_of("sound") not in caplog.text
        assert all(worker.poll() is None for worker in cluster.workers)


def test_a_cluster_that_lacks_netsim_says_where_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setattr(clusters, "PATIENCE_SECONDS", 0)
    with start_cluster(tmp_path / "1") as cluster:
        cluster.add_worker("bare", files=NO_NETSIM)
        with pytest.raises(netsim.OptionError, match=r"no worker .* can be used: install"):
            netsim.sweep(dict, scheduler=cluster.address)
    with (
        start_cluster(tmp_path / "2", scheduler_files=NO_NETSIM) as cluster,
        pytest.raises(netsim.OptionError, match=r"the scheduler at .* install this netsim there"),
    ):
        netsim.sweep(dict, scheduler=cluster.address)


async def test_workers_that_are_ended_fail_no_run(tmp_path, caplog):
    # Dask would give up on a task, started or not, as soon as one of its workers went.
    impatient = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
    spec = misbehaving(tmp_path, "a", "wait", "x", "y", "z")
    with start_cluster(tmp_path, scheduler_env=impatient) as cluster:
        task = asyncio.create_task(
            netsim_cli.sweep(spec, tmp_path / "r.csv", scheduler=cluster.address)
        )
        await until(lambda: "Waiting for a worker to join" in caplog.text)

        worker = cluster.add_worker("signalled")
        await until(lambda: len(marks(tmp_path, "wait")) == 1)
        os.killpg(worker.pid, signal.SIGTERM)  # As a batch system does, to all of a job.
        await until(lambda: gone(worker.pid))

        worker = cluster.add_worker("retired")
        await until(lambda: marks(tmp_path, "wait")[-1][1] == worker.pid)
        address = cluster.address_of("retired")
        assert list(cluster.client.retire_workers([address])) == [address]  # As --lifetime does.
        await until(lambda: all(gone(pid) for pid, _ in marks(tmp_path, "wait")))

        (tmp_path / "go").touch()
        cluster.add_worker("last")
        rows = await asyncio.wait_for(task, 120)
    assert [(row["output"], row["error"]) for row in rows] == [
        (how, None) for how in spec["grid"]["how"]
    ]
    assert "left out" not in caplog.text


def test_runs_are_held_to_a_workers_memory_limit_and_take_turns_within_it(tmp_path):
    def hoard(megabytes, name):
        (tmp_path / f"began-{name}").touch()
        kept = b"1" * (megabytes * 1_000_000)
        while megabytes < 400 and len(list(tmp_path.glob("began-*"))) < 2:
            time.sleep(0.02)  # The two that fit meet in their first try.
        time.sleep(1)
        return {"size": len(kept)}

    with start_cluster(tmp_path) as cluster:
        cluster.add_worker("small", "--memory-limit", "500MB", threads=2)
        grid = {"megabytes": [250, 600], "name": ["a", "b"]}
        rows = netsim.sweep(hoard, grid, scheduler=cluster.address)
    too_large = "needed more memory than its limit of 500 MB"
    assert [row["error"] for row in rows] == [None, None, too_large, too_large]
