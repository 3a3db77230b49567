"""Random graphs, written in each layout that a table may have, are read right or refused."""

import random

import networkx as nx
import pytest

import graphs
from tests.graphs import layouts

KEYED = [layouts.time_first, layouts.id_first, layouts.layer_first]
"""Small times, ids and layers can give the very file that some weighted graph gives."""


def written(layout, seed, *, thin):
    case = layouts.random_case(seed, thin=thin)
    rows = layout(case)
    return case, "".join(case.delimiter.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "seeds", [range(20), pytest.param(range(20, 400), marks=pytest.mark.slow)], ids=["few", "many"]
)
@pytest.mark.parametrize("layout", layouts.OPEN + layouts.MAY_BE_REFUSED, ids=lambda f: f.__name__)
def test_no_layout_is_silently_misread(read, advice, layout, seeds):
    doubtful = 0
    for seed in seeds:
        case, text = written(layout, seed, thin=layout in layouts.OPEN + KEYED)
        try:
            found = read(text)
        except graphs.GraphError as error:
            assert layout in layouts.MAY_BE_REFUSED, text
            message = str(error)
        else:
            assert case.expected is not None, text
            if found.graph.adj == case.expected.adj:
                continue
            # A weighted list must open, and so must a short list whose first edge lies apart.
            # What cannot be told from them gets a warning, whose advice is followed below.
            assert layout in (*KEYED, layouts.unknown_header), text
            doubtful += 1
            message = found.warned
        if case.expected is not None:
            followed = (read(text, **options).graph.adj for options in advice(message))
            assert case.expected.adj in followed, text
    assert doubtful <= 1 + len(seeds) / 20


@pytest.mark.parametrize("layout", [layouts.plain, layouts.weighted], ids=lambda f: f.__name__)
def test_an_ordinary_list_gets_no_warning_about_its_columns(read, layout):
    for seed in range(150):
        _, text = written(layout, seed, thin=False)
        assert "--source" not in read(text).warned, text


def test_a_short_list_of_names_keeps_every_edge(read):
    names = ["Peter", "Oliver", "Roger", "Fred", "Frank", "Beijing", "Reading", "Ann", "Bo", "Cy"]
    for seed in range(150):
        rng = random.Random(seed)
        a, b, *rest = rng.sample(names, len(names))
        tangle = [rng.sample(rest, 2) for _ in range(rng.randint(1, 12))]
        stars = [(leaf, (a, b)[at % 2]) for at, leaf in enumerate(rest)]
        for edges in ([(a, b), *tangle], stars):
            gap = rng.choice(" \t,")
            text = "".join(gap.join(edge) + "\n" for edge in edges)
            assert read(text).graph.adj == nx.Graph(edges).adj, text
