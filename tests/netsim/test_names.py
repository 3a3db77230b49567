"""Ids, ports and directions."""

import contextlib
import functools
import pickle

import networkx as nx
import pytest

import netsim
from netsim.viewer import write_page

GRAPH = nx.relabel_nodes(nx.lollipop_graph(4, 3), "v{}".format)
nx.set_edge_attributes(GRAPH, {edge: place for place, edge in enumerate(GRAPH.edges)}, "weight")
CUSTOM = {label: 2**70 - 5**place for place, label in enumerate(GRAPH)} | {"v3": -4}
KINDS = ["ordered", "reversed", "shuffled", "sparse", CUSTOM]


async def survey(node):
    """Return what a node knows, and what its neighbours say of themselves."""
    node.broadcast_stream(node.input)
    heard = await node.recv_all()
    for neighbor in node.neighbors[:2]:
        node.send(neighbor, node.rng.randrange(99))
    node.broadcast(0, node.neighbors[1:])
    facts = (node.neighbors, node.successors, node.predecessors, dict(node.weights))
    return *facts, dict(heard), node.rng.random(), node.degree, node.ports


def run_survey(graph=GRAPH, **options):
    return netsim.run(graph, survey, inputs={label: label for label in graph}, **options)


@pytest.mark.parametrize("ids", KINDS)
def test_programs_see_ids_and_results_speak_in_labels(ids):
    async def own_id(node):
        return node.id

    result, plain = run_survey(ids=ids, seed=3), run_survey(seed=3)
    assert result.ids == netsim.node_ids(GRAPH, ids=ids, seed=3)
    assert result.ids == netsim.run(GRAPH, own_id, ids=ids, seed=3).outputs
    assert list(result.outputs) == sorted(GRAPH)
    for label, (neighbors, *_, weights, heard, draw, degree, ports) in result.outputs.items():
        assert result.labels[result.ids[label]] == label
        assert neighbors == tuple(sorted(result.ids[other] for other in GRAPH[label]))
        assert heard == {v: result.labels[v] for v in neighbors}
        assert weights == {v: GRAPH[label][result.labels[v]]["weight"] for v in neighbors}
        assert (draw, degree, ports) == (plain.outputs[label][5], GRAPH.degree[label], False)
    assert pickle.loads(pickle.dumps(result)).ids == result.ids


def test_each_kind_of_ids_is_what_it_says():
    def ids(kind, seed=0):
        return list(netsim.node_ids(nx.path_graph(50), kind, seed).values())

    assert ids("ordered") == ids("reversed")[::-1] == sorted(ids("shuffled")) == list(range(50))
    assert ids("shuffled") != ids("shuffled", 1) and ids("sparse") != ids("sparse", 1)
    assert len(set(ids("sparse"))) == 50 and 50**2 < max(ids("sparse")) < 50**3


def test_id_zero_is_no_leader_among_sparse_ids():
    async def elect(node):
        return node.id == 0

    assert not any(netsim.run(nx.cycle_graph(9), elect, ids="sparse").outputs.values())


@pytest.mark.parametrize("options", [{"ports": True, "ids": "sparse"}, {"ids": "anonymous"}])
def test_ports_stand_for_neighbours_everywhere(options):
    result = run_survey(**options)
    for label, (neighbors, *_, weights, heard, _, degree, ports) in result.outputs.items():
        assert (neighbors, ports) == (tuple(range(degree)), True)
        assert heard == dict(enumerate(result.ports[label]))
        assert weights == {port: GRAPH[label][other]["weight"] for port, other in heard.items()}
    assert result.ports == run_survey(ports=True).ports != run_survey(ports=True, seed=1).ports


def test_an_anonymous_node_has_no_id_on_any_channel():
    async def peek(node):
        assert "anonymous" in repr(node)
        return node.channel("a").id

    with pytest.raises(netsim.SimulationError, match=r"'v0' in round 0 read node\.id"):
        netsim.run(GRAPH, peek, ids="anonymous")


ARROWS = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "b"), ("c", "a"), ("d", "a")])


@pytest.mark.parametrize("options", [{}, {"ids": "sparse"}, {"ids": "reversed", "ports": True}])
def test_directions_are_known_while_links_work_both_ways(options):
    for label, (_, out, into, _, heard, *_) in run_survey(ARROWS, **options).outputs.items():
        assert {heard[v] for v in out} == set(ARROWS.successors(label))
        assert {heard[v] for v in into} == set(ARROWS.predecessors(label))
        assert (list(out), list(into)) == (sorted(out), sorted(into))
    assert all(facts[0] == facts[1] == facts[2] for facts in run_survey(**options).outputs.values())


async def arc_weights(node):
    node.broadcast(node.input)
    labels = await node.recv_all()
    return [{labels[v]: w for v, w in side.items()} for side in (node.out_weights, node.in_weights)]


@pytest.mark.parametrize("options", [{}, {"ids": "sparse"}, {"ids": "reversed", "ports": True}])
@pytest.mark.parametrize(
    ("kind", "at_b"),
    [
        (nx.MultiDiGraph, [{"a": 2, "c": 1}, {"a": 5}]),
        (nx.DiGraph, [{"a": 2, "c": 1}, {"a": 7}]),
        (nx.Graph, [{"a": 2, "c": 1}, {"a": 2, "c": 1}]),
    ],
)
async def test_each_direction_has_its_weight_also_in_a_replay(tmp_path, kind, at_b, options):
    graph, path = kind(["bc", "bb"]), tmp_path / "run.jsonl"
    graph.add_weighted_edges_from([("a", "b", 5), ("a", "b", 7), ("b", "a", 2)])
    inputs = {v: v for v in graph}
    result = await netsim.simulate(graph, arc_weights, inputs=inputs, trace=path, **options)
    assert result.outputs["b"] == at_b
    for label in graph:
        assert (await netsim.trace.replay(path, label, arc_weights)).same


@pytest.mark.parametrize("ids", KINDS)
def test_asking_whether_an_id_exists_ends_the_run_if_it_does_not(ids):
    async def probe(node, guess):
        with contextlib.suppress(netsim.OptionError):
            node.expect_id(guess, "guess")

    for known in netsim.node_ids(GRAPH, ids).values():
        netsim.run(GRAPH, probe, known, ids=ids)
    for unknown in (-1, 7**3, 2**80, 0.5, True, "v1"):
        with pytest.raises(netsim.OptionError, match=r"guess must be .* netsim\.node_ids"):
            netsim.run(GRAPH, probe, unknown, ids=ids)


def test_a_node_that_only_hears_cannot_know_its_successors():
    with pytest.raises(netsim.SimulationError, match="cannot know them"):
        run_survey(ARROWS, model="directed-broadcast", queue_size=9)


def test_the_congested_clique_reaches_any_sparse_id_and_no_other():
    ids = netsim.node_ids(GRAPH, "sparse")

    async def greet(node, to):
        if node.id == to:
            return sorted(await node.next_round())
        node.send(to, 1)

    options = {"model": "congested-clique", "ids": "sparse"}
    heard = netsim.run(GRAPH, greet, ids["v6"], **options).outputs["v6"]
    assert heard == sorted(set(ids.values()) - {ids["v6"]})
    with pytest.raises(netsim.SimulationError, match="not a neighbour"):
        netsim.run(GRAPH, greet, max(ids.values()) + 1, **options)


def test_faults_and_errors_name_labels():
    async def wait(node):
        await node.recv_all()

    with pytest.raises(netsim.DeadlockError, match=r"'v5' \(crashed: 'v5'\)"):
        netsim.run(GRAPH, wait, ids="sparse", ports=True, faults=netsim.Faults(crashes={"v5": 0}))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ids": "shuffle"}, "did you mean 'shuffled'"),
        ({"ids": [1, 2]}, "or map labels to ids"),
        ({"ids": {"v0": 1}}, "gives node 'v1' no id"),
        ({"ids": dict.fromkeys(GRAPH, 1)}, "both 'v0' and 'v1' the id 1"),
        ({"ids": CUSTOM | {"v1": 1.5}}, "id of node 'v1' must be a whole number"),
        ({"ids": CUSTOM | {"x": 1}}, "'x', which is not in the graph"),
        ({"ports": "yes"}, "ports must be True or False"),
        ({"ids": "anonymous", "model": "congested-clique"}, "cannot run with ports"),
        ({"bit_rule": "exact"}, "must be content or prefix"),
        ({"cut": "v1"}, "cut must be a list"),
        ({"cut": ["x"]}, "cut names node 'x'"),
    ],
)
def test_bad_options_are_refused_before_the_run(options, cause):
    with pytest.raises(netsim.OptionError, match=cause):
        run_survey(**options)


@pytest.mark.parametrize(
    ("need", "refused"),
    [("ids", "anonymous"), ("dense ids", "sparse anonymous"), ("neighbor ids", "ports anonymous")],
)
def test_a_program_is_refused_where_its_needs_are_not_met(need, refused):
    @netsim.needs(need, because="it says so")
    async def program(node, value):
        return value

    for name in ("shuffled", "sparse", "anonymous", "ports"):
        options = {"ports": True} if name == "ports" else {"ids": name}
        start = functools.partial(netsim.run, GRAPH, functools.partial(program, value=1), **options)
        if name in refused:
            with pytest.raises(netsim.OptionError, match=r"program needs .*: it says so"):
                start()
        else:
            assert set(start().outputs.values()) == {1}


@pytest.mark.parametrize("graph", [GRAPH, ARROWS])
@pytest.mark.parametrize(
    "options",
    [{"ids": kind} for kind in ("reversed", "shuffled", "sparse", "anonymous")]
    + [{"ids": "sparse", "ports": True}, {"bit_rule": "prefix", "bandwidth": 16}, {"cut": 2}],
    ids=str,
)
async def test_a_trace_with_each_option_reads_back_replays_and_opens(graph, options, tmp_path):
    options = options | ({"cut": list(graph)[:2]} if "cut" in options else {})
    path = tmp_path / "run.jsonl"
    result = run_survey(graph, trace=path, seed=5, **options)
    trace = netsim.trace.read(path)
    header, (*_, end) = trace.header, trace
    assert (header.ids, header.ports) == (result.ids, result.ports)
    assert (header.netsim_version, repr(end.metrics)) == (netsim.__version__, repr(result.metrics))
    for label in graph:
        assert (await netsim.trace.replay(path, label, survey)).same
    write_page(path, tmp_path / "run.html")
    assert "<canvas" in (tmp_path / "run.html").read_text()
