"""Every node of every built-in algorithm acts alike when it runs alone, fed from a trace.

That is the proof that a node knows only what messages told it.
"""

import asyncio
import inspect
import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import netsim
import protocols
from netsim_cli.traces.builtins import PACKAGES, builtin_programs, find_builtin
from protocols import textbook
from protocols.near_clique.entry import ALGORITHMS as NEAR_CLIQUE_ALGORITHMS
from protocols.testers.parameters import ALGORITHMS as TESTERS
from protocols.testers.plan import Method


def dense_core():
    """A dense core with a fringe, an isolated node, weights and names for labels."""
    graph = nx.gnp_random_graph(7, 0.85, seed=3)
    graph.add_edges_from([(0, 7), (1, 7), (2, 7), (7, 8)])
    graph.add_node(9)
    nx.set_edge_attributes(graph, {(u, v): 1 + (3 * u + v) % 5 for u, v in graph.edges}, "weight")
    return nx.relabel_nodes(graph, lambda node: f"v{node}")


CORE = dense_core()
ARROWS = nx.gnp_random_graph(7, 0.5, seed=2, directed=True)
K5 = nx.complete_graph(5)


def near_cliques(**options):
    return partial(protocols.find_near_cliques, CORE, eps=0.25, **options)


def detect(pattern, graph=CORE, **options):
    options = {"trials": 3, "stop_early": False} | options
    return partial(protocols.detect_subgraph, graph, pattern, **options)


def cliques(p, algorithm, **thresholds):
    settings = protocols.ExpanderSettings(**thresholds) if thresholds else None
    return partial(protocols.list_cliques, CORE, p, algorithm=algorithm, settings=settings)


def program(function, *args):
    return partial(netsim.simulate, CORE, function, *args)


async def building_blocks(node):
    tree = await protocols.spanning_tree(node)
    draw = node.rng.randrange(100)
    await protocols.tell(node, draw)
    results = [
        dict(await node.recv_all()),
        await protocols.elect_leader(node),
        await protocols.broadcast(node, tree, draw),
        await protocols.convergecast(node, tree, draw, max),
        await protocols.aggregate(node, tree, draw, min),
        await protocols.vote(node, tree, draw > 3),
        await protocols.all_gather(node, tree, [draw]),
        await protocols.exchange(node, 2**100 + draw),
        await protocols.exchange_each(node, {other: other + draw for other in node.neighbors}),
        await protocols.sum_vectors(node, tree, np.arange(90) % 7 == draw % 7),
        await protocols.broadcast_vector(node, tree, np.arange(90) % 3),
    ]
    routes = await protocols.build_routes(
        node, cluster := await protocols.find_cluster(node), [node.id]
    )
    return results, await protocols.route(node, routes, np.array([[cluster.tree.root, draw]]))


RUNS = {
    "near-clique": near_cliques(versions=2, sample_size=3),
    "near-clique grown": near_cliques(versions=2, sample_size=3, grow=True),
    "near-clique refined": near_cliques(versions=2, sample_size=3, refine=True),
    "near-clique from samples": near_cliques(samples=[{"v0", "v1", "v2"}], neighbor_sample=3),
    "shingles": near_cliques(algorithm="shingles"),
    "neighbors": near_cliques(algorithm="neighbors"),
    "representative": detect("C5", algorithm="representative"),
    "representative, stopped early": detect("C4", stop_early=True),
    "representative, directed": detect("C3", ARROWS),
    "color-coding a cycle": detect("C4", algorithm="color-coding"),
    "color-coding a tree": detect("0-1,1-2,1-3", algorithm="color-coding"),
    "color-coding a diamond": detect("diamond", ARROWS, algorithm="color-coding"),
    "directed-diamond": detect("diamond", ARROWS, algorithm="directed-diamond"),
    "clique": detect("K4", algorithm="clique"),
    "clique, guessing m": detect("K4", algorithm="clique", m="guess", trials=1),
    "triangle": detect("K3", algorithm="triangle"),
    "bounded-degree": detect("K4", algorithm="bounded-degree"),
    "behrend": detect("K5", K5, algorithm="behrend"),
    "behrend with markers": detect("K5", K5, algorithm="behrend", markers=range(5)),
    "behrend with layers": detect("K5", K5, algorithm="behrend", layers={v: v for v in K5}),
    "neighborhood": cliques(4, "neighborhood"),
    "balanced": cliques(4, "balanced"),
    "bitmap": cliques(4, "bitmap"),
    "congested-clique": cliques(4, "congested-clique"),
    "expander": cliques(5, "expander", low_degree=0.5),
    "expander, three parts": cliques(4, "expander", low_degree=0.5),
    "decompose": partial(protocols.decompose, CORE),
    "bfs": program(textbook.bfs, 3),
    "shortest-paths": program(textbook.shortest_paths, 3),
    "mst": program(textbook.mst),
    "mis": program(textbook.mis),
    "coloring": program(textbook.coloring),
    "leader": program(textbook.leader),
    "building blocks": program(building_blocks),
}


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """Gives the trace of a run by name, recorded once."""
    folder = tmp_path_factory.mktemp("traces")

    def record(name):
        path = folder / f"{name}.jsonl"
        if not path.exists():
            netsim.block_on(RUNS[name](seed=1, trace=path))
        return path

    return record


def program_of(path):
    name = netsim.trace.read(path).header.program
    return building_blocks if name.endswith(":building_blocks") else find_builtin(name)


async def replay_every_node(path):
    trace, function = netsim.trace.read(path), program_of(path)
    replays = [
        await netsim.trace.replay(path, label, function, types=PACKAGES)
        for label in trace.header.labels
    ]
    assert [replay for replay in replays if not replay.same] == []
    sends = sum(isinstance(event, netsim.trace.Send) for event in trace)
    assert sum(replay.sends for replay in replays) == sends > 0


@pytest.mark.parametrize("name", RUNS)
def test_every_node_replays(recorded, name):
    netsim.block_on(replay_every_node(recorded(name)))


def test_no_builtin_is_left_out(recorded):
    headers = [netsim.trace.read(recorded(name)).header for name in RUNS]
    source = inspect.getsource(building_blocks)
    untested = {
        name
        for name, function in builtin_programs().items()
        if f"protocols.{function.__name__}(" not in source
    }
    assert untested - {header.program for header in headers} == set()
    chosen = {run.keywords.get("algorithm") for run in RUNS.values()} | {"dist-near-clique"}
    assert {*NEAR_CLIQUE_ALGORITHMS, *TESTERS, *protocols.ListingAlgorithm} - chosen == set()
    plans = [header.args[0] for header in headers if header.program.endswith(":find_subgraph")]
    assert {plan.method.name for plan in plans} == set(Method.__members__)
    exported = {getattr(protocols, name) for name in protocols.__all__}
    entry_points = set(filter(inspect.iscoroutinefunction, exported))
    entry_points -= set(builtin_programs().values())
    assert entry_points - {run.func for run in RUNS.values()} == set()


def test_the_expander_runs_reach_a_cluster(recorded):
    for name in ("expander", "expander, three parts"):
        *_, end = netsim.trace.read(recorded(name))
        assert end.metrics.phases["listing"].messages > 0


@pytest.mark.slow
@pytest.mark.parametrize("name", RUNS)
@pytest.mark.parametrize(
    "options",
    [
        {"queue_size": 1},
        {"faults": netsim.Faults(delay=2)},
        {"faults": netsim.Faults(drop=0.05), "max_rounds": 5000},
    ],
    ids=["strict", "delays", "drops"],
)
async def test_every_node_replays_under_pressure(tmp_path, name, options):
    path = tmp_path / "run.jsonl.gz"
    try:
        await RUNS[name](seed=2, trace=path, **options)
    except Exception:  # A run that faults derail must replay too, up to its failure.
        if "faults" not in options:
            raise
    await replay_every_node(path)


def replay_in_forks(paths):
    """Give each node a process in which no other node has ever run."""
    for path in paths:
        for label in netsim.trace.read(path).header.labels:
            if (child := os.fork()) == 0:
                replaying = netsim.trace.replay(path, label, program_of(path), types=PACKAGES)
                os._exit(0 if asyncio.run(replaying).same else 1)
            print(json.dumps([Path(path).stem, label, os.waitpid(child, 0)[1]]), flush=True)


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_every_node_replays_in_a_process_of_its_own(recorded):
    """Here not even a module's variable can carry anything from the recording or another node."""
    paths = [str(recorded(name)) for name in RUNS]
    code = f"from tests.protocols.test_replay import *; replay_in_forks({paths!r})"
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "4321"},
        capture_output=True,
        text=True,
        check=True,
    )
    outcomes = [json.loads(line) for line in done.stdout.splitlines()]
    assert {name for name, _, _ in outcomes} == set(RUNS)
    assert [outcome for outcome in outcomes if outcome[2]] == []
