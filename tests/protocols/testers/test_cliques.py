"""The three K_s testers of §6."""

import math
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphs
import netsim
from protocols import Verdict, detect_subgraph, find_subgraph, plan_detection
from protocols.testers import bounds
from protocols.testers.local_clique import clique_through
from protocols.testers.plan import Sampling
from tests.protocols.testers.oracle import assert_copy

TESTERS = [
    {"algorithm": "clique"},
    {"algorithm": "clique", "m": "guess"},
    {"algorithm": "bounded-degree"},
]


def disjoint_cliques(size, count):
    return nx.caveman_graph(count, size)


@pytest.mark.parametrize("tester", TESTERS, ids=str)
@pytest.mark.parametrize("size", [3, 4, 5, 6])
async def test_small_graphs_are_searched_exhaustively(tester, size):
    for seed in range(8):
        graph = nx.gnp_random_graph(16, 0.1 * (seed + 1), seed=seed)
        result = await detect_subgraph(graph, f"K{size}", seed=seed, **tester)
        assert result.found == (max(map(len, nx.find_cliques(graph))) >= size)
        if result.found:
            assert_copy(graph, nx.complete_graph(size), result.witness)
        else:
            assert result.verdict is Verdict.EXACT


@given(st.integers(0, 10**6), st.integers(2, 5), st.integers(0, 9))
def test_the_local_search_equals_brute_force(seed, size, newest):
    graph = nx.gnp_random_graph(10, 0.6, seed=seed)
    rows = [sum(1 << other for other in graph[node]) for node in range(newest + 1)]
    cliques = [
        set(nodes)
        for nodes in combinations(graph, size)
        if newest in nodes[-2:] and all(graph.has_edge(*pair) for pair in combinations(nodes, 2))
    ]
    found = clique_through(rows, newest, size)
    assert set(found) in cliques if cliques else found is None


@pytest.mark.parametrize("tester", TESTERS, ids=str)
async def test_a_clique_with_no_further_neighbors_is_found(tester):
    assert (await detect_subgraph(disjoint_cliques(5, 3), "K5", **tester)).found


async def test_bounded_degree_does_not_scatter_small_neighborhoods():
    graph = disjoint_cliques(5, 1000)
    result = await detect_subgraph(graph, "K5", algorithm="bounded-degree")
    assert result.found
    assert result.parameters == {"alpha": pytest.approx(0.064), "class_size": 4, "timeout": 89}


async def test_bounded_degree_takes_as_long_on_any_graph_with_one_alpha():
    schedules = set()
    for count in (10, 100):
        graph = disjoint_cliques(5, count)
        for eps in (0.1, 0.01):
            result = await detect_subgraph(
                graph, "K5", algorithm="bounded-degree", alpha=64, eps=eps
            )
            schedules.add(result.schedule_rounds)
    assert len(schedules) == 1


async def test_a_false_degree_bound_is_inconclusive():
    graph = nx.complete_bipartite_graph(20, 20)
    result = await detect_subgraph(graph, "K5", algorithm="bounded-degree", alpha=0.001)
    assert result.verdict is Verdict.INCONCLUSIVE


async def test_the_triangle_schedule_ignores_eps():
    runs = [
        await detect_subgraph(nx.complete_graph(4), "triangle", algorithm="triangle", eps=eps)
        for eps in (0.5, 0.001)
    ]
    assert runs[0].schedule_rounds == runs[1].schedule_rounds
    assert runs[0].parameters == {"class_size": 200, "timeout": 1493}


@pytest.mark.parametrize(("size", "classes", "timeout"), [(4, 5, 49_182), (5, 2, 456_806)])
def test_the_parameters_for_the_facebook_graph(size, classes, timeout):
    chosen = bounds.by_edge_count(size, 0.1, bounds.Extent(88_234, 88_234, 1045))
    assert (chosen.classes, chosen.timeout) == (classes, timeout)


@given(st.integers(3, 10**6), st.floats(0, 1), st.floats(0, 1))
def test_one_triangle_trial_is_enough_within_the_theorems_range(n, density, slack):
    m = max(n, int(math.comb(n, 2) ** density))
    least = min(m ** (-1 / 3), n / m)
    chosen, extent = bounds.by_class_size(3, 200), bounds.Extent(m, m, n - 1)
    assert bounds.miss_chance(chosen, 3, least**slack, extent) <= bounds.TRIANGLE_MISS


@given(st.integers(3, 8), st.integers(1, 2000), st.integers(1, 10**9), st.floats(1e-6, 1))
def test_the_bounded_degree_tester_keeps_its_bound(size, degree, m, eps):
    chosen = bounds.by_degree_bound(size, degree ** (size - 2) / (eps * m))
    miss = bounds.miss_chance(chosen, size, eps, bounds.Extent(m, m, degree))
    assert miss <= bounds.BOUNDED_DEGREE_MISS * 1.0001


@pytest.mark.parametrize("m", [None, "guess"])
async def test_sampling_on_a_free_graph_holds_for_far_graphs(m):
    graph = nx.complete_bipartite_graph(25, 25)
    result = await detect_subgraph(graph, "K4", algorithm="clique", eps=1, m=m)
    assert result.verdict is (Verdict.EXACT if m else Verdict.EPS_FAR)
    assert ("m" in result.parameters) == (m is None)


@pytest.mark.parametrize("algorithm", ["triangle", "clique"])
async def test_small_classes_find_a_lone_triangle_at_the_calculated_rate(algorithm):
    # Each corner has 8 neighbours in 4 classes, and sees the triangle with probability 1/4.
    graph = nx.complete_graph(3)
    graph.add_edges_from((leaf % 3, leaf) for leaf in range(3, 21))
    result = await detect_subgraph(
        graph, "K3", algorithm=algorithm, class_size=2, trials=400, stop_early=False
    )
    assert result.successful_trials / 400 == pytest.approx(1 - 0.75**3, abs=0.08)


async def test_a_class_is_cut_off_at_the_timeout():
    graph = nx.complete_graph(12)
    plan = plan_detection(graph, "K5")
    for timeout, found in ((2, False), (3, True)):
        short = replace(plan, samplings=(Sampling(timeout, classes=1),))
        run = await netsim.simulate(graph, find_subgraph, short)
        assert {output.witness is not None for output in run.outputs.values()} == {found}
        assert not any(output.exhaustive for output in run.outputs.values())


async def test_a_narrow_link_takes_one_query_per_neighbor():
    graph = graphs.load("behrend-cliques:s=5,p=29")
    result = await detect_subgraph(graph, "K6", bandwidth=16)
    assert result.verdict is Verdict.EXACT
    assert result.metrics.phases["queries"].rounds == 2 * 16
