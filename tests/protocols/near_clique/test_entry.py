"""The entry point: labels, odd graphs, bad options and faults."""

import networkx as nx
import numpy as np
import pytest

import netsim
from protocols import find_near_cliques
from tests.protocols.near_clique.support import assert_sound, cliques, find, sets

MODES = [{}, {"grow": True}, {"algorithm": "shingles"}, {"algorithm": "neighbors"}]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(1), nx.empty_graph(9)])
def test_a_graph_without_edges_has_no_near_clique(graph, mode):
    assert find(graph, **mode).near_cliques == ()


@pytest.mark.parametrize("mode", MODES)
async def test_results_speak_in_labels_on_a_disconnected_graph(mode):
    graph = cliques("edcba", "xyz")
    graph.add_node("alone")
    result = await find_near_cliques(graph, seed=3, **mode)
    assert [(c.nodes, c.size, c.edges, c.density) for c in result.near_cliques] == [
        (tuple("abcde"), 5, 10, 1.0),
        (tuple("xyz"), 3, 3, 1.0),
    ]


def test_the_seed_fixes_the_run():
    graph = nx.karate_club_graph()
    drawn = find(graph, seed=None)
    assert find(graph, seed=drawn.seed) == drawn
    assert find(graph, seed=1).samples != find(graph, seed=2).samples


def test_the_samples_of_a_run_repeat_it():
    graph = nx.les_miserables_graph()
    first = find(graph, seed=4, sample_size=5)
    again = find(graph, samples=first.samples)
    assert (again.near_cliques, again.metrics) == (first.near_cliques, first.metrics)


@pytest.mark.parametrize(
    ("n", "options", "expected"),
    [(5, {}, 5), (30, {}, 8), (400, {}, 20), (400, {"all_subsets": True}, 8)],
)
def test_the_default_sample_size(n, options, expected):
    result = find(nx.empty_graph(n), versions=50, **options)
    assert result.sample_size == expected
    assert sum(map(len, result.samples)) / 50 == pytest.approx(expected, rel=0.15)


def test_the_links_change_the_cost_and_not_the_answer():
    graph = nx.karate_club_graph()
    usual, narrow = find(graph), find(graph, bandwidth=6, queue_size=1)
    assert narrow.near_cliques == usual.near_cliques
    assert narrow.metrics.max_message_bits == 6
    assert narrow.metrics.rounds > 5 * usual.metrics.rounds
    assert find(graph, model="congested-clique").near_cliques == usual.near_cliques


def test_numpy_numbers_serve_as_options():
    graph = nx.karate_club_graph()
    assert find(graph, eps=np.float64(0.2), versions=np.int64(8)) == find(graph)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"eps": eps}, "eps must be") for eps in (0, 1, -0.1, float("nan"), "0.2", None)),
        ({"sample_size": 0}, "sample_size must be"),
        ({"sample_size": float("inf")}, "sample_size must be"),
        ({"versions": 0}, "versions must be"),
        ({"versions": 2.5}, "versions must be"),
        ({"max_members": 0}, "max_members must be"),
        ({"max_subset_size": True}, "max_subset_size must be"),
        ({"neighbor_sample": -1}, "neighbor_sample must be"),
        ({"time_limit": 0}, "time_limit must be"),
        ({"min_size": 1}, "min_size must be"),
        ({"algorithm": "best"}, "one of dist-near-clique, shingles, neighbors"),
        ({"algorithm": "shingles", "grow": True}, "grow is an option of dist-near-clique"),
        ({"algorithm": "neighbors", "versions": 8}, "versions is an option of dist-near-clique"),
        ({"samples": []}, "one collection of labels for each version"),
        ({"samples": [0, 1]}, "one collection of labels for each version"),
        ({"samples": [{99}]}, "node 99, which is not in the graph"),
        ({"samples": [{0}], "versions": 2}, "samples takes the place of"),
        ({"bandwidth": 5}, "at least 6 bits"),
        ({"bandwidth": 8, "grow": True}, "at least 9 bits"),
        ({"model": "directed-broadcast"}, "both ways"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(netsim.OptionError, match=message):
        find(nx.complete_graph(5), **options)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "faults",
    [
        netsim.Faults(drop=0.002),
        netsim.Faults(drop=0.2),
        netsim.Faults(crashes={3: 1}),
        netsim.Faults(crashes={0: 40}),
        netsim.Faults(outages=[(0, 1, 2, 9)]),
    ],
)
def test_faults_end_in_a_diagnosis_or_a_marked_result(faults, mode):
    graph = cliques(range(6), range(5, 9))
    try:
        result = find(graph, faults=faults, **mode)
    except netsim.SimulationError as error:
        assert any("Faults had struck" in note for note in error.__notes__)
    else:
        assert result.metrics.faulty or sets(result) == sets(find(graph, **mode))


@pytest.mark.parametrize("mode", MODES)
def test_delays_alone_change_no_answer(mode):
    graph = nx.karate_club_graph()
    result = find(graph, faults=netsim.Faults(delay=3), **mode)
    assert result.metrics.faulty
    assert_sound(graph, result)
    assert len(sets(result)) == len(sets(find(graph, **mode)))
