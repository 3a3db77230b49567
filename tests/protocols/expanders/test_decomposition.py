from itertools import combinations

import networkx as nx
import pytest

import graphs
import netsim
from protocols import decompose, find_cluster
from protocols.expanders.decomposition import connected_piece
from protocols.expanders.survey import Member, survey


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


def sparsest_cut(graph):
    sides = (side for k in range(1, len(graph)) for side in combinations(graph, k))
    return min(nx.conductance(graph, side) for side in sides)


async def is_certified(graph, conductance):
    async def program(node):
        piece = await connected_piece(node, node.neighbors)
        me = Member(piece.neighbors, piece.tree, len(piece.neighbors))
        return (await survey(node, me, conductance)).search

    return not any((await netsim.simulate(graph, program)).outputs.values())


@pytest.mark.parametrize("seed", range(12))
async def test_a_piece_with_a_sparse_cut_is_never_certified(seed):
    graph = nx.gnp_random_graph(7 + seed % 2, [0.1, 0.3, 0.9, 1][seed % 4], seed=seed)
    graph.add_edges_from(nx.random_labeled_tree(len(graph), seed=seed).edges)
    assert not await is_certified(graph, sparsest_cut(graph) + 1e-9)
    assert await is_certified(graph, 1 / graph.size())


async def test_the_certificate_of_a_complete_graph_is_tight():
    assert await is_certified(nx.complete_graph(8), 4 / 7)
    assert (await decompose(nx.complete_graph(60))).metrics.rounds <= 7


async def test_light_trees_cost_nothing_while_the_rest_searches():
    graph = nx.gnp_random_graph(30, 0.3, seed=1)
    bare = (await decompose(graph)).metrics.messages
    graph.add_edges_from((v, 30 + v) for v in range(30))
    result = await decompose(graph)
    assert result.clusters == (tuple(range(60)),)
    assert result.metrics.messages < bare + 5 * 2 * graph.size()  # One more tree, and no more.


@pytest.mark.parametrize("limits", [{}, {"queue_size": 1}, {"faults": netsim.Faults(delay=2)}])
async def test_every_cluster_has_a_bfs_tree_from_its_smallest_id(limits):
    graph = nx.compose(nx.random_labeled_tree(60, seed=1), nx.gnm_random_graph(60, 12, seed=1))
    result = await netsim.simulate(graph, find_cluster, **limits)
    roots = {cluster.tree.root for cluster in result.outputs.values()}
    assert (len(roots) > 3, result.metrics.unread) == (True, 0)
    for root in roots:
        members = graph.subgraph(v for v in graph if result.outputs[v].tree.root == root)
        assert root == min(members)
        for v, depth in nx.shortest_path_length(members, root).items():
            mine = result.outputs[v]
            assert (mine.tree.depth, mine.tree.size) == (depth, len(members))
            assert mine.neighbors == tuple(sorted(members[v]))


async def test_a_node_that_is_a_sparse_cut_by_itself_is_split_off():
    graph = nx.compose(nx.complete_graph(12), nx.star_graph(range(12, 19)))
    graph.add_edge(0, 12)
    assert (await decompose(graph)).clusters == (tuple(range(12)), tuple(range(12, 19)))


@pytest.mark.slow
async def test_sparse_graphs_cost_few_messages_and_edges(real_graphs):
    grid = await decompose(nx.grid_2d_graph(20, 20))
    assert (grid.cut_edges <= 0.23 * 760, grid.metrics.messages < 100_000) == (True, True)
    roads = await decompose(graphs.load(real_graphs / "out.subelj_euroroad_euroroad"))
    assert (roads.cut_edges <= 0.2 * 1417, roads.metrics.messages < 200_000) == (True, True)
    peers = await decompose(graphs.load(real_graphs / "p2p-Gnutella31.txt").subgraph(range(6259)))
    assert (peers.cut_edges <= 31, peers.metrics.messages < 1_000_000) == (True, True)
