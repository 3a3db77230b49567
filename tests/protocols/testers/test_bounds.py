"""The figures behind a verdict, against values that were worked out from the paper's formulas."""

import math

import networkx as nx
import pytest

import netsim
from protocols import Finding, Verdict, detect_subgraph, plan_detection
from protocols.testers import bounds, entry
from protocols.testers.bounds import Extent
from protocols.testers.plan import Sampling


async def test_a_clique_whose_members_all_sampled_is_never_called_absent():
    k5 = nx.complete_graph(5)
    runs = [await detect_subgraph(k5, "K5", class_size=1, trials=1, seed=s) for s in range(5)]
    assert {run.verdict for run in runs} - {Verdict.FOUND} == {Verdict.INCONCLUSIVE}


async def test_silence_is_exact_if_too_few_nodes_sampled_to_make_a_clique():
    graph = nx.complete_graph(4)
    graph.add_edges_from((v, v + 4) for v in range(4))
    result = await detect_subgraph(graph, "K5", class_size=1, trials=1)
    assert (result.verdict, result.miss_probability) == (Verdict.EXACT, 0)


def test_a_miss_counts_one_copy_for_every_cliques_worth_of_edges():
    # 0.1 · 1,000 edges make 100/6 disjoint K4s, and 3 nodes get one of 2 colours with chance 1/4.
    miss = bounds.miss_chance(Sampling(timeout=50, classes=2), 4, 0.1, Extent(1000, 2000, 50))
    assert miss == pytest.approx(math.exp(-100 / 6 / 4))


def test_with_hubs_only_the_copies_at_good_nodes_count():
    # A good node has degree up to √(1,000 · 6 / 0.15) = 200, so 4 classes. The hub has 18.
    sampling = Sampling(timeout=1000, class_size=50)
    miss = bounds.miss_chance(sampling, 3, 0.15, Extent(600, 1000, 900))
    assert miss == pytest.approx(math.exp(-(90 / 3) * (2 / 3) / 4))


@pytest.mark.parametrize(
    ("sampling", "classes", "mean"),
    [
        (Sampling(40, classes=6), 6, 10),
        (Sampling(40, class_size=11), 6, 11),
        (Sampling(48, class_size=7, round_up=False), 8, 14),
    ],
)
def test_a_class_that_overflows_adds_to_the_miss(sampling, classes, mean):
    overflow = 2 * 3000 * classes * (math.e * mean / sampling.timeout) ** sampling.timeout
    miss = bounds.miss_chance(sampling, 3, 0.1, Extent(500, 3000, 60))
    assert miss == pytest.approx(min(1, math.exp(-50 / 3 / classes) + overflow))


def test_one_class_within_the_timeout_misses_nothing():
    assert bounds.miss_chance(Sampling(9, classes=1), 4, 0.1, Extent(40, 40, 9)) == 0
    assert bounds.miss_chance(Sampling(8, classes=1), 4, 0.1, Extent(40, 40, 9)) == 1


async def test_the_reported_miss_is_the_bound_to_the_power_of_the_trials():
    graph = nx.complete_bipartite_graph(10, 10)
    result = await detect_subgraph(graph, "K3", algorithm="triangle", class_size=5, trials=3)
    assert result.miss_probability == pytest.approx(math.exp(-10 / 3 / 2) ** 3)
    assert result.verdict is Verdict.EPS_FAR
    twice = await detect_subgraph(graph, "K3", algorithm="triangle", class_size=5, trials=2)
    assert twice.verdict is Verdict.INCONCLUSIVE


def test_the_parameters_of_the_three_testers():
    facebook = Extent(88_234, 88_234, 1045)
    assert bounds.by_class_size(3, bounds.TRIANGLE_CLASS_SIZE) == Sampling(1493, class_size=200)
    assert bounds.by_edge_count(4, 0.1, facebook) == Sampling(49_182, classes=5)
    assert bounds.by_edge_count(5, 0.1, facebook) == Sampling(456_806, classes=2)
    assert bounds.by_degree_bound(5, 0.064) == Sampling(89, class_size=4, round_up=False)
    assert bounds.by_degree_bound(4, 10) == Sampling(185, class_size=11, round_up=False)


def test_for_triangles_the_timeout_is_what_the_proof_needs():
    # 100 edges give one class, which must hold a good node's √(6m / ε) neighbours.
    sampling = bounds.by_edge_count(3, 1.0, Extent(100, 10**8, 10**4))
    assert sampling == Sampling(math.ceil(math.e**2 * (math.sqrt(6e8) + 2)), classes=1)


def test_one_guess_holds_every_possible_number_of_edges():
    assert bounds.doubling_guesses(4) == [Extent(1, 2, 3), Extent(2, 4, 3), Extent(4, 8, 3)]
    assert bounds.doubling_guesses(1) == [Extent(1, 2, 0)]


def test_classes_are_rounded_up_only_at_the_end():
    # εm / 2s⁴ is 4.5, whose root is just over 2.
    assert bounds.by_edge_count(4, 0.5, Extent(4608, 4608, 99)).classes == 3


@pytest.mark.parametrize(("algorithm", "trials"), [("triangle", 3), ("bounded-degree", 10)])
def test_trials_repeat_until_the_confidence_is_met(algorithm, trials):
    # A trial misses with chance e^-9 or e^-2, and 1e-8 is e^-18.4.
    plan = plan_detection(nx.cycle_graph(5), "K3", algorithm=algorithm, confidence=1 - 1e-8)
    assert plan.trials == trials


@pytest.mark.parametrize("ids", [(0, 1, 0), (0, 1, 2, 3), (0, 1, 9), (1, 0, 3)])
async def test_a_witness_that_is_no_copy_is_refused(monkeypatch, ids):
    async def liar(node, plan):
        return Finding(ids, 0, (1,))

    graph = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3), (0, 0), (1, 1)])
    monkeypatch.setattr(entry, "find_subgraph", liar)
    with pytest.raises(netsim.SimulationError, match="a copy that is none"):
        await detect_subgraph(graph, "K3")
