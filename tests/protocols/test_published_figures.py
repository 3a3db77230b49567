"""Figures that a small slip would change, and that the pinned runs do not reach."""

import networkx as nx
import pytest

import netsim
import protocols
from protocols.near_clique.density import is_near_clique


@pytest.mark.parametrize(("bandwidth", "messages"), [(32, 4), (33, 3), (40, 3)])
def test_all_gather_fills_a_message_beside_its_flag(bandwidth, messages):
    async def program(node):
        tree = await protocols.spanning_tree(node)
        with node.phase("gather"):
            return await protocols.all_gather(node, tree, [255] * 12 * node.id)

    # Twelve bytes go up and come down. A message holds the flag and 3 of them, or 4.
    cost = netsim.run(nx.path_graph(2), program, bandwidth=bandwidth).metrics.phases["gather"]
    assert (cost.messages, cost.bits) == (2 * messages, 2 * (96 + messages))


def cost_on_a_path(n, block, **options):
    """Return the cost of a block that all nodes start together, on a tree rooted at one end."""

    async def program(node):
        tree = await protocols.spanning_tree(node)
        await node.sleep(200 - node.round)
        with node.phase("block"):
            await block(node, tree)

    return netsim.run(nx.path_graph(n), program, **options).metrics.phases["block"]


def test_all_gather_forwards_while_it_waits_for_its_children():
    def block(node, tree):
        return protocols.all_gather(node, tree, [2**62] * 10 * (node.id == 1))

    # Node 1 sends its 10 values up while the far end's flag comes.
    # They go down in 10 + 8 rounds.
    assert cost_on_a_path(10, block).rounds == 10 + 18


def test_a_vector_on_narrow_links_moves_one_entry_at_a_time():
    def block(node, tree):
        return protocols.broadcast_vector(node, tree, [15] * 6, limit=15)

    assert cost_on_a_path(5, block, bandwidth=4).rounds == 4 + 6 - 1


def test_eps_is_exact_to_six_digits():
    pairs = 1000 * 999
    assert is_near_clique(1000, pairs - 999, 0.001)
    assert not is_near_clique(1000, pairs - 999, 0.000999)
    assert is_near_clique(10**6 + 1, (10**6 - 1) * (10**6 + 1), 1e-6)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("weights", [(2, 9), (9, 2)])
def test_of_parallel_edges_the_lightest_counts(kind, weights):
    graph = kind()
    graph.add_weighted_edges_from([(0, 1, weights[0]), (0, 1, weights[1]), (1, 2, 3), (0, 2, 6)])
    routes = netsim.run(graph, protocols.textbook.shortest_paths, 0).outputs
    assert [route.distance for route in routes.values()] == [0, 2, 5]
    assert netsim.run(graph, protocols.textbook.mst).outputs[1] == (0, 2)


def test_the_command_weighs_a_tree_by_the_lighter_of_two_directions(cli, tmp_path):
    path = tmp_path / "graph.csv"
    path.write_text("source,target,weight\na,b,9\nb,a,2\nb,c,3\nc,b,7\na,c,6\n")
    assert cli("run", "mst", path, "--directed", "--json").json["total_weight"] == 5
    assert cli("run", "mst", path, "--json").json["total_weight"] == 5
