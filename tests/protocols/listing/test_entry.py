import tracemalloc
from math import comb

import networkx as nx
import pytest

import netsim
from protocols import (
    ExpanderSettings,
    ListingAlgorithm,
    list_by_expanders,
    list_by_neighborhood,
    list_by_partition,
    list_cliques,
)
from tests.protocols.listing.checks import brute_force, listed_exactly

every_algorithm = pytest.mark.parametrize("algorithm", [name.value for name in ListingAlgorithm])

DENSE = nx.gnp_random_graph(18, 0.75, seed=1)  # Dense enough for the expander to form a cluster.
GRAPHS = {
    "no nodes": nx.empty_graph(0),
    "one node": nx.empty_graph(1),
    "no edges": nx.empty_graph(7),
    "star": nx.star_graph(12),
    "complete": nx.complete_graph(9),
    "multipartite": nx.complete_multipartite_graph(3, 3, 3, 3, 3),
    "barbell": nx.barbell_graph(8, 2),
    "karate": nx.karate_club_graph(),
    "dense": DENSE,
    "disconnected": nx.disjoint_union_all([DENSE, nx.empty_graph(2), nx.complete_graph(6)]),
}


@every_algorithm
@pytest.mark.parametrize("p", [3, 4, 5, 6])
async def test_each_clique_is_listed_once(algorithm, p):
    for graph in GRAPHS.values():
        await listed_exactly(graph, p, algorithm=algorithm)


@pytest.mark.slow
@every_algorithm
@pytest.mark.parametrize("p", [3, 4, 5, 6])
async def test_each_clique_is_listed_once_in_random_graphs(algorithm, p):
    for seed, (n, density) in enumerate([(40, 0.7), (70, 0.5), (100, 0.3), (150, 0.04)]):
        graph = nx.gnp_random_graph(n, density, seed=seed)
        await listed_exactly(graph, p, algorithm=algorithm, seed=seed)


def test_brute_force_agrees_with_networkx():
    theirs = sorted(tuple(sorted(c)) for c in nx.enumerate_all_cliques(DENSE) if len(c) == 5)
    assert brute_force(DENSE, 5) == tuple(theirs) != ()


@every_algorithm
@pytest.mark.parametrize("limits", [{"queue_size": 1}, {"bandwidth": 1}, {"bandwidth": 10_000}])
async def test_any_bandwidth_and_queue_size_will_do(algorithm, limits):
    result = await listed_exactly(DENSE, 4, algorithm=algorithm, **limits)
    assert result.metrics.max_message_bits <= result.metrics.bandwidth


@pytest.mark.parametrize("algorithm", ["neighborhood", "expander", "balanced", "bitmap"])
async def test_the_local_model_will_do(algorithm):
    await listed_exactly(DENSE, 4, algorithm=algorithm, model="local")


@every_algorithm
async def test_counting_and_streaming_cost_what_listing_does(algorithm):
    streamed = []
    kept = await list_cliques(DENSE, 4, algorithm=algorithm)
    counted = await list_cliques(DENSE, 4, algorithm=algorithm, count_only=True)
    passed = await list_cliques(DENSE, 4, algorithm=algorithm, on_clique=streamed.append)
    assert counted.cliques is passed.cliques is None
    assert tuple(sorted(streamed)) == kept.cliques
    assert counted.count == passed.count == kept.count
    assert counted.metrics == passed.metrics == kept.metrics
    assert kept.listing_rounds == kept.metrics.phases["listing"].rounds > 0


async def test_memory_does_not_grow_with_the_number_of_cliques():
    tracemalloc.start()
    try:
        result = await list_cliques(nx.complete_graph(50), 6, count_only=True)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.count == comb(50, 6)
    assert peak < result.count / 2  # Less than half a byte for each.


@pytest.mark.slow
@every_algorithm
async def test_memory_does_not_grow_while_cliques_are_streamed(algorithm):
    await list_cliques(DENSE, 4, algorithm=algorithm)  # Imports happen here.
    tracemalloc.start()
    try:
        result = await list_cliques(nx.complete_graph(32), 7, algorithm=algorithm, on_clique=len)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.count == comb(32, 7)
    assert peak < 7 * result.count  # Less than a byte for each id that was passed on.


async def test_on_emit_cannot_change_the_cliques_that_are_kept():
    with pytest.raises(ValueError, match="read-only"):
        await list_cliques(DENSE, 3, on_emit=lambda label, batch: batch.fill(0))


@pytest.mark.parametrize("program", [list_by_neighborhood, list_by_expanders, list_by_partition])
@pytest.mark.parametrize("p", [0, 2, 3.0])
async def test_the_node_programs_refuse_a_bad_size_too(program, p):
    with pytest.raises(netsim.OptionError, match="3 or more"):
        await netsim.simulate(DENSE, program, p, model="congested-clique")


@every_algorithm
@pytest.mark.parametrize(("p", "count"), [(19, 20), (20, 1), (21, 0), (10**9, 0)])
async def test_cliques_can_be_as_large_as_the_graph(algorithm, p, count):
    assert (await list_cliques(nx.complete_graph(20), p, algorithm=algorithm)).count == count


@every_algorithm
@pytest.mark.parametrize("name", [lambda v: f"node {v:02}", lambda v: (v // 3, v % 3)])
async def test_cliques_come_in_the_graphs_labels(algorithm, name):
    await listed_exactly(nx.relabel_nodes(DENSE, name), 5, algorithm=algorithm)


async def test_directions_loops_and_parallel_edges_are_ignored():
    graph = nx.MultiDiGraph([(0, 1), (1, 0), (1, 2), (1, 2), (0, 2), (2, 2)])
    assert (await list_cliques(graph, 3)).cliques == ((0, 1, 2),)


async def test_neighborhood_exchange_does_not_pay_for_a_hub():
    result = await list_cliques(nx.wheel_graph(500), 3)
    assert (result.count, result.metrics.rounds) == (499, 2)


async def test_the_expander_algorithm_does_not_pay_for_the_diameter_of_a_sparse_graph():
    result = await list_cliques(nx.path_graph(500), 4, algorithm="expander")
    assert result.metrics.rounds == 3


async def test_the_congested_clique_uses_only_the_links_that_it_needs():
    graph = nx.empty_graph(1000)
    nx.add_cycle(graph, [5, 500, 995])
    result = await listed_exactly(graph, 3, algorithm="congested-clique")
    assert result.metrics.messages < 5 * 1000


async def test_a_node_program_can_be_composed():
    async def triangles_then_k4(node):
        return [(await list_by_neighborhood(node, p)).count for p in (3, 4)]

    result = await netsim.simulate(nx.complete_graph(6), triangles_then_k4, queue_size=1)
    assert [*map(sum, zip(*result.outputs.values(), strict=True))] == [20, 15]


async def test_the_seed_fixes_the_run():
    runs = [await list_cliques(DENSE, 4, algorithm="expander", seed=seed) for seed in (1, 1, 2)]
    assert runs[0] == runs[1]
    assert runs[0].metrics != runs[2].metrics


@every_algorithm
@pytest.mark.parametrize(
    "faults",
    [netsim.Faults(drop=0.002), netsim.Faults(drop=0.3), netsim.Faults(crashes={3: 1})],
)
async def test_faults_end_in_a_diagnosis_or_a_marked_result(algorithm, faults):
    for seed in range(2):
        try:
            result = await list_cliques(DENSE, 4, algorithm=algorithm, faults=faults, seed=seed)
        except netsim.SimulationError as error:
            assert "Faults had struck" in "".join(error.__notes__)
        else:
            assert result.metrics.faulty or result.cliques == brute_force(DENSE, 4)


@pytest.mark.parametrize("algorithm", ["neighborhood", "expander", "balanced", "bitmap"])
async def test_late_messages_change_nothing(algorithm):
    result = await listed_exactly(DENSE, 4, algorithm=algorithm, faults=netsim.Faults(delay=3))
    assert result.metrics.faulty


async def _async_callback(clique):
    pass


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"p": 2}, "p must be"),
        ({"p": 3.5}, "p must be"),
        ({"algorithm": "fast"}, "neighborhood, expander, congested-clique"),
        ({"settings": ExpanderSettings()}, "belong to the expander"),
        ({"algorithm": "expander", "settings": {"light": 1}}, "ExpanderSettings"),
        ({"count_only": True, "on_clique": print}, "one of the two"),
        ({"on_clique": _async_callback}, "not async"),
        ({"on_clique": lambda clique: _async_callback(clique)}, "nothing would await"),
        ({"algorithm": "congested-clique", "model": "congest"}, "congested-clique model"),
        ({"model": "directed-broadcast"}, "two-way"),
        ({"stop_when": bool}, "part of the answer"),
    ],
)
async def test_bad_options_are_refused(arguments, complaint):
    with pytest.raises(netsim.OptionError, match=complaint):
        await list_cliques(DENSE, **{"p": 3, **arguments})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("low_degree", -1),
        ("light", float("nan")),
        ("bad", "1"),
        ("conductance", 1.5),
        ("defer_sparse", 0),
        ("three_part", None),
    ],
)
def test_bad_thresholds_are_refused(name, value):
    with pytest.raises(netsim.OptionError, match=name):
        ExpanderSettings(**{name: value})
