"""Random graphs, written in each layout that a table may have, are read right or refused."""

import pytest

import graphs
from tests.graphs import layouts


def is_weighted_list(rows):
    """Whether the rows are, as they stand, a simple graph's edges with a number after each."""
    ends = {row[:2] for row in rows if row[0] != row[1]}
    return len(ends) == len(rows) and all(isinstance(x, int | float) for row in rows for x in row)


@pytest.mark.parametrize(
    "seeds", [range(20), pytest.param(range(20, 400), marks=pytest.mark.slow)], ids=["few", "many"]
)
@pytest.mark.parametrize("layout", layouts.OPEN + layouts.MAY_BE_REFUSED, ids=lambda f: f.__name__)
def test_no_layout_is_silently_misread(read, advice, layout, seeds):
    doubtful = 0
    for seed in seeds:
        case = layouts.random_case(seed, thin=layout in layouts.OPEN)
        rows = layout(case)
        text = "".join(case.delimiter.join(map(str, row)) + "\n" for row in rows)
        try:
            found = read(text)
        except graphs.GraphError as error:
            assert layout in layouts.MAY_BE_REFUSED, text
            message = str(error)
        else:
            assert case.expected is not None, text
            if found.graph.adj == case.expected.adj:
                continue
            # Small times, ids and layers can give the very file that some weighted graph gives.
            # Nothing tells the two apart, and a weighted list must open with no option.
            assert layout in (layouts.time_first, layouts.id_first, layouts.layer_first), text
            doubtful += 1
            message = found.warned
            if "elsewhere" not in message and is_weighted_list(rows):
                continue
        if case.expected is not None:
            followed = (read(text, **options).graph.adj for options in advice(message))
            assert case.expected.adj in followed, text
    assert doubtful <= len(seeds) / 50
