"""The building blocks under other ids, ports and the prefix rule."""

import operator
from dataclasses import replace
from random import Random

import networkx as nx
import numpy as np
import pytest

import netsim
import protocols
from tests.protocols.blocks.test_blocks import check_bfs_trees
from tests.protocols.naming import NAMINGS, neighbor

every_naming = pytest.mark.parametrize("naming", NAMINGS)


def random_graph(seed):
    rng = Random(seed)
    n = rng.randint(1, 18)
    return nx.gnp_random_graph(n, rng.choice([1.2 / n, 3 / n, 0.5]), seed=seed)


def trees_in_labels(result):
    return {
        v: replace(
            tree,
            root=result.labels[tree.root],
            parent=None if tree.parent is None else neighbor(result, v, tree.parent),
            children=tuple(sorted(neighbor(result, v, child) for child in tree.children)),
        )
        for v, tree in result.outputs.items()
    }


@every_naming
def test_spanning_tree(naming):
    for seed in range(10):
        graph = random_graph(seed)
        options = NAMINGS[naming](graph, seed) | {"seed": seed, "queue_size": 1 + seed % 2}
        result = netsim.run(graph, protocols.spanning_tree, bandwidth=200, **options)
        ids = result.ids.get
        check_bfs_trees(graph, trees_in_labels(result), lambda nodes, ids=ids: min(nodes, key=ids))
        assert result.metrics.rounds <= 3 * max(t.height for t in result.outputs.values()) + 3

        roots = dict.fromkeys(map(max, nx.connected_components(graph)), True)
        result = netsim.run(
            graph,
            lambda node: protocols.spanning_tree(node, root=bool(node.input)),
            inputs=roots,
            **options,
        )
        check_bfs_trees(graph, trees_in_labels(result), max)
        assert result.metrics.unread == 0


@every_naming
def test_the_blocks_on_a_tree(naming):
    async def program(node):
        tree, mine = await protocols.spanning_tree(node), node.input
        sums = await protocols.sum_vectors(node, tree, np.arange(20) == mine)
        return (
            await protocols.aggregate(node, tree, mine, operator.add),
            await protocols.vote(node, tree, mine != 3),
            sorted(await protocols.all_gather(node, tree, [mine] * (mine % 3))),
            np.flatnonzero(await protocols.broadcast_vector(node, tree, sums)).tolist(),
            await protocols.exchange_each(node, {v: (mine, v) for v in node.neighbors}),
        )

    for seed in range(5):
        graph = random_graph(seed)
        options = NAMINGS[naming](graph, seed)
        result = netsim.run(graph, program, inputs={v: v for v in graph}, seed=seed, **options)
        assert result.metrics.unread == 0
        for v, (*totals, heard) in result.outputs.items():
            nodes = sorted(nx.node_connected_component(graph, v))
            gathered = [u for u in nodes for _ in range(u % 3)]
            assert totals == [sum(nodes), 3 not in nodes, gathered, nodes]
            assert len(heard) == graph.degree[v]
            for name, (u, their_name) in heard.items():
                assert (neighbor(result, v, name), neighbor(result, u, their_name)) == (u, v)


@pytest.mark.parametrize("bandwidth", [50, 64, 200])
@pytest.mark.parametrize("rule", ["content", "prefix"])
async def test_pipelines_fill_their_messages_and_cut_none_into_a_stream(tmp_path, rule, bandwidth):
    graph, path = nx.path_graph(2), tmp_path / "run.jsonl"
    trees = netsim.run(graph, protocols.spanning_tree).outputs

    async def program(node):
        await protocols.broadcast_vector(node.channel(1), node.input, [100] * 90, limit=100)
        await protocols.all_gather(node, node.input, [100] * 90 * (node.id == 0))

    await netsim.simulate(
        graph, program, inputs=trees, bit_rule=rule, bandwidth=bandwidth, trace=path
    )
    sends = [event for event in netsim.trace.read(path) if isinstance(event, netsim.trace.Send)]
    assert max(send.bits for send in sends) <= bandwidth
    short = [send for send in sends if send.bits + netsim.bit_size(100, rule=rule) + 3 <= bandwidth]
    assert len(short) <= 3  # The last piece of each, and the child's word that it has nothing.


@every_naming
def test_clusters_and_routing(naming):
    async def program(node):
        cluster = await protocols.find_cluster(node)
        routes = await protocols.build_routes(node, cluster, [node.input])
        opposite = node.input // 6 * 6 + 5 - node.input % 6
        return (await protocols.route(node, routes, np.array([[opposite, node.input]]))).tolist()

    graph = nx.barbell_graph(6, 0)
    result = netsim.run(graph, program, inputs={v: v for v in graph}, **NAMINGS[naming](graph, 1))
    assert result.outputs == {v: [[v, v // 6 * 6 + 5 - v % 6]] for v in graph}


@pytest.mark.parametrize(
    "block", [protocols.spanning_tree, protocols.elect_leader, protocols.find_cluster]
)
def test_a_tree_is_refused_without_ids(block):
    with pytest.raises(netsim.OptionError, match="needs nodes that have ids"):
        netsim.run(nx.path_graph(3), block, ids="anonymous")
