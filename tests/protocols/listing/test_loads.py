"""The loads that Lemma 3.1 and Theorem 3.2 bound, and the rounds of the baselines."""

from collections import Counter, defaultdict
from itertools import product
from math import ceil, comb
from random import Random

import networkx as nx
import numpy as np
import pytest

import netsim
from protocols import find_cluster, list_cliques, route
from protocols.listing import sparsity_aware
from protocols.listing.lister import Lister
from protocols.listing.sparsity_aware import Load, edge_table, list_in_cluster, total_load
from protocols.listing.tasks import Partition, random_coefficients
from tests.protocols.listing.checks import brute_force


def random_parts(n, parts, seed, names):
    return Partition(n, 3, range(3, 4), parts, 0, random_coefficients(n, Random(seed))).part_of(
        names
    )


@pytest.mark.parametrize(
    "names", [np.arange(600), np.arange(0, 1200, 2), np.arange(600) ** 2 % 1201]
)
def test_no_part_holds_twice_the_mean(names):
    # For independent parts the chance is 1e-10 a draw. An affine hash fails in about 1%.
    names = np.unique(names)
    fullest = max(np.bincount(random_parts(1201, 12, seed, names)).max() for seed in range(500))
    assert fullest < 2 * len(names) / 12


def test_the_parts_of_nodes_in_arithmetic_progression_are_independent():
    draws = Counter(tuple(random_parts(200, 2, seed, np.arange(4))) for seed in range(3200))
    assert len(draws) == 16
    assert 150 < min(draws.values()) <= max(draws.values()) < 250


def test_edges_between_two_parts_stay_within_lemma_3_1():
    edges = np.array(nx.gnp_random_graph(300, 0.3, seed=1).edges)
    for seed in range(20):
        ends = np.sort(random_parts(300, 6, seed, edges), axis=1)
        # The lemma allows 24 m/a², and the mean is 2 m/a².
        assert np.bincount(ends @ (6, 1)).max() <= 5 * len(edges) / 6**2


STRONG, WEAK, OUTSIDE = range(40), range(40, 60), range(60, 120)


@pytest.fixture
async def lopsided(monkeypatch):
    """A cluster with 20 members of degree 3, of which one holds all of E′. Gives what happened."""
    graph = nx.gnp_random_graph(40, 0.8, seed=1)
    graph.add_edges_from((v, (3 * v + i) % 40) for v, i in product(WEAK, range(3)))
    inside = graph.copy()
    far = [(u + 60, v + 60) for u, v in nx.gnp_random_graph(60, 0.5, seed=2).edges]
    graph.add_edges_from(far)
    graph.add_edges_from((v, 60 + (v + i) % 60) for v, i in product(range(60), range(4)))
    routed = defaultdict(list)

    async def watched_route(node, routes, records):
        arrived = await route(node, routes, records)
        routed[node.id].append((records, arrived))
        return arrived

    async def program(node):
        n, me = node.n, node.id
        if me in OUTSIDE:
            return 0
        cluster = await find_cluster(node, 0, inside[me])
        own = [(me, u + n * (u in OUTSIDE), 0) for u in node.neighbors if u < me or u in OUTSIDE]
        gathered = [(u + n, v + n, 0) for u, v in far] if me == WEAK[0] else []
        load = await total_load(node, cluster, Load(len(inside[me]), 4, len(gathered), 0))
        edges = edge_table(own), edge_table(gathered)
        return await list_in_cluster(Lister(node, 4, False), cluster, load, range(2, 5), *edges)

    monkeypatch.setattr(sparsity_aware, "route", watched_route)
    count = sum((await netsim.simulate(graph, program)).outputs.values())
    assert count == sum(clique[1] not in OUTSIDE for clique in brute_force(graph, 4))
    return inside, len(far), routed


def test_the_loads_of_theorem_3_2(lopsided):
    inside, gathered, routed = lopsided
    strength = sum(inside.degree(v) for v in STRONG)
    records = sum(len(listing[0]) for _, listing in routed.values())
    delegates = defaultdict(set)
    for v, ((_, taken_over), (sent, received)) in routed.items():
        if v in WEAK:  # It hands everything over, and neither sends nor receives in the listing.
            assert len(taken_over) == len(sent) == len(received) == 0
            continue
        share = inside.degree(v) / strength
        slots = ceil(share * len(inside))
        reshuffled = taken_over[:, 1] >= 120
        assert 0 < reshuffled.sum() <= slots * ceil(gathered / len(inside))
        weak_ones = set(taken_over[~reshuffled, 1].tolist())
        assert len(weak_ones) <= ceil(slots * len(WEAK) / len(inside))
        for weak in weak_ones:
            delegates[weak].add(v)
        # Without the reshuffling, one member of degree 3 would send a fifth of all records.
        assert len(sent) <= 2.5 * share * records
        assert len(received) <= 4 * share * records
    assert {v: len(them) for v, them in delegates.items()} == dict.fromkeys(WEAK, 1)


@pytest.mark.parametrize(
    ("algorithm", "rounds"), [("neighborhood", 10), ("balanced", 5), ("bitmap", 2)]
)
async def test_rounds_of_the_baselines_on_a_complete_graph(algorithm, rounds):
    result = await list_cliques(nx.complete_graph(80), 3, algorithm=algorithm, count_only=True)
    assert (result.count, result.metrics.rounds) == (comb(80, 3), rounds)


@pytest.mark.slow
@pytest.mark.parametrize(("algorithm", "most"), [("balanced", 39), ("bitmap", 8), ("expander", 50)])
async def test_rounds_on_the_complete_graph_of_620_nodes(algorithm, most):
    result = await list_cliques(nx.complete_graph(620), 3, algorithm=algorithm, count_only=True)
    assert result.count == comb(620, 3)
    assert result.metrics.rounds <= most
