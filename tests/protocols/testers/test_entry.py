"""The entry point: patterns, options, and every tester under the engine's options."""

import dataclasses
import itertools

import networkx as nx
import pytest

import netsim
from protocols import Verdict, detect_subgraph, find_subgraph, plan_detection
from protocols.testers.clock import Clock
from protocols.testers.patterns import read_pattern
from tests.protocols.testers.oracle import DIRECTED_DIAMOND, assert_copy

CASES = [
    ("P6", {}),
    ("C6", {}),
    ("W4", {}),
    ("C5", {"algorithm": "color-coding"}),
    ("fork", {"algorithm": "color-coding"}),
    ("paw", {"algorithm": "color-coding"}),
    ("K5", {}),
    ("K5", {"m": "guess"}),
    ("K4", {"algorithm": "bounded-degree"}),
    ("K3", {"algorithm": "triangle", "class_size": 4}),
    ("K3", {"algorithm": "behrend"}),
]
every_tester = pytest.mark.parametrize(("pattern", "own"), CASES, ids=str)
DENSE = nx.relabel_nodes(nx.gnp_random_graph(14, 0.75, seed=3), lambda node: f"node {node}")


@every_tester
@pytest.mark.parametrize(
    "options",
    [{"queue_size": 1}, {"queue_size": 1, "bandwidth": 1}, {"bandwidth": 21}, {"model": "local"}],
    ids=str,
)
async def test_links_change_only_the_cost(pattern, own, options):
    usual = await detect_subgraph(DENSE, pattern, trials=6, stop_early=False, **own)
    result = await detect_subgraph(DENSE, pattern, trials=6, stop_early=False, **own, **options)
    assert result.successful_trials == usual.successful_trials
    if result.found:
        assert_copy(DENSE, read_pattern(pattern, directed=False), result.witness)
    assert result.metrics.unread == 0
    assert result.metrics.rounds <= result.schedule_rounds
    assert result.metrics.rounds == result.schedule_rounds or "timeout" in result.parameters


@pytest.mark.parametrize(("pattern", "own"), CASES[:6], ids=str)
async def test_no_message_outlasts_its_step(pattern, own, monkeypatch):
    def checked(clock, message):
        rounds = next(clock._lengths)
        assert message is None or netsim.bit_size(message) <= rounds
        clock._lengths = itertools.chain([rounds], clock._lengths)
        return step(clock, message)

    step = Clock.step
    monkeypatch.setattr(Clock, "step", checked)
    graph = nx.empty_graph(256)
    graph.add_edges_from(nx.complete_graph(range(226, 256)).edges)
    result = await detect_subgraph(graph, pattern, trials=1, bandwidth=1, **own)
    assert result.metrics.messages > 0


@every_tester
@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(1), nx.empty_graph(4)], ids=len)
async def test_graphs_without_edges(pattern, own, graph):
    assert not (await detect_subgraph(graph, pattern, trials=2, **own)).found


def assert_a_real_copy_or_no_claim(graph, pattern, result):
    if result.found:
        assert_copy(graph, read_pattern(pattern), result.witness)
    else:
        assert (result.verdict, result.miss_probability) == (Verdict.INCONCLUSIVE, 1)


@every_tester
@pytest.mark.parametrize(
    "faults", [netsim.Faults(drop=0.3), netsim.Faults(crashes={"node 3": 1})], ids=["drop", "crash"]
)
async def test_lost_messages_give_a_real_copy_or_no_claim(pattern, own, faults):
    for seed in range(3):
        result = await detect_subgraph(DENSE, pattern, trials=4, faults=faults, seed=seed, **own)
        assert result.metrics.faulty
        assert_a_real_copy_or_no_claim(DENSE, pattern, result)


@every_tester
async def test_late_messages_give_a_real_copy_no_claim_or_a_diagnosis(pattern, own):
    # A late message is read in the wrong step, which can derail a tester. In DENSE it nearly
    # always does, so small graphs are run too: there, some runs survive and are checked.
    survivors = 0
    small = [read_pattern(pattern), nx.path_graph(2)]
    for graph, seed in [(DENSE, 0), *itertools.product(small, range(15))]:
        options = {"trials": 1, "faults": netsim.Faults(delay=1), "seed": seed, **own}
        try:
            result = await detect_subgraph(graph, pattern, **options)
        except netsim.SimulationError as error:
            assert "without faults" in str(error)
        else:
            if result.metrics.faulty:
                survivors += 1
                assert_a_real_copy_or_no_claim(graph, pattern, result)
    assert survivors > 0


async def test_the_diamond_runs_on_narrow_links():
    result = await detect_subgraph(DIRECTED_DIAMOND, "diamond", bandwidth=3, queue_size=1)
    assert set(result.witness) == set(DIRECTED_DIAMOND.edges)


async def test_stopping_early_changes_nothing_before_the_stop():
    graph = nx.disjoint_union(nx.lollipop_graph(3, 9), nx.star_graph(30))
    graph.add_edges_from((1, leaf) for leaf in range(100, 130))
    early = await detect_subgraph(graph, "C3", seed=4)
    full = await detect_subgraph(graph, "C3", seed=4, stop_early=False)
    assert early.stopped_early and not full.stopped_early
    assert (early.witness, early.detection_trial) == (full.witness, full.detection_trial)
    assert early.metrics.rounds == early.detection_round == full.detection_round
    assert full.metrics.rounds == full.schedule_rounds == early.schedule_rounds


async def test_an_early_stop_is_reported_when_every_node_finds_at_once():
    early = await detect_subgraph(nx.complete_graph(40), "K5")
    full = await detect_subgraph(nx.complete_graph(40), "K5", stop_early=False)
    assert early.metrics.rounds < full.metrics.rounds
    assert early.stopped_early and not full.stopped_early


@pytest.mark.parametrize("pattern", ["star", "P6"])
async def test_an_exact_test_makes_one_pass_whatever_the_budget(pattern):
    result = await detect_subgraph(nx.path_graph(4), pattern, trials=1000)
    assert (result.verdict, result.trials) == (Verdict.EXACT, 1)


async def test_no_confidence_is_low_enough_for_a_tester_without_a_guarantee():
    options = {"algorithm": "behrend", "trials": 1, "confidence": 1e-20}
    assert (await detect_subgraph(DENSE, "K3", **options)).verdict is Verdict.INCONCLUSIVE


async def test_a_pattern_that_would_exhaust_a_hubs_memory_is_refused():
    spider = nx.star_graph(40)
    spider.add_edges_from((leg, 40 + leg) for leg in range(1, 41))
    assert (await detect_subgraph(spider, spider.subgraph([*range(13), 41]))).found
    with pytest.raises(netsim.OptionError, match=r"1,048,576 ways.*--max-rounds"):
        await detect_subgraph(spider, spider.subgraph([*range(22), 41]))


async def test_a_run_that_the_caller_stops_proves_nothing():
    graph = nx.disjoint_union(nx.path_graph(2), nx.complete_graph(4))
    result = await detect_subgraph(graph, "K5", stop_when=lambda output: True)
    graph.add_edges_from(nx.complete_graph(range(10, 15)).edges)
    stopped = await detect_subgraph(graph, "K5", stop_when=lambda output: True)
    assert (result.verdict, stopped.verdict) == (Verdict.EXACT, Verdict.INCONCLUSIVE)


async def test_the_witness_follows_the_patterns_edges():
    result = await detect_subgraph(DENSE, "a-b,b-c,c-a,c-tail")
    image = {}
    for edge, copy in zip(result.pattern, result.witness, strict=True):
        for role, node in zip(edge, copy, strict=True):
            assert image.setdefault(role, node) == node
    assert set(image) == {"a", "b", "c", "tail"}
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.witness = None


async def test_loops_and_parallel_edges_are_no_cycles():
    graph = nx.MultiGraph([(0, 0), (0, 1), (0, 1), (1, 2), (2, 2)])
    assert not (await detect_subgraph(graph, "C3")).found
    assert (await detect_subgraph(graph, "K5")).parameters["m"] == 2


@pytest.mark.parametrize("pattern", ["C4", "K5"])
async def test_the_node_program_composes(pattern):
    async def program(node, plan):
        await node.sleep(3)
        return await find_subgraph(node.channel("test"), plan)

    plan = plan_detection(DENSE, pattern, trials=3)
    run = await netsim.simulate(DENSE, program, plan)
    ids = next(output.witness for output in run.outputs.values() if output.witness)
    assert all(DENSE.has_edge(run.labels[ids[u]], run.labels[ids[v]]) for u, v in plan.edges)


async def test_max_rounds_lifts_a_refusal():
    with pytest.raises(netsim.OptionError, match="--max-rounds"):
        await detect_subgraph(nx.path_graph(14), "P14")
    assert (await detect_subgraph(nx.path_graph(14), "P14", max_rounds=10**6)).found
    with pytest.raises(netsim.RoundLimitError):
        await detect_subgraph(nx.path_graph(14), "C5", max_rounds=10)


async def test_a_large_star_costs_no_round():
    result = await detect_subgraph(nx.star_graph(60), "S60")
    assert result.found and result.metrics.rounds == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Triangle", nx.complete_graph(3)),
        ("a-b", nx.path_graph(2)),
        ("c5", nx.cycle_graph(5)),
        ("K4", nx.complete_graph(4)),
        ("P6", nx.path_graph(6)),
        ("star", nx.star_graph(3)),
        ("star5", nx.star_graph(5)),
        ("diamond", nx.diamond_graph()),
        ("house", nx.house_graph()),
        ("bull", nx.bull_graph()),
        ("wheel", nx.wheel_graph(5)),
        ("W6", nx.wheel_graph(7)),
        ("K2,3", nx.complete_bipartite_graph(2, 3)),
        ("K4-e", nx.diamond_graph()),
        ("prism", nx.circular_ladder_graph(3)),
        (" 0-1, 1 - 2,2-0,1-0", nx.complete_graph(3)),
    ],
)
def test_patterns_by_name(text, expected):
    assert nx.is_isomorphic(read_pattern(text, directed=False), expected)


@pytest.mark.parametrize(
    ("pattern", "options", "reason"),
    [
        ("K3,3", {}, "outside class H"),
        ("prism", {}, "outside class H"),
        ("0-1,2-3", {}, "disconnected"),
        ("0-1,1-1", {}, "self-loop at 1"),
        (nx.empty_graph(1), {}, "no edge"),
        ("hose", {}, "did you mean 'house'"),
        ("", {}, "unknown pattern"),
        ("4-cycle", {}, "unknown pattern"),
        ("0-1,", {}, "unknown pattern"),
        ("C2", {}, "smallest is C3"),
        ("C2,3", {}, "only K"),
        ("K999999999", {}, "most allowed is 100"),
        ("0>1", {}, "the graph has none"),
        (5, {}, "not a int"),
        ("C16", {}, "1,716 partial copies"),
        ("P60", {}, "rounds.*color-coding"),
        ("C5", {"eps": 1e-9}, "rounds.*Raise --eps"),
        ("C5", {"eps": 0}, "eps must be"),
        ("C5", {"eps": float("nan")}, "eps must be"),
        ("C5", {"confidence": 99}, "confidence must be"),
        ("C5", {"trials": 0}, "trials must be"),
        ("C5", {"bandwidth": 0}, "bandwidth must be"),
        ("C5", {"algorithm": "colour-coding"}, "did you mean 'color-coding'"),
        ("C5", {"algorithm": "clique"}, "use representative or color-coding"),
        ("K5", {"algorithm": "color-coding"}, "use clique"),
        ("C5", {"m": 7}, "m belongs to the algorithm clique"),
        ("C5", {"markers": [0]}, "belong to the algorithm behrend"),
        ("K5", {"m": "many"}, "or 'guess'"),
        ("K5", {"trials": 10**6}, "10,000 at most"),
    ],
    ids=str,
)
async def test_refusals_name_the_cause(pattern, options, reason):
    with pytest.raises(netsim.OptionError, match=reason):
        await detect_subgraph(DENSE, pattern, **options)
