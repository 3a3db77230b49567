"""A node and asyncio's own tasks: what equals a run without them works, and the rest fails."""

import asyncio
import contextvars
import copy
import sys

import networkx as nx
import pytest

import netsim

GRAPH = nx.complete_graph(4)
pytestmark = pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")


async def tell(node, pause=0):
    for neighbor in node.neighbors:
        await asyncio.sleep(pause)
        node.send(neighbor, node.id)


async def swap(node):
    await tell(node)
    return len(await node.next_round())


async def plain(node):
    return await swap(node) + await swap(node)


async def with_wait_for(node):
    return await asyncio.wait_for(swap(node), 60) + await asyncio.wait_for(swap(node), 60)


async def with_nested_helpers(node):
    return await asyncio.create_task(with_wait_for(node))


async def with_a_task_that_never_touches_it(node):
    clock = asyncio.create_task(asyncio.sleep(60))
    count, _ = await asyncio.gather(plain(node), asyncio.sleep(0.001))
    clock.cancel()
    return count


async def with_a_thread(node):
    await asyncio.to_thread(node.broadcast, node.id)
    return len(await node.next_round()) + await swap(node)


async def with_io_in_sub_protocols(node):
    async def io_then(protocol):
        await asyncio.create_task(asyncio.sleep(0.001))
        return await protocol

    return (await node.gather(io_then(node.within(9, plain(node))), io_then(node.sleep(1))))[0]


async def with_a_helper_whose_error_is_caught(node):
    async def too_large():
        node.broadcast(2**99)

    with pytest.raises(netsim.BandwidthError):
        await asyncio.create_task(too_large())
    async with asyncio.timeout(60):
        return await plain(node)


async def with_tasks_that_only_log(node):
    async def fetch():
        node.log("start")
        await asyncio.sleep(0)
        node.log("done")

    await asyncio.gather(fetch(), fetch())
    return await plain(copy.copy(node))


RIGHT = [
    with_tasks_that_only_log,
    with_wait_for,
    with_nested_helpers,
    with_a_task_that_never_touches_it,
    with_a_thread,
    with_io_in_sub_protocols,
    with_a_helper_whose_error_is_caught,
]


async def sends_while_another_waits(node):
    await asyncio.gather(tell(node), node.next_round())


async def sends_only_after_another_has_waited(node):
    await asyncio.gather(tell(node, 0.05), node.next_round())


async def two_senders(node):
    await asyncio.gather(tell(node), tell(node), return_exceptions=True)


async def fires_and_forgets(node):
    sender = asyncio.create_task(tell(node))
    await node.next_round()
    await sender


async def returns_before_its_task_sends(node):
    if node.id:
        await asyncio.sleep(0.05)
    return asyncio.create_task(tell(node))


async def asks_the_round_while_a_reader_waits(node):
    queue = asyncio.Queue()

    async def reader():
        for _ in range(50):
            queue.put_nowait(await node.next_round())

    task = asyncio.create_task(reader())
    await queue.get()
    reached = node.round
    await task
    return reached


async def swallows_an_error(node):
    async def too_large():
        node.broadcast(2**99)

    await asyncio.wait([asyncio.create_task(too_large())])
    await node.next_round()


async def waits_in_a_task_inside_a_sub_protocol(node):
    async def part():
        await asyncio.create_task(node.sleep(1))

    await node.gather(part(), node.sleep(1))


async def limits_a_wait_in_seconds(node):
    if not node.id:
        await asyncio.sleep(0.05)
    try:
        async with asyncio.timeout(0.001):
            await node.next_round()
    except TimeoutError:
        return "timed out"


WRONG = [
    sends_while_another_waits,
    sends_only_after_another_has_waited,
    two_senders,
    fires_and_forgets,
    returns_before_its_task_sends,
    asks_the_round_while_a_reader_waits,
    swallows_an_error,
    waits_in_a_task_inside_a_sub_protocol,
    limits_a_wait_in_seconds,
]


@pytest.fixture(params=["uvloop", "asyncio", "eager"])
def run(request):
    if request.param == "eager" and sys.version_info < (3, 12):
        pytest.skip("eager tasks came with Python 3.12")

    async def simulate(program):
        loop = asyncio.get_running_loop()
        factory = asyncio.eager_task_factory if request.param == "eager" else None
        loop.set_task_factory(factory)
        try:
            return await netsim.simulate(GRAPH, program)
        finally:
            assert loop.get_task_factory() is factory

    start = netsim.block_on if request.param == "uvloop" else asyncio.run
    return lambda program: start(simulate(program))


@pytest.mark.parametrize("program", RIGHT)
def test_one_task_at_a_time_gives_the_counts_of_no_tasks(run, program):
    assert run(program) == netsim.run(GRAPH, plain)


@pytest.mark.parametrize("program", WRONG)
def test_a_second_task_fails_the_run_and_names_the_alternative(run, program):
    with pytest.raises(netsim.SimulationError, match=r"node\.gather"):
        run(program)


def test_a_node_keeps_its_task_and_its_context_across_rounds(run):
    mine = contextvars.ContextVar("mine")

    async def program(node):
        task = asyncio.current_task()
        mine.set(node.id)
        for wait in (node.next_round(), asyncio.sleep(0), node.sleep(3)):
            await wait
            assert (asyncio.current_task(), mine.get()) == (task, node.id)
        return task

    assert len(set(run(program).outputs.values())) == len(GRAPH)


def test_nodes_emit_and_fail_in_order_of_id_whatever_they_waited_for():
    async def program(node):
        node.broadcast(1)
        await [node.sleep, lambda _: node.next_round(), lambda _: node.recv_any()][node.id % 3](1)
        node.emit(node.id)
        raise KeyError(node.id)

    emitted = []
    with pytest.raises(KeyError) as caught:
        netsim.run(nx.cycle_graph(9), program, on_emit=lambda label, _: emitted.append(label))
    assert emitted == list(range(9))
    assert (caught.value.netsim_node, caught.value.netsim_round) == (0, 1)


async def test_run_works_while_a_loop_is_running():
    loop, task = asyncio.get_running_loop(), asyncio.current_task()
    assert netsim.run(GRAPH, plain) == await netsim.simulate(GRAPH, plain)
    assert (asyncio.get_running_loop(), asyncio.current_task()) == (loop, task)
