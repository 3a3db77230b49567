"""The papers' algorithms under other ids and the prefix rule: right, or refused."""

from functools import partial
from pathlib import Path
from random import Random

import networkx as nx
import pytest

import graphs
import netsim
import protocols
from netsim_cli.traces.builtins import PACKAGES
from protocols import textbook
from tests.protocols.listing.checks import brute_force, listed_exactly
from tests.protocols.naming import NAMINGS, odd_ids
from tests.protocols.near_clique.support import assert_sound, cliques, find, lumpy_graph, sets
from tests.protocols.pinned.runs import LARGER, SMALL
from tests.protocols.pinned.test_pinned import program_of
from tests.protocols.testers.oracle import DIRECTED_DIAMOND, assert_copy, contains, free_of
from tests.protocols.textbook.answers import CHECKS

DENSE = [
    {"ids": "shuffled"},
    {"ids": "reversed"},
    {"bit_rule": "prefix"},
    {"ids": "shuffled", "bit_rule": "prefix"},
]
LISTS = ["neighborhood", "balanced"]
NEED_DENSE = ["bitmap", "congested-clique", "expander"]


def few_and_many(few, many):
    slow = pytest.param(range(few, many), marks=pytest.mark.slow)
    return pytest.mark.parametrize("seeds", [range(few), slow], ids=["few", "many"])


def any_ids(graph, seed):
    others = [{"ids": "sparse", "bit_rule": "prefix"}, {"ids": odd_ids(graph, seed, bits=40)}]
    return [*DENSE, *others][seed % 6]


@pytest.mark.parametrize("algorithm", LISTS + NEED_DENSE)
@few_and_many(6, 70)
async def test_listing_matches_brute_force(algorithm, seeds):
    for seed in seeds:
        graph = lumpy_graph(seed, most=30)
        options = dict(any_ids(graph, seed) if algorithm in LISTS else DENSE[seed % 4])
        if algorithm == "expander":
            options["settings"] = protocols.ExpanderSettings(low_degree=0.3)
        p = Random(seed).randint(3, 5)
        await listed_exactly(graph, p, algorithm=algorithm, seed=seed, **options)


@pytest.mark.parametrize("options", [{"ids": "shuffled", "seed": None}, {"ids": "sparse"}])
async def test_on_clique_gets_sorted_labels(options):
    graph, heard = nx.les_miserables_graph(), []
    await protocols.list_cliques(graph, 4, on_clique=heard.append, **options)
    assert tuple(sorted(heard)) == brute_force(graph, 4)


@pytest.mark.parametrize(
    ("pattern", "options"),
    [
        (nx.path_graph(5), {}),
        (nx.cycle_graph(5), {"trials": 40}),
        (nx.house_graph(), {"trials": 60}),
        (nx.cycle_graph(3, nx.DiGraph), {"trials": 40}),
        (DIRECTED_DIAMOND, {"trials": 40}),
        (nx.cycle_graph(3), {"algorithm": "color-coding", "trials": 200}),
        (nx.star_graph(3), {"algorithm": "color-coding", "trials": 200}),
        (nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)]), {"algorithm": "color-coding", "trials": 500}),
        (nx.complete_graph(3), {"algorithm": "triangle"}),
        (nx.complete_graph(4), {"algorithm": "clique"}),
        (nx.complete_graph(4), {"algorithm": "bounded-degree"}),
    ],
)
@few_and_many(1, 7)
async def test_testers_find_real_copies_and_no_others(pattern, options, seeds):
    for seed in seeds:
        naming = {"seed": seed, **DENSE[-1 - seed % 4]}
        graph = nx.gnp_random_graph(12, 0.75, seed=seed, directed=pattern.is_directed())
        graph = nx.relabel_nodes(graph, lambda v: f"v{v}")
        assert contains(graph, pattern)
        found = await protocols.detect_subgraph(graph, pattern, **options, **naming)
        assert_copy(graph, pattern, found.witness)
        free = free_of(pattern, 7, seed)
        none = await protocols.detect_subgraph(free, pattern, **options | {"trials": 5}, **naming)
        assert not none.found
        assert none.metrics.rounds <= none.schedule_rounds


@pytest.mark.parametrize("name", ["behrend-markers", "behrend-layers"])
@pytest.mark.parametrize("options", DENSE)
async def test_markers_and_layers_are_labels(name, options):
    k5 = nx.complete_graph(5)
    assert_copy(k5, k5, (await SMALL[name](**options)).witness)


@pytest.mark.parametrize("bandwidth", [20, 37, 64, 65, 100])
@pytest.mark.parametrize("pattern", ["K4", "C5", "house", "0-1,1-2,2-3,3-4,4-5"])
async def test_no_message_outlasts_its_step_under_the_prefix_rule(pattern, bandwidth):
    graph = nx.empty_graph(256)  # The ids that take part fill their whole word.
    graph.add_edges_from(nx.complete_graph(range(246, 256)).edges)
    options = {"algorithm": "clique"} if pattern == "K4" else {}
    options |= {"trials": 1, "stop_early": False, "bit_rule": "prefix", "bandwidth": bandwidth}
    result = await protocols.detect_subgraph(graph, pattern, **options)
    assert result.found
    assert result.metrics.unread == 0


@pytest.mark.parametrize(
    "variant",
    [{}, {"grow": True}, {"refine": True}, {"algorithm": "shingles"}, {"algorithm": "neighbors"}],
    ids=str,
)
@few_and_many(6, 30)
def test_near_cliques_are_sound(variant, seeds):
    for seed in seeds:
        graph = lumpy_graph(seed, most=14)
        options = any_ids(graph, seed)
        if isinstance(ids := options.get("ids"), dict) and {"grow", "refine"} & variant.keys():
            options = {"ids": {v: number + 2**39 for v, number in ids.items()}}
        assert_sound(graph, find(graph, seed=seed, **variant, **options))


def test_growth_refuses_a_negative_id():
    with pytest.raises(netsim.OptionError, match="0 or more, not -1"):
        find(nx.path_graph(2), grow=True, ids={0: -1, 1: 5})


@pytest.mark.parametrize("seed", range(6))
def test_samples_and_near_cliques_are_labels(seed):
    graph = cliques("abcdef", "uvwxyz", edges=["fu"])
    result = find(graph, samples=[{"a", "b"}, {"y"}], seed=seed, **any_ids(graph, seed))
    assert sets(result) == {frozenset("abcdef"), frozenset("uvwxyz")}
    assert result.samples == (("a", "b"), ("y",))


@pytest.mark.parametrize("naming", NAMINGS)
async def test_the_decomposition_answers_in_labels(naming):
    graph = cliques("abcdefg", "uvwxyz", edges=["fu"])
    result = await protocols.decompose(graph, **NAMINGS[naming](graph, 0))
    assert result.clusters == (tuple("abcdefg"), tuple("uvwxyz"))
    assert result.cut_edges == 1


K4 = nx.complete_graph(4)
NEEDING_DENSE_IDS = [
    partial(protocols.list_by_bitmaps, p=3),
    partial(protocols.list_by_expanders, p=3),
    partial(protocols.list_by_partition, p=3),
    partial(protocols.find_subgraph, plan=protocols.plan_detection(K4, "K3")),
]
NEEDING_NEIGHBOR_IDS = [
    partial(protocols.list_by_neighborhood, p=3),
    partial(protocols.list_by_balanced_lists, p=3),
    protocols.dist_near_clique,
    protocols.shingles_near_clique,
    protocols.neighbors_clique,
]


@pytest.mark.parametrize("program", NEEDING_DENSE_IDS + NEEDING_NEIGHBOR_IDS)
def test_what_cannot_work_is_refused_with_the_reason_and_also_as_a_step(program):
    refused = [{"ports": True}, {"ids": "anonymous"}]
    refused += [{"ids": {v: v - 1 for v in K4}}] * (program in NEEDING_DENSE_IDS)
    for options in refused:
        with pytest.raises(netsim.OptionError, match=r"^\w+ needs .*: \w+"):
            netsim.run(K4, program, **options)
        with pytest.raises(netsim.OptionError, match="this algorithm needs"):
            netsim.run(K4, lambda node: program(node), **options)


async def test_an_id_that_fits_in_no_array_is_refused():
    with pytest.raises(netsim.OptionError, match="64-bit integers"):
        await protocols.list_cliques(K4, 3, ids={v: v << 62 for v in K4})


@pytest.mark.slow
@pytest.mark.parametrize("name", LARGER)
async def test_every_built_in_runs_under_the_prefix_rule(name):
    metrics = (await LARGER[name](bit_rule="prefix", ids="shuffled")).metrics
    assert (metrics.bit_rule, metrics.ids) == ("prefix", "shuffled")
    assert metrics.bandwidth is None or metrics.max_message_bits <= metrics.bandwidth


def detect(pattern, trials):
    return partial(protocols.detect_subgraph, pattern=pattern, trials=trials, stop_early=False)


FACTORS = {
    "The six": [partial(textbook.simulate, program=program) for program in CHECKS],
    "`cliques`": [partial(protocols.list_cliques, p=4, algorithm=a) for a in LISTS + NEED_DENSE],
    "`decompose`": [protocols.decompose],
    "for C4 and C5": [detect("C4", 3), detect("C5", 3)],
    "for K5": [detect("K5", 1)],
    "`near-clique`": [protocols.find_near_cliques],
}


@pytest.mark.slow
@pytest.mark.parametrize("row", FACTORS)
async def test_the_manual_has_the_cost_of_the_prefix_rule(row):
    pairs = [
        [(await run(graph, bit_rule=rule)).metrics for rule in ("content", "prefix")]
        for graph in map(graphs.load, ["les-miserables", "gnp:n=300,p=0.05"])
        for run in FACTORS[row]
    ]
    cells = []
    for count in ("rounds", "bits"):
        ratios = {f"{getattr(new, count) / getattr(old, count):.1f}" for old, new in pairs}
        cells.append("–".join(sorted({min(ratios), max(ratios)})))
    lines = (Path(__file__).parents[2] / "docs/model.md").read_text("utf-8").splitlines()
    assert any(row in line and line.endswith("| {} | {} |".format(*cells)) for line in lines), cells


QUICK = ["near-clique", "clique", "representative", "congested-clique", "expander-triangles"]


@pytest.mark.parametrize(
    "name", [n if n in QUICK else pytest.param(n, marks=pytest.mark.slow) for n in SMALL]
)
async def test_every_node_replays_with_shuffled_ids_and_the_prefix_rule(tmp_path, name):
    path = tmp_path / "run.jsonl"
    await SMALL[name](bit_rule="prefix", ids="shuffled", seed=1, trace=path)
    header = netsim.trace.read(path).header
    for label in header.labels:
        assert (await netsim.trace.replay(path, label, program_of(header), types=PACKAGES)).same
