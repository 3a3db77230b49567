"""In a real kernel, whose loop is always running, netsim works and can be interrupted."""

import asyncio
import json
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from tests.netsim_cli.sweeps.support import eventually, gone

pytestmark = pytest.mark.slow

# Tests run in the background would pass on an ignored SIGINT, unlike a user's Jupyter.
LAUNCH = (
    "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    "from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
)
DEFINITIONS = """
import os, pathlib, networkx as nx, netsim, netsim.testing
HOPS = 3

async def largest(node):
    best = node.id
    for _ in range(HOPS):
        node.broadcast(best)
        best = max([best, *(await node.next_round()).values()])
    return best

async def endless(node):
    if node.id == 0:
        pathlib.Path("began").write_text(str(os.getpid()))
    while True:
        node.broadcast(0)
        await node.next_round()

async def spinning(node):
    pathlib.Path("began").write_text(str(os.getpid()))
    while True:
        pass

def experiment(n, seed):
    return netsim.run(nx.cycle_graph(n), largest, seed=seed)

def stuck(n):
    return netsim.run(nx.cycle_graph(n), endless if n > 3 else largest, max_rounds=10**12)
"""
SWEEP = "rows = netsim.sweep(experiment, {'n': [4, 8]}, seeds=2, jobs=1, output='r.csv')"


class Notebook:
    def __init__(self, client, folder):
        self._client, self.folder = client, folder

    async def run(self, source):
        """Return the outputs of a new cell."""
        cells = self._client.nb.cells
        cells.append(nbformat.v4.new_code_cell(source))
        return (await self._client.async_execute_cell(cells[-1], len(cells) - 1)).outputs

    async def value(self, source):
        last = (await self.run(source))[-1]
        assert last.output_type == "execute_result", last
        return last.data["text/plain"]

    async def interrupted(self, source):
        """Interrupt a cell once a node has begun. Return its error, and that node's process."""
        began = self.folder / "began"
        began.unlink(missing_ok=True)
        cell = asyncio.create_task(self.run(source))
        pid = await asyncio.to_thread(eventually, lambda: began.exists() and began.read_text(), 120)
        await self._client.km.interrupt_kernel()
        return (await cell)[-1].ename, int(pid)


@pytest.fixture
async def notebook(tmp_path, monkeypatch):
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    spec = tmp_path / "kernels" / "ours" / "kernel.json"
    spec.parent.mkdir(parents=True)
    argv = [sys.executable, "-c", LAUNCH, "-f", "{connection_file}"]
    spec.write_text(json.dumps({"argv": argv, "display_name": "ours", "language": "python"}))
    specs = KernelSpecManager(kernel_dirs=[str(tmp_path / "kernels")])
    manager = AsyncKernelManager(kernel_name="ours", kernel_spec_manager=specs, ip="127.0.0.1")
    client = NotebookClient(nbformat.v4.new_notebook(), manager, timeout=180, allow_errors=True)
    client.reset_execution_trackers()
    async with client.async_setup_kernel(cwd=str(tmp_path), cleanup_kc=True):
        opened = Notebook(client, tmp_path)
        assert await opened.run(DEFINITIONS) == []
        yield opened


async def test_a_sweep_shows_its_progress_resumes_and_can_be_interrupted(notebook):
    bar, *_ = await notebook.run(SWEEP)
    assert bar.data["text/html"] == '<progress value="4" max="4"></progress> 4 of 4 runs'
    assert await notebook.value("[row['messages'] for row in rows]") == "[24, 48, 24, 48]"
    assert "image/png" in (await notebook.run("netsim.plot(rows, x='n', y='messages')"))[-1].data

    written = (notebook.folder / "r.csv").read_bytes()
    await notebook.run("# A remark.\n" + DEFINITIONS)
    assert await notebook.value(f"{SWEEP}; len(rows)") == "4"
    assert "HOPS changed" in (await notebook.run(f"HOPS = 2\n{SWEEP}"))[-1].evalue
    assert (notebook.folder / "r.csv").read_bytes() == written

    stuck = "netsim.sweep(stuck, {'n': [3, 4]}, jobs=1, output='s.csv')"
    for cell in (stuck, f"import asyncio; await asyncio.sleep(0); {stuck}"):
        error, worker = await notebook.interrupted(cell)
        assert (error, gone(worker)) == ("KeyboardInterrupt", True)
    assert len(Path(notebook.folder, "s.csv").read_text().splitlines()) == 2


async def test_run_block_on_and_check_work_and_can_be_interrupted(notebook):
    ring = "nx.cycle_graph(5)"
    calls = [
        f"netsim.run({ring}, PROGRAM, max_rounds=10**12)",
        f"netsim.block_on(netsim.simulate({ring}, PROGRAM, max_rounds=10**12))",
        "netsim.testing.check(PROGRAM, lambda graph, result: True, max_rounds=10**12)",
    ]
    for before in ("", "import asyncio; await asyncio.sleep(0); "):
        for call in calls:
            error, _ = await notebook.interrupted(before + call.replace("PROGRAM", "endless"))
            assert error == "KeyboardInterrupt", call
        for call in calls[:2]:
            cell = f"{before}{call.replace('PROGRAM', 'largest')}.outputs"
            assert await notebook.value(cell) == str(dict.fromkeys(range(5), 4))
    error, _ = await notebook.interrupted(calls[0].replace("PROGRAM", "spinning"))
    assert error == "KeyboardInterrupt"
    assert await notebook.run(calls[2].replace("PROGRAM", "largest") + ";") == []
    wrong = await notebook.run("netsim.testing.check(largest, lambda graph, result: False)")
    assert wrong[-1].ename == "AssertionError"
