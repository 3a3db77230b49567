"""Programs whose round never ends fail, or warn, with the node and the line."""

import asyncio
import gc
import signal
import subprocess
import sys
import textwrap

import networkx as nx
import pytest

import netsim
from netsim._engine import hangs

pytestmark = pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")
SLOW = pytest.mark.slow


def program_of(body):
    """Return a program whose body starts on line 2 of mine.py."""
    names = {"asyncio": asyncio}
    source = "async def program(node):\n" + textwrap.indent(body, " ")
    exec(compile(source, "mine.py", "exec"), names)
    return names["program"]


def swallowing(statement):
    return f"while True:\n try: {statement}\n except: continue"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("while True:\n await node.recv_all([])", "a million waits"),
        ("while True:\n node.next_round()", "never awaits"),
        (swallowing("node.sleep(1)"), "never awaits"),
        pytest.param("while True:\n await node.recv_any(deadline=0)", "a million", marks=SLOW),
        pytest.param("while True:\n node.has_room() and node.broadcast(1)", "million", marks=SLOW),
        pytest.param("while True:\n await node.room()", "a million waits", marks=SLOW),
        pytest.param("while True:\n await node.gather()", "a million waits", marks=SLOW),
        pytest.param(swallowing("await node.sleep(0)"), "a million waits", marks=SLOW),
        pytest.param(swallowing("await node.recv(node.id)"), "not a neighbour", marks=SLOW),
        pytest.param(swallowing("node.broadcast(1)"), "queue is full", marks=SLOW),
    ],
)
def test_a_loop_that_takes_no_round_fails(body, cause):
    with pytest.raises(netsim.SimulationError, match=cause) as caught:
        netsim.run(nx.cycle_graph(200), program_of(body), max_rounds=10)
    assert (caught.value.node, caught.value.round) == (0, 0)
    assert "mine.py, line 3" in str(caught.value)
    assert sys.gettrace() is None or "netsim" not in sys.gettrace().__module__


@SLOW
def test_a_million_sends_that_each_ask_for_room_are_no_hang():
    async def pour(node):
        for _ in range(0 if node.id else 1_000_001):
            await node.room(1)
            node.send(1, True)

    assert netsim.run(nx.path_graph(2), pour, queue_size=2**21).metrics.messages == 1_000_001


STUBBORN = swallowing("await node.recv_any()")


@pytest.mark.parametrize(
    ("body", "options", "kind"),
    [
        (STUBBORN, {}, netsim.DeadlockError),
        (swallowing("await node.next_round()"), {"max_rounds": 3}, netsim.RoundLimitError),
        (STUBBORN, {"faults": netsim.Faults(crashes={0: 1})}, netsim.SimulationError),
        (swallowing("await node.within(9, node.recv_any())"), {"max_rounds": 3}, Exception),
        (swallowing("await asyncio.wait_for(node.recv_any(), 60)"), {}, netsim.DeadlockError),
    ],
)
async def test_a_bare_except_cannot_keep_a_run_alive(body, options, kind, monkeypatch):
    monkeypatch.setattr(hangs, "GRACE_SECONDS", 0.2)
    with pytest.raises(kind) as caught:
        await netsim.simulate(nx.cycle_graph(50), program_of(body), **options)
    said = " ".join([str(caught.value), *getattr(caught.value, "__notes__", ())])
    assert "bare `except:`" in said
    assert "mine.py, line 3" in said
    await asyncio.sleep(0.01)
    assert asyncio.all_tasks() == {asyncio.current_task()}


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_nor_can_two_of_them_and_the_real_error_wins():
    inner = "async def inner():\n" + textwrap.indent(STUBBORN, " ")
    body = f"if node.id == 2: raise KeyError('real')\n{inner}\n{swallowing('await inner()')}"
    with pytest.raises(KeyError, match="real"):
        netsim.run(nx.path_graph(3), program_of(body))
    gc.collect()  # So that Python complains of the coroutines here, and not in some later test.


def test_a_loop_that_swallows_being_stopped_a_few_times_is_let_finish():
    body = "for _ in range(node.id * 50):\n try: await node.sleep(1)\n except: pass\nreturn 1"
    assert netsim.run(nx.path_graph(3), program_of(body), stop_when=bool).outputs == {0: 1}


def test_a_round_that_waits_on_a_lock_gets_a_warning(monkeypatch):
    monkeypatch.setattr(hangs, "PATIENCE_SECONDS", 0.01)
    body = "if node.id == 1:\n await node.gather(asyncio.sleep(.1))\nawait asyncio.sleep(node.id/9)"
    with pytest.warns(netsim.SimulationWarning, match=r"round 0 .* node 1 .*mine\.py") as caught:
        netsim.run(nx.path_graph(2), program_of(body))
    assert len(caught) == 1


@SLOW
def test_so_does_one_that_blocks_the_thread(monkeypatch):
    monkeypatch.setattr(hangs, "PATIENCE_SECONDS", 0.4)
    body = "import threading\nthreading.Event().wait(2 * node.id)"
    with pytest.warns(netsim.SimulationWarning, match=r"round 0 .* node 1 .*mine\.py, line 3"):
        netsim.run(nx.path_graph(2), program_of(body))


@SLOW
@pytest.mark.parametrize("start", ["netsim.block_on", "asyncio.run"])
@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        swallowing("time.sleep(100)"),
        swallowing("await node.next_round()"),
        swallowing("await asyncio.sleep(100)"),
        "try: await asyncio.sleep(100)\nfinally:\n while True: pass",
    ],
)
def test_one_ctrl_c_ends_any_run(start, body):
    code = (
        "import asyncio, time, networkx, netsim\nasync def program(node):\n"
        + textwrap.indent(f"print(flush=True)\n{body}", " ")
        + f"\n{start}(netsim.simulate(networkx.path_graph(5), program, max_rounds=10**12))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            _, said = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, b"KeyboardInterrupt" in said) == (-signal.SIGINT, True)
