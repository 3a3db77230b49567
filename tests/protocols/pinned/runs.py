"""A run of every built-in algorithm and variant, on graphs that no library's version can change.

This module imports only what the first release exports, so that it can be run against it.
"""

import random
from functools import partial
from itertools import combinations, permutations

import networkx as nx
import numpy as np

import netsim
import protocols
from protocols import textbook


def random_graph(n, chance, seed, kind=nx.Graph):
    draw = random.Random(seed).random
    graph = nx.empty_graph(n, kind)
    pairs = permutations(range(n), 2) if graph.is_directed() else combinations(range(n), 2)
    graph.add_edges_from(pair for pair in pairs if draw() < chance)
    return graph


def weighted(graph):
    nx.set_edge_attributes(graph, {(u, v): 1 + (3 * u + v) % 5 for u, v in graph.edges}, "weight")
    return graph


def dense_core():
    """A dense core with a fringe, an isolated node, weights and names for labels."""
    graph = random_graph(7, 0.85, seed=3)
    graph.add_edges_from([(0, 7), (1, 7), (2, 7), (7, 8)])
    graph.add_node(9)
    return nx.relabel_nodes(weighted(graph), lambda node: f"v{node}")


def two_communities():
    """Dense sets of 16 and 10 nodes in a sparse graph, with a tail."""
    graph = random_graph(40, 0.06, seed=5)
    graph.add_edges_from(random_graph(16, 0.9, seed=6).edges)
    graph.add_edges_from((u + 20, v + 20) for u, v in random_graph(10, 0.9, seed=7).edges)
    nx.add_path(graph, range(39, 45))
    return nx.relabel_nodes(weighted(graph), lambda node: f"v{node}")


async def building_blocks(node):
    tree = await protocols.spanning_tree(node)
    draw = node.rng.randrange(100)
    await protocols.tell(node, draw)
    results = [
        dict(await node.recv_all()),
        await protocols.elect_leader(node),
        await protocols.broadcast(node, tree, draw),
        await protocols.convergecast(node, tree, draw, max),
        await protocols.aggregate(node, tree, draw, min),
        await protocols.vote(node, tree, draw > 3),
        await protocols.all_gather(node, tree, [draw]),
        await protocols.exchange(node, 2**100 + draw),
        await protocols.exchange_each(node, {other: other + draw for other in node.neighbors}),
        await protocols.sum_vectors(node, tree, np.arange(90) % 7 == draw % 7),
        await protocols.broadcast_vector(node, tree, np.arange(90) % 3),
    ]
    return results


async def routing(node):
    cluster = await protocols.find_cluster(node)
    routes = await protocols.build_routes(node, cluster, [node.id])
    packet = [cluster.tree.root, node.rng.randrange(100)]
    return await protocols.route(node, routes, np.array([packet]))


def runs_on(graph, arrows):
    """Return each run by name. Call one with further options, such as `seed`."""
    k5 = nx.complete_graph(5)

    def near_cliques(**options):
        return partial(protocols.find_near_cliques, graph, eps=0.25, **options)

    def detect(pattern, graph=graph, **options):
        options = {"trials": 3, "stop_early": False} | options
        return partial(protocols.detect_subgraph, graph, pattern, **options)

    def cliques(p, algorithm, count_only=False, **thresholds):
        settings = protocols.ExpanderSettings(**thresholds) if thresholds else None
        options = {"algorithm": algorithm, "settings": settings, "count_only": count_only}
        return partial(protocols.list_cliques, graph, p, **options)

    def program(function, *args, **options):
        return partial(netsim.simulate, graph, function, *args, **options)

    return {
        "near-clique": near_cliques(versions=2, sample_size=3),
        "near-clique-grown": near_cliques(versions=2, sample_size=3, grow=True),
        "near-clique-refined": near_cliques(versions=2, sample_size=3, refine=True),
        "near-clique-all-subsets": near_cliques(versions=1, sample_size=4, all_subsets=True),
        "near-clique-time-limit": near_cliques(versions=2, sample_size=3, time_limit=30),
        "near-clique-samples": near_cliques(samples=[{"v0", "v1", "v2"}], neighbor_sample=3),
        "shingles": near_cliques(algorithm="shingles"),
        "neighbors": near_cliques(algorithm="neighbors"),
        "representative": detect("C5", algorithm="representative"),
        "representative-stopped": detect("C4", stop_early=True),
        "representative-directed": detect("C3", arrows),
        "color-coding-cycle": detect("C4", algorithm="color-coding"),
        "color-coding-tree": detect("0-1,1-2,1-3", algorithm="color-coding"),
        "color-coding-diamond": detect("diamond", arrows, algorithm="color-coding"),
        "directed-diamond": detect("diamond", arrows, algorithm="directed-diamond"),
        "clique": detect("K4", algorithm="clique"),
        "clique-guessing": detect("K4", algorithm="clique", m="guess", trials=1),
        "triangle": detect("K3", algorithm="triangle"),
        "bounded-degree": detect("K4", algorithm="bounded-degree"),
        "behrend": detect("K5", k5, algorithm="behrend"),
        "behrend-markers": detect("K5", k5, algorithm="behrend", markers=range(5)),
        "behrend-layers": detect("K5", k5, algorithm="behrend", layers={v: v for v in k5}),
        "neighborhood": cliques(4, "neighborhood"),
        "neighborhood-counting": cliques(3, "neighborhood", count_only=True),
        "balanced": cliques(4, "balanced"),
        "bitmap": cliques(4, "bitmap"),
        "congested-clique": cliques(4, "congested-clique"),
        "expander": cliques(5, "expander", low_degree=0.5),
        "expander-triangles": cliques(3, "expander", low_degree=0.5),
        "expander-three-parts": cliques(4, "expander", low_degree=0.5),
        "decompose": partial(protocols.decompose, graph),
        "routing": program(routing),
        "bfs": program(textbook.bfs, 3),
        "bfs-delayed": program(textbook.bfs, 3, faults=netsim.Faults(delay=2)),
        "shortest-paths": program(textbook.shortest_paths, 3),
        "mst": program(textbook.mst),
        "mst-narrow": program(textbook.mst, bandwidth=12, queue_size=1),
        "mis": program(textbook.mis),
        "coloring": program(textbook.coloring),
        "leader": program(textbook.leader),
        "building-blocks": program(building_blocks),
    }


SMALL = runs_on(dense_core(), random_graph(7, 0.5, seed=2, kind=nx.DiGraph))
"""The runs whose traces are stored."""
LARGER = runs_on(two_communities(), random_graph(30, 0.15, seed=2, kind=nx.DiGraph))
SIZES = {"small": SMALL, "larger": LARGER}
SEED = 1


def counts(metrics):
    """Return "rounds messages bits" of the whole run, and of each phase."""
    parts = {"total": metrics, **{f"phase {name}": part for name, part in metrics.phases.items()}}
    return {name: f"{part.rounds} {part.messages} {part.bits}" for name, part in parts.items()}
