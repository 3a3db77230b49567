"""Figures that a small slip would change, and that the pinned runs do not reach."""

import networkx as nx
import pytest

import netsim
import protocols


@pytest.mark.parametrize(("bandwidth", "messages"), [(32, 4), (33, 3), (40, 3)])
def test_all_gather_fills_a_message_beside_its_flag(bandwidth, messages):
    async def program(node):
        tree = await protocols.spanning_tree(node)
        with node.phase("gather"):
            return await protocols.all_gather(node, tree, [255] * 12 * node.id)

    # Twelve bytes go up and come down. A message holds the flag and 3 of them, or 4.
    cost = netsim.run(nx.path_graph(2), program, bandwidth=bandwidth).metrics.phases["gather"]
    assert (cost.messages, cost.bits) == (2 * messages, 2 * (96 + messages))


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
