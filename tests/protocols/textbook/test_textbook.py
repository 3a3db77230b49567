import dataclasses
import math
from fractions import Fraction
from random import Random

import networkx as nx
import numpy as np
import pytest

import graphs
import netsim
from protocols import textbook
from tests.protocols.textbook.answers import CHECKS, every_algorithm

WEIGHTS = [
    lambda rng: {},
    lambda rng: {"weight": rng.randint(1, 1000)},
    lambda rng: {"weight": rng.randint(0, 2)},
    lambda rng: {"weight": rng.random()},
    lambda rng: {"weight": rng.choice([0.0, 0.1, 0.2, 0.3, 1e-20, 1e20, 1, 2**80])},
    lambda rng: rng.choice([{}, {"weight": 0}, {"weight": 2.5}]),
]
WITH_SOURCE = (textbook.bfs, textbook.shortest_paths)

pytestmark = pytest.mark.filterwarnings("ignore::graphs.GraphWarning")


def random_graph(seed):
    """A graph of up to 24 nodes, often disconnected, with one of the kinds of weights."""
    rng = Random(seed)
    n = rng.randint(1, 24)
    graph = nx.gnp_random_graph(n, rng.choice([1.2 / n, 3 / n, 0.5]), seed=seed)
    for _, _, data in graph.edges(data=True):
        data.update(WEIGHTS[seed % len(WEIGHTS)](rng))
    return nx.relabel_nodes(graph, lambda v: f"v{v}") if rng.random() < 0.3 else graph


def run_and_check(graph, program, seed=0, **options):
    ids = [*netsim.node_ids(graph, ids=options.get("ids", "ordered"), seed=seed).values()]
    args = (ids[seed % len(graph)],) if program in WITH_SOURCE and graph else ()
    result = netsim.run(graph, program, *args, seed=seed, **options)
    assert result.outputs.keys() == set(graph)
    CHECKS[program](graph, result, *args)
    assert result.metrics.unread == 0
    return result


@every_algorithm
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"queue_size": 1},
        {"bandwidth": 3, "queue_size": 2},
        {"faults": netsim.Faults(delay=4), "queue_size": 1},
    ],
    ids=["default", "strict", "narrow", "delayed"],
)
def test_matches_an_independent_answer_on_random_graphs(program, options):
    for seed in range(18):
        run_and_check(random_graph(seed), program, seed, **options)


@pytest.mark.slow
@every_algorithm
def test_matches_under_random_options(program):
    for seed in range(100, 700):
        rng = Random(seed)
        run_and_check(
            random_graph(seed),
            program,
            seed,
            queue_size=rng.choice([1, 2, 32]),
            bandwidth=rng.choice([1, 7, 64, 200]),
            faults=netsim.Faults(delay=rng.choice([0, 0, 1, 9])),
        )


@every_algorithm
def test_degenerate_graphs_and_other_models(program):
    for graph in (nx.empty_graph(0), nx.empty_graph(1), nx.empty_graph(4), nx.path_graph(2)):
        run_and_check(graph, program)
    for model in ("local", "congested-clique"):
        run_and_check(nx.karate_club_graph(), program, 5, model=model)


@every_algorithm
def test_real_files(program, real_graphs):
    for name in ("asoiaf-book1-edges.csv", "Cogentco.graphml"):
        run_and_check(graphs.load(real_graphs / name), program, 7)


@pytest.mark.slow
@every_algorithm
def test_every_real_file_of_up_to_10_000_nodes(program, real_graphs, expected):
    for name, facts in expected.items():
        if facts["nodes"] <= 10_000:
            run_and_check(graphs.load(real_graphs / name), program, 7)


@pytest.mark.parametrize("queue_size", [1, 32])
def test_algorithms_can_follow_one_another_on_one_channel(queue_size):
    async def all_of_them(node):
        return [await program(node) for program in [*CHECKS, *reversed(CHECKS)]]

    for seed in range(6):
        graph = random_graph(seed)
        result = netsim.run(graph, all_of_them, queue_size=queue_size)
        for step, program in enumerate([*CHECKS, *reversed(CHECKS)]):
            outputs = {label: steps[step] for label, steps in result.outputs.items()}
            CHECKS[program](graph, dataclasses.replace(result, outputs=outputs))


@every_algorithm
def test_lost_messages_and_crashes_end_in_a_diagnosis_or_a_marked_result(program):
    for seed in range(8):
        faults = netsim.Faults(drop=0.05) if seed % 2 else netsim.Faults(crashes={seed: 1})
        try:
            result = netsim.run(nx.karate_club_graph(), program, seed=seed, faults=faults)
        except Exception as error:
            assert not isinstance(error, netsim.RoundLimitError)
            assert any("Faults had struck" in note for note in error.__notes__)
        else:
            assert result.metrics.faulty


@pytest.mark.parametrize("program", [textbook.mis, textbook.coloring])
def test_symmetry_breaking_takes_logarithmic_rounds_on_a_sorted_path(program):
    assert run_and_check(nx.path_graph(1024), program).metrics.rounds <= 3 * 10


@pytest.mark.parametrize("program", [textbook.leader, *WITH_SOURCE])
def test_rounds_follow_the_diameter_and_not_n(program):
    graph = nx.disjoint_union(nx.star_graph(300), nx.star_graph(300))
    assert run_and_check(graph, program, 7).metrics.rounds <= 20


def test_mst_sends_m_log_n_messages():
    graph = nx.path_graph(256)
    for v in range(1, 256):
        graph.edges[v - 1, v]["weight"] = v & -v  # Fragments merge in pairs, eight times.
    assert run_and_check(graph, textbook.mst).metrics.messages <= 12 * 255 * 8


def test_shortest_paths_prefers_many_light_edges_to_one_heavy_edge():
    graph = nx.complete_graph(12)
    for u, v, data in graph.edges(data=True):
        data["weight"] = (u - v) ** 2
    assert run_and_check(graph, textbook.shortest_paths).outputs[11] == textbook.Route(11, 10)


def test_relaxing_takes_a_few_rounds_for_each_edge_of_the_longest_route():
    graph, rng = nx.grid_2d_graph(12, 12), Random(0)
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.randint(1, 1000)
    result = run_and_check(graph, textbook.shortest_paths)
    longest = max(map(len, nx.single_source_dijkstra_path(graph, (0, 0)).values()))
    assert result.metrics.phases["relax"].rounds <= 3 * longest + 3


def test_mst_accepts_negative_and_numpy_weights():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, np.int8(-3)), (1, 2, np.float32(0.5)), (0, 2, -1.5)])
    assert run_and_check(graph, textbook.mst).outputs == {0: (1, 2), 1: (0,), 2: (0,)}


def test_distances_do_not_overflow_a_small_numpy_type():
    graph = nx.path_graph(4)
    nx.set_edge_attributes(graph, np.int8(100), "weight")
    assert netsim.run(graph, textbook.shortest_paths).outputs[3].distance == 300


@pytest.mark.parametrize("program", [textbook.mst, textbook.shortest_paths])
@pytest.mark.parametrize("weight", ["3", None, math.nan, math.inf, Fraction(1, 3)], ids=repr)
def test_refuses_weights_that_are_not_finite_numbers(program, weight):
    with pytest.raises(netsim.OptionError, match=r"ids 0 and 1 .* finite ints or floats"):
        netsim.run(nx.Graph([(0, 1, {"weight": weight})]), program)


def test_shortest_paths_refuses_negative_weights():
    with pytest.raises(netsim.OptionError, match=r"weight -2: .* 0 or more"):
        netsim.run(nx.Graph([(0, 1, {"weight": -2})]), textbook.shortest_paths)


@pytest.mark.parametrize("program", WITH_SOURCE)
@pytest.mark.parametrize("source", [-1, 3, "a"])
def test_refuses_a_source_that_is_not_an_id(program, source):
    with pytest.raises(netsim.OptionError, match=r"an id from 0 to 2.*node_labels"):
        netsim.run(nx.path_graph("abc"), program, source)


def test_rounding_a_large_int_distance_does_not_turn_parents_into_a_cycle():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 2**60 + 1), (1, 2, 0.0)])
    routes = netsim.run(graph, textbook.shortest_paths).outputs
    assert routes[1] == textbook.Route(2**60 + 1, 0)
    assert routes[2] == textbook.Route(2**60 + 1, 1)
