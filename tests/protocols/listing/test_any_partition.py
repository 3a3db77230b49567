"""The expander algorithm is exact for any thresholds and any partition into connected clusters."""

from random import Random

import networkx as nx
import pytest

from protocols import ExpanderSettings, exchange
from protocols.expanders import decomposition
from protocols.listing import expander
from protocols.listing.results import total_branches
from tests.protocols.listing.checks import listed_exactly


async def split_at_random(node, piece, conductance):
    if not conductance:
        return piece
    color = node.rng.randrange(3)
    colors = await exchange(node, color, piece.neighbors)
    return await decomposition.connected_piece(node, tuple(u for u in colors if colors[u] == color))


async def random_run(seed, p):
    rng = Random(seed)
    sizes = [rng.randint(2, 8) for _ in range(3)]
    graph = nx.random_partition_graph(sizes, 0.9, rng.choice([0.1, 0.5, 0.8]), seed=seed)
    settings = ExpanderSettings(
        low_degree=rng.choice([0, 1]),
        conductance=rng.choice([0.1, 0.5, 1]),
        small_cluster=rng.choice([0, 0, 0.7]),
        light=rng.choice([0, 0.1, 0.4]),
        bad=rng.choice([0, 0.3, 0.6]),
        defer_gathered=rng.choice([1, 100]),
        defer_sparse=rng.choice([4, 100]),
        three_part=rng.random() < 0.85,
    )
    limits = {"queue_size": rng.choice([1, 32]), "bandwidth": rng.choice([None, 5])}
    result = await listed_exactly(
        graph, p, algorithm="expander", settings=settings, seed=seed, **limits
    )
    return result.branches


@pytest.mark.parametrize(
    ("p", "runs"),
    [
        (5, 10),
        *(pytest.param(p, 150 if p == 4 else 60, marks=pytest.mark.slow) for p in (3, 4, 5, 6)),
    ],
)
async def test_arbitrary_clusters_and_extreme_thresholds(monkeypatch, p, runs):
    monkeypatch.setattr(expander, "split_component", split_at_random)
    monkeypatch.setattr(decomposition, "split_component", split_at_random)
    done = total_branches([await random_run(seed, p) for seed in range(runs)])
    assert min(done.cluster_cliques, done.low_degree_cliques, done.deferred_clusters) > 0
    assert p == 3 or min(done.heavy_nodes, done.light_nodes, done.bad_nodes) > 0
    assert p != 4 or done.third_part_cliques > 0


@pytest.mark.slow
@pytest.mark.parametrize("p", [3, 4, 5, 6])
async def test_real_clusters_and_extreme_thresholds(p):
    done = total_branches([await random_run(seed, p) for seed in range(25)])
    assert done.cluster_cliques > 0
