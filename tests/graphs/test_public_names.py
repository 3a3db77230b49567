import pickle
import traceback

import pytest

import graphs


@pytest.mark.parametrize("name", graphs.__all__)
def test_an_export_is_pickled_by_its_public_name(name):
    export = getattr(graphs, name)
    assert export.__module__ == "graphs"
    assert pickle.loads(pickle.dumps(export)) is export


def test_a_traceback_names_the_public_module():
    with pytest.raises(graphs.GraphError) as caught:
        graphs.load("gnp:n=5")
    assert traceback.format_exception_only(caught.value)[0].startswith("graphs.GraphError: ")
