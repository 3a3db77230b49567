"""A small file of each kind that is easy to misread, with the right answers in expected.json."""

import json
from pathlib import Path

import pytest

from tests.graphs.test_round_trips import damage_test

FOLDER = Path(__file__).with_name("inputs")
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
REFUSED_BY_NAME = {
    "digraph6-a.d6": "digraph6",
    "dl-a.dl": "UCINET DL",
    "leda-a.gw": "LEDA",
    "lgl-a.lgl": "LGL",
    "node-table-a.csv": "a table of nodes",
    "npz-a.npz": "npz",
    "other-format-a.xgmml": "XGMML",
    "tgf-a.tgf": "Trivial Graph Format",
    "tgf-txt-a.txt": "Trivial Graph Format",
    "undeclared-node-a.graphml": "declared node",
}
REFUSED_WITH_ADVICE = [
    "inf-weight-a.gml",
    "matrix-twomode-a.txt",
    "two-id-spaces-a.csv",
    "wrong-suffix-a.graph",
]
OPENED = sorted(EXPECTED.keys() - {*REFUSED_BY_NAME, *REFUSED_WITH_ADVICE})
TEXTS = [n for n in OPENED if not n.endswith((".zip", ".zst", ".xlsx", ".parquet"))]


def check(graph, facts):
    assert (len(graph), graph.number_of_edges()) == (facts["nodes"], facts["edges"])
    weights = [weight for _, _, weight in graph.edges(data="weight") if weight is not None]
    if "weight_sum" in facts:
        assert (sum(weights) if weights else None) == facts["weight_sum"]


@pytest.mark.parametrize("name", OPENED)
def test_the_file_opens_as_the_right_graph(read, name):
    _, weight = EXPECTED[name].get("options", [None, None])
    check(read((FOLDER / name).read_bytes(), name, weight_column=weight).graph, EXPECTED[name])


@pytest.mark.parametrize("name", OPENED)
def test_weights_can_be_left_out_of_any_file(read, name):
    graph = read((FOLDER / name).read_bytes(), name, weight_column="none").graph
    check(graph, EXPECTED[name] | {"weight_sum": None})


@pytest.mark.parametrize("name", TEXTS)
def test_it_reads_the_same_however_it_was_saved(read, name):
    text = (FOLDER / name).read_text()
    graph = read(text, name).graph
    for saved in (
        text.replace("\n", "\r\n").encode("utf-16"),
        text.replace("\n", " \n").encode("utf-8-sig"),
        text.rstrip("\n"),
        f"\n{text}\n\n",
    ):
        assert read(saved, name).graph.adj == graph.adj


@pytest.mark.parametrize("name", REFUSED_BY_NAME)
def test_the_refusal_names_the_cause(refusal, name):
    assert EXPECTED[name]["may_refuse"]
    assert REFUSED_BY_NAME[name] in refusal((FOLDER / name).read_bytes(), name)


@pytest.mark.parametrize("name", REFUSED_WITH_ADVICE)
def test_the_first_advice_gives_the_right_graph(read, refusal, advice, name):
    assert EXPECTED[name]["may_refuse"]
    content = (FOLDER / name).read_bytes()
    check(read(content, name, **next(advice(refusal(content, name)))).graph, EXPECTED[name])


@pytest.mark.parametrize("trials", [10, pytest.param(100, marks=pytest.mark.slow)])
def test_a_damaged_file_gives_a_graph_or_one_clear_error(read, trials):
    outcomes = [damage_test(read, (FOLDER / n).read_bytes(), n, trials) for n in EXPECTED]
    assert sum(outcomes) > len(EXPECTED)
