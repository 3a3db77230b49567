"""Independent checks of each textbook algorithm's result."""

import networkx as nx
import pytest

from protocols import textbook
from tests.protocols.naming import neighbor


def check_leader(graph, result):
    for component in nx.connected_components(graph):
        assert {result.outputs[v] for v in component} == {min(map(result.ids.get, component))}


def check_mis(graph, result):
    assert {type(output) for output in result.outputs.values()} <= {bool}
    for v in graph:
        assert result.outputs[v] != any(result.outputs[u] for u in graph[v])


def check_coloring(graph, result):
    assert all(result.outputs[v] in range(graph.degree[v] + 1) for v in graph)
    assert all(result.outputs[u] != result.outputs[v] for u, v in graph.edges)


def check_mst(graph, result):
    arcs = {(u, neighbor(result, u, v)) for u, branches in result.outputs.items() for v in branches}
    assert arcs == {(v, u) for u, v in arcs}
    forest = nx.Graph(arcs)
    forest.add_nodes_from(graph)
    best = nx.minimum_spanning_tree(graph)
    assert nx.number_connected_components(forest) == nx.number_connected_components(graph)
    # All minimum spanning forests have the same weights, so no sum has to be rounded.
    weights = [sorted(graph.edges[e].get("weight", 1) for e in f.edges) for f in (forest, best)]
    assert weights[0] == weights[1]


def check_bfs(graph, result, source=0):
    _check_routes(graph, result, source, lambda u, v, data: 1)


def check_shortest_paths(graph, result, source=0):
    _check_routes(graph, result, source, lambda u, v, data: data.get("weight", 1))


def _check_routes(graph, result, source, weight):
    if not graph:
        assert not result.outputs
        return
    start = result.labels[source]
    distances = nx.single_source_dijkstra_path_length(graph, start, weight=weight)
    assert {v: route.distance for v, route in result.outputs.items()} == {
        v: distances.get(v) for v in graph
    }
    parents = {
        v: neighbor(result, v, r.parent) for v, r in result.outputs.items() if r.parent is not None
    }
    assert parents.keys() == distances.keys() - {start}
    for v, parent in parents.items():
        assert distances[v] == distances[parent] + weight(parent, v, graph.edges[parent, v])
    assert not parents or nx.is_tree(nx.MultiGraph(list(parents.items())))


CHECKS = {
    textbook.leader: check_leader,
    textbook.bfs: check_bfs,
    textbook.mis: check_mis,
    textbook.coloring: check_coloring,
    textbook.mst: check_mst,
    textbook.shortest_paths: check_shortest_paths,
}
every_algorithm = pytest.mark.parametrize("program", CHECKS, ids=lambda program: program.__name__)
