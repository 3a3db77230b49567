"""Nodes share no memory, and a run keeps none that it does not need."""

import gc
import subprocess
import sys
import threading
import weakref
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest

import netsim


class Row(NamedTuple):
    number: int
    values: np.ndarray


@pytest.mark.parametrize("send", ["broadcast", "broadcast_stream"])
@pytest.mark.parametrize("shape", [(1,), (4,), (2, 2), ()])
@pytest.mark.parametrize("graph", [nx.complete_graph(4), nx.star_graph(30)])
def test_no_node_can_change_what_another_received(graph, shape, send):
    async def vandal(node):
        getattr(node, send)((1, Row(2, np.full(shape, 9, np.uint8))))
        seen = []
        for _, row in (await node.recv_all()).values():
            seen.append((type(row), row.values.shape, int(row.values.min())))
            flat = row.values.reshape(-1)
            try:
                np.minimum.at(flat, [0], 1)
            except ValueError:  # Some versions of numpy do respect the read-only flag.
                continue
        return set(seen)

    outputs = netsim.run(graph, vandal, bandwidth=64 if send == "broadcast" else 4).outputs
    assert all(seen == {(Row, shape, 9)} for seen in outputs.values())


def test_only_nodes_that_ask_to_share_an_array_do():
    async def program(node):
        node.broadcast(np.zeros(2, int), [] if node.id else None)
        return node.id and (await node.recv_all(copy=node.id > 2))[0]

    got = netsim.run(nx.star_graph(4), program).outputs
    assert got[1] is got[2]
    assert not any(np.shares_memory(got[u], got[v]) for u, v in [(1, 3), (3, 4)])


def test_a_deeply_nested_message_is_sized_or_refused_and_never_crashes():
    def nested(depth):
        message = 5
        for _ in range(depth):
            message = (1, message)
        return message

    assert netsim.bit_size(nested(100)) == 103
    with pytest.raises(RecursionError):
        netsim.bit_size(nested(200_000))


ARCS = [(0, 1, {"weight": 5}), (1, 0, {"weight": 2}), (1, 2, {"weight": 3}), (2, 1, {})]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "view",
    [
        lambda graph: graph,
        lambda graph: graph.to_undirected(as_view=True),
        lambda graph: graph.to_undirected(as_view=True).subgraph([0, 1, 2]),
        lambda graph: graph.to_directed(as_view=True).reverse(copy=False),
        lambda graph: nx.subgraph_view(graph, filter_edge=lambda u, v, *key: u < v),
    ],
)
def test_the_two_ends_of_an_edge_agree_on_its_weight(kind, view):
    async def weights(node):
        return dict(node.weights)

    outputs = netsim.run(view(kind(ARCS)), weights).outputs
    assert set(outputs[1]) == {0, 2}
    assert all(outputs[v][u] == weight for u in outputs for v, weight in outputs[u].items())


@pytest.mark.parametrize("fails", [False, True])
def test_a_run_that_is_over_keeps_nothing_alive(fails):
    class Token:
        pass

    async def program(node, token):
        node.broadcast_stream(bytes(99))
        node.broadcast(1)
        await node.sleep(node.id * 7)
        assert not fails

    graph, token = nx.path_graph(4), Token()
    references = [weakref.ref(graph), weakref.ref(token)]
    try:
        netsim.run(graph, program, token)
    except AssertionError:
        assert fails
    del graph, token
    gc.collect()
    assert [reference() for reference in references] == [None, None]


def test_overlapping_runs_in_threads_restore_the_collector():
    before = gc.get_threshold()
    first_is_in, second_is_in, first_is_out = (threading.Event() for _ in range(3))

    async def meet(node, arrived, awaited):
        arrived.set()
        assert awaited.wait(60)

    def first():
        netsim.run(nx.empty_graph(1), meet, first_is_in, second_is_in)
        first_is_out.set()

    thread = threading.Thread(target=first)
    thread.start()
    first_is_in.wait(60)
    netsim.run(nx.empty_graph(1), meet, second_is_in, first_is_out)
    thread.join()
    assert gc.get_threshold() == before


LITTERING = """
import asyncio, sys, networkx as nx, numpy as np, netsim
async def program(node):
    await node.sleep({quiet})
    for _ in range(80):
        tree = {{"scratch": np.ones(8000)}}
        tree["parent"] = [tree]
        await node.sleep({pause})
{start}(netsim.simulate(nx.cycle_graph(100), program))
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(("quiet", "pause"), [(0, 1), (1000, 0)])
def test_cyclic_garbage_takes_at_most_twice_the_memory_of_asyncio_run(quiet, pause):
    ours, plain = (
        int(subprocess.check_output([sys.executable, "-c", code]))
        for start in ("netsim.block_on", "asyncio.run")
        for code in [LITTERING.format(start=start, quiet=quiet, pause=pause)]
    )
    assert ours <= 2 * plain
