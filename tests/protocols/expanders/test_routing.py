import networkx as nx
import numpy as np
import pytest

import netsim
from protocols import build_routes, find_cluster, route


async def write_to_everyone(node):
    cluster = await find_cluster(node, 0)
    routes = await build_routes(node, cluster, [node.id])
    letters = [(to, node.id) for to in range(node.n)]
    return sorted((await route(node, routes, letters)).tolist()), routes.hops


GRAPHS = {
    "one node": nx.empty_graph(1),
    "path": nx.path_graph(12),
    "star": nx.star_graph(15),
    "barbell": nx.barbell_graph(12, 1),
    "dense": nx.gnp_random_graph(25, 0.5, seed=1),
}


@pytest.mark.parametrize("limits", [{}, {"queue_size": 1, "bandwidth": 7}])
@pytest.mark.parametrize("name", GRAPHS)
async def test_every_record_reaches_its_owner_once(name, limits):
    graph = GRAPHS[name]
    result = await netsim.simulate(graph, write_to_everyone, **limits)
    for me, (received, _) in result.outputs.items():
        assert received == [[me, sender] for sender in sorted(graph)]
    assert len({hops for _, hops in result.outputs.values()}) == 1
    assert result.metrics.unread == 0


async def test_a_long_list_for_a_neighbor_is_spread_over_all_links():
    async def one_long_list(node):
        routes = await build_routes(node, await find_cluster(node, 0), [node.id])
        with node.phase("delivery"):
            return len(await route(node, routes, np.full((0 if node.id else 1900, 8), 19)))

    result = await netsim.simulate(nx.complete_graph(20), one_long_list, bandwidth=40)
    assert result.outputs[19] == 1900
    assert result.metrics.phases["delivery"].rounds <= 200  # One link alone would need 1,900.


@pytest.mark.slow
async def test_a_bottleneck_delays_the_tables_by_only_a_few_phases():
    result = await netsim.simulate(nx.barbell_graph(40, 0), write_to_everyone)
    assert result.outputs[0][1] <= 10


async def test_clusters_route_side_by_side_to_addresses_of_their_own_choice():
    async def ask_and_answer(node):
        cluster = await find_cluster(node)
        routes = await build_routes(node, cluster, [10**12 + node.id % 6, node.id])
        asked = await route(node, routes, [(10**12, node.id)])
        answers = [(asker, node.id) for _, asker in asked.tolist()]
        return (await route(node, routes, np.array(answers, int).reshape(-1, 2))).tolist()

    result = await netsim.simulate(nx.barbell_graph(6, 0), ask_and_answer)
    assert result.outputs == {v: [[v, v // 6 * 6]] for v in range(12)}


@pytest.mark.parametrize(
    ("owned", "records", "complaint"),
    [
        (lambda me: [me], [(9, 1)], "owns address 9"),
        (lambda me: [me], [], "no rows"),
        (lambda me: [me], [(0, 0.5)], "signed integers"),
        (lambda me: [me // 2], [(0, 1)], "same address"),
    ],
)
async def test_misuse_is_named(owned, records, complaint):
    async def program(node):
        routes = await build_routes(node, await find_cluster(node, 0), owned(node.id))
        await route(node, routes, records)

    with pytest.raises(ValueError, match=complaint):
        await netsim.simulate(nx.cycle_graph(4), program)
