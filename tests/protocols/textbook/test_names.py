"""The textbook algorithms under other ids, ports, directions and the prefix rule."""

from contextlib import suppress
from itertools import permutations
from random import Random

import networkx as nx
import pytest

import netsim
from protocols import textbook
from tests.protocols.naming import NAMINGS
from tests.protocols.textbook.answers import CHECKS, every_algorithm
from tests.protocols.textbook.test_textbook import (
    WEIGHTS,
    WITH_SOURCE,
    random_graph,
    run_and_check,
)

LINKS = [{}, {"queue_size": 1}, {"queue_size": 1, "faults": netsim.Faults(delay=3)}]
with_source = pytest.mark.parametrize("program", WITH_SOURCE)


@every_algorithm
@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize(
    "seeds", [range(6), pytest.param(range(6, 70), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_matches_an_independent_answer(program, naming, seeds):
    for seed in seeds:
        graph = random_graph(seed)
        options = NAMINGS[naming](graph, seed) | Random(seed).choice(LINKS)
        run_and_check(graph, program, seed, **options)


@every_algorithm
def test_every_permutation_of_ids(program):
    paw = nx.Graph(["ab", "bc", "ca", "cd"])
    for seed, ids in enumerate(permutations(range(4))):
        run_and_check(paw, program, seed, ids=dict(zip(paw, ids, strict=True)))


@pytest.mark.parametrize("program", [textbook.mis, textbook.coloring])
def test_symmetry_is_broken_without_ids(program):
    for seed in range(20):
        run_and_check(random_graph(seed), program, seed, ids="anonymous")
        run_and_check(nx.path_graph(2), program, seed, ids="anonymous")  # Draws often tie here.
    for graph in (nx.cycle_graph(512), nx.complete_graph(32)):
        assert run_and_check(graph, program, ids="anonymous").metrics.rounds <= 40


@pytest.mark.parametrize("program", [textbook.leader, textbook.mst, *WITH_SOURCE])
def test_the_others_are_refused_without_ids(program):
    with pytest.raises(netsim.OptionError, match=r"needs nodes that have ids.*: \w+"):
        netsim.run(nx.path_graph(3), program, ids="anonymous")


def test_the_order_of_ids_decides_what_electing_a_leader_on_a_cycle_costs():
    def messages(ids, seed=0):
        return run_and_check(nx.cycle_graph(256), textbook.leader, seed, ids=ids).metrics.messages

    # Hirschberg and Sinclair's algorithm takes 2,552 in order, and about 6,800 when shuffled.
    assert messages("ordered") == 34_047
    assert all(3_000 < messages("shuffled", seed) < 5_000 for seed in range(3))


def random_digraph(seed):
    rng = Random(seed)
    n = rng.randint(1, 16)
    graph = nx.gnp_random_graph(n, rng.choice([1 / n, 2 / n, 0.5]), seed=seed, directed=True)
    for _, _, data in graph.edges(data=True):
        data.update(WEIGHTS[seed % len(WEIGHTS)](rng))
    return graph


@with_source
@pytest.mark.parametrize(
    "seeds", [range(45), pytest.param(range(45, 500), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_directed_paths_match_networkx(program, seeds):
    for seed in seeds:
        graph, rng = random_digraph(seed), Random(seed)
        naming = [lambda graph, seed: {}, *NAMINGS.values()][seed % 9]
        options = naming(graph, seed) | rng.choice(LINKS)
        ids = netsim.node_ids(graph, ids=options.get("ids", "ordered"), seed=seed)
        source = rng.choice([*ids.values()])
        result = netsim.run(graph, program, source, True, seed=seed, **options)
        CHECKS[program](graph, result, source)
        assert result.metrics.unread == 0


def distances(graph, program, *args):
    return [route.distance for route in netsim.run(graph, program, *args).outputs.values()]


def test_each_direction_has_its_own_weight_and_of_parallel_edges_the_lightest():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, 1, 9), (0, 1, 7), (1, 0, 1), (2, 1, 1)])
    assert distances(graph, textbook.shortest_paths, 0, True) == [0, 7, None]
    assert distances(graph, textbook.shortest_paths, 2, True) == [2, 1, 0]
    assert distances(graph, textbook.shortest_paths, 0) == [0, 1, 2]


@with_source
def test_an_undirected_edge_leads_both_ways(program):
    graph = nx.karate_club_graph()
    assert distances(graph, program, 5, True) == distances(graph, program, 5)


def test_a_directed_search_sends_each_distance_once():
    graph = nx.cycle_graph(60, nx.DiGraph)
    search = netsim.run(graph, textbook.bfs, 0, True).metrics.phases["search"]
    assert search.rounds <= 2 * 60 + 30 + 1  # Out, back, and the flood that ends it.
    assert search.messages <= 3 * 2 * 60  # The distance, that it is settled, and the end.


def test_a_negative_weight_is_refused_in_either_direction():
    graph = nx.DiGraph([("a", "b", {"weight": 1}), ("b", "a", {"weight": -1})])
    with pytest.raises(netsim.OptionError, match="weight -1"):
        netsim.run(graph, textbook.shortest_paths, 0, True)


@with_source
@pytest.mark.parametrize("source", [0, 2, 11, True, "a", None, [10]], ids=repr)
def test_a_source_that_is_no_nodes_id_is_an_error_even_in_a_step(program, source):
    async def step(node):
        with suppress(netsim.OptionError):
            return await program(node, source)

    graph, ids = nx.empty_graph("abc"), {"a": 1, "b": 10, "c": 20}
    with pytest.raises(netsim.OptionError, match=r"source must be .*netsim\.node_ids"):
        netsim.run(graph, program, source, ids=ids)
    with pytest.raises(netsim.OptionError, match="source must be"):
        netsim.run(graph, step, ids=ids)


@every_algorithm
@pytest.mark.parametrize("naming", ["shuffled", "odd", "all"])
async def test_every_node_replays(tmp_path, program, naming):
    graph, path = nx.gnp_random_graph(6, 0.4, seed=1, directed=True), tmp_path / "run.jsonl"
    nx.set_edge_attributes(graph, {(u, v): (3 * u + v) % 7 for u, v in graph.edges}, "weight")
    options = NAMINGS[naming](graph, 0)
    args = (netsim.node_ids(graph, ids=options["ids"])[2], True) if program in WITH_SOURCE else ()
    await netsim.simulate(graph, program, *args, trace=path, **options)
    for label in graph:
        assert (await netsim.trace.replay(path, label, program, types=[textbook])).same
