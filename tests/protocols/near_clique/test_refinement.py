"""The refinement stage: its seeds, its peeling, and how large its sets get."""

import random
from fractions import Fraction
from statistics import median

import networkx as nx
import pytest
from hypothesis import given, settings

import graphs
import netsim
from protocols import spanning_tree
from protocols.near_clique.peeling import Pool, peel
from tests.protocols.near_clique import reference
from tests.protocols.near_clique.central import largest_near_clique
from tests.protocols.near_clique.support import (
    assert_sound,
    cliques,
    epsilons,
    find,
    links,
    lumpy_graph,
    seeds,
    sets,
)


def largest(result):
    return max(map(len, sets(result)), default=0)


def check_refinement(seed, eps, options):
    graph, min_size = lumpy_graph(seed, most=30), 2 + seed % 4
    options = {"eps": eps, "seed": seed, "versions": 2, "min_size": min_size, **options}
    before, after = find(graph, grow=True, **options), find(graph, refine=True, **options)
    assert_sound(graph, after, eps, min_size)
    assert after.metrics.unread == 0
    assert largest(after) >= largest(before)


@settings(max_examples=10)
@given(seeds, epsilons, links)
def test_refined_sets_are_sound_and_the_largest_is_no_smaller(seed, eps, options):
    check_refinement(seed, eps, options)


@pytest.mark.slow
@settings(max_examples=100)
@given(seeds, epsilons, links)
def test_many_refined_sets_are_sound(seed, eps, options):
    check_refinement(seed, eps, options)


@pytest.mark.parametrize("seed", range(2))
def test_delays_do_no_harm(seed):
    check_refinement(seed, 0.2, {"faults": netsim.Faults(delay=3)})


def test_a_set_gives_up_its_core_for_a_larger_one_next_to_it():
    lump = nx.complete_multipartite_graph(*[2] * 6)
    graph = nx.compose(lump, cliques(range(20, 27), edges=[(20 + v % 7, v) for v in lump]))
    assert sets(find(graph, samples=[{26}], grow=True)) == {frozenset(range(20, 27))}
    assert sets(find(graph, samples=[{26}], refine=True)) >= {frozenset(lump)}


def test_a_seed_finds_what_no_sample_touches():
    graph = nx.path_graph(30)
    graph.add_edges_from([(20, 22), (21, 23)])
    assert sets(find(graph, samples=[{0}], grow=True)) == set()
    assert sets(find(graph, samples=[{0}], refine=True, min_size=4)) == {frozenset(range(20, 24))}


def test_refine_belongs_to_the_papers_algorithm():
    with pytest.raises(netsim.OptionError, match="refine is an option of dist-near-clique"):
        find(nx.path_graph(3), algorithm="shingles", refine=True)


def test_the_least_bandwidth_that_is_accepted_is_enough():
    graph = cliques(range(8))  # The seed of node 7 has the longest channel name.
    with pytest.raises(netsim.OptionError, match="at least 8 bits"):
        find(graph, refine=True, versions=2, bandwidth=7)
    assert largest(find(graph, refine=True, versions=2, bandwidth=8)) == 8


@settings(max_examples=20)
@given(seeds)
def test_a_step_of_peeling_drops_a_share_of_the_lowest_degrees(seed):
    graph = nx.connected_watts_strogatz_graph(
        40, random.Random(seed).choice([6, 30]), 0.5, seed=seed
    )

    async def program(node):
        tree = await spanning_tree(node)
        pool = Pool(tree.parent, [*tree.children], [], False, [*node.neighbors])
        return await peel(node, pool, least, 0.2), pool.peers is not None

    # The first step drops 20% of a sparse pool, and 3% of one with density above 0.6.
    least = 32 if nx.density(graph) < 0.6 else 39
    steps = netsim.run(graph, program, seed=seed, queue_size=1).outputs
    kept = {v for v, (_, stays) in steps.items() if stays}
    assert len(kept) == least
    assert min(map(graph.degree, kept)) >= max(map(graph.degree, graph.nodes - kept))
    dense = reference.is_near_clique(graph, kept, Fraction(1, 5))
    assert {size for size, _ in steps.values()} == {least if dense else 0}


@pytest.mark.parametrize("name", ["karate", "les-miserables"])
def test_it_matches_the_central_search(name):
    graph = graphs.load(name)
    assert largest(find(graph, refine=True)) == largest_near_clique(graph, starts=10)


BEST = {
    "soc-dolphins.mtx": 7,
    "football.gml": 11,
    "asoiaf-book1-edges.csv": 17,
    "Cogentco.graphml": 4,
    "jazz.net": 37,
    "socfb-Caltech36.mtx": 43,
    "email-Eu-core.txt": 47,
    "as20000102.txt": 19,
}
"""What `central.py` finds."""


@pytest.mark.slow
@pytest.mark.parametrize("name", BEST)
def test_real_graphs_come_within_7_percent_of_the_central_search(real_graphs, name):
    graph = graphs.load(real_graphs / name)
    results = [find(graph, refine=True, seed=s) for s in range(3 if len(graph) < 500 else 1)]
    assert median(map(largest, results)) >= 0.93 * BEST[name]
