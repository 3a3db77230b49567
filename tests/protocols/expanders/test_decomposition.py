import networkx as nx
import pytest

import netsim
from protocols import decompose, find_cluster


def blocks(count, size):
    return {tuple(range(start, start + size)) for start in range(0, count * size, size)}


async def test_a_ring_of_cliques_falls_into_its_cliques():
    result = await decompose(nx.ring_of_cliques(6, 8))
    assert set(result.clusters) == blocks(6, 8)
    assert (result.cut_edges, result.inside_edges) == (6, (28,) * 6)


async def test_an_expander_stays_whole():
    result = await decompose(nx.gnp_random_graph(40, 0.4, seed=1))
    assert (result.clusters, result.cut_edges) == ((tuple(range(40)),), 0)


@pytest.mark.parametrize("limits", [{"queue_size": 1}, {"bandwidth": 3}, {"model": "local"}])
async def test_the_links_limits_change_only_the_cost(limits):
    assert set((await decompose(nx.barbell_graph(6, 0), **limits)).clusters) == blocks(2, 6)


@pytest.mark.parametrize("conductance", [0.05, 0.3, 1])
async def test_clusters_are_connected_and_cover_each_node_once(conductance):
    graph = nx.disjoint_union(nx.karate_club_graph(), nx.gnp_random_graph(25, 0.08, seed=2))
    graph = nx.relabel_nodes(graph, str)
    result = await decompose(graph, conductance=conductance)
    assert sorted(v for cluster in result.clusters for v in cluster) == sorted(graph)
    assert all(nx.is_connected(graph.subgraph(cluster)) for cluster in result.clusters)
    assert [*map(len, result.clusters)] == sorted(map(len, result.clusters), reverse=True)
    assert result.inside_edges == tuple(graph.subgraph(c).size() for c in result.clusters)
    assert result.boundary_edges == tuple(nx.cut_size(graph, c) for c in result.clusters)
    assert result.metrics.unread == 0


async def test_conductance_zero_gives_the_components():
    graph = nx.disjoint_union(nx.barbell_graph(5, 0), nx.path_graph(10))
    assert set((await decompose(graph, conductance=0)).clusters) == blocks(2, 10)


@pytest.mark.parametrize("n", [0, 1, 3])
async def test_nodes_without_edges_are_alone(n):
    assert (await decompose(nx.empty_graph(n))).clusters == tuple((v,) for v in range(n))


async def test_directions_loops_and_parallel_edges_are_ignored():
    result = await decompose(nx.MultiDiGraph([(0, 1), (1, 0), (1, 2), (1, 2), (2, 2)]))
    assert (result.inside_edges, result.boundary_edges) == ((2,), (0,))


async def test_the_block_decomposes_a_subgraph():
    async def among_same_parity(node):
        return await find_cluster(node, among=[u for u in node.neighbors if (u + node.id) % 2 == 0])

    graph = nx.complete_graph(8)
    graph.add_edge(0, 9)
    graph.add_node(8)
    outputs = (await netsim.simulate(graph, among_same_parity)).outputs
    assert [cluster.group for cluster in outputs.values()] == [0, 1] * 4 + [None, None]
    assert (outputs[2].neighbors, outputs[2].tree.size) == ((0, 4, 6), 4)


async def test_a_lost_message_ends_in_a_diagnosis():
    with pytest.raises(netsim.SimulationError):
        await decompose(nx.complete_graph(8), faults=netsim.Faults(drop=0.05))


@pytest.mark.parametrize("conductance", [-0.1, 2, float("nan"), "0.1"])
async def test_a_bad_conductance_is_refused(conductance):
    with pytest.raises(netsim.OptionError, match="conductance"):
        await decompose(nx.path_graph(3), conductance=conductance)


@pytest.mark.slow
@pytest.mark.parametrize(("count", "size", "across"), [(4, 128, 0.01), (8, 64, 0.005)])
async def test_planted_blocks_are_recovered(count, size, across):
    result = await decompose(nx.planted_partition_graph(count, size, 0.5, across, seed=1))
    assert set(result.clusters) == blocks(count, size)
