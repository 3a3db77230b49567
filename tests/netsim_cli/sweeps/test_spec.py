import pytest

from netsim import OptionError
from netsim_cli.sweeps.spec import parse, read_toml

BASE = {"command": "cliques", "graph": "karate"}


def test_a_field_multiplies_only_the_graphs_that_have_it():
    graphs = ["karate", "gnp:n={n},seed={seed}"]
    spec = parse(BASE | {"graph": graphs, "seeds": 2, "grid": {"n": [10, 9], "p": 3}})
    assert spec.options == ["p"]
    assert [(point.fill(point.family), point.seed) for point in spec.points()] == [
        ("gnp:n=9,seed=0", 0),
        ("gnp:n=10,seed=0", 0),
        ("karate", 0),
        ("gnp:n=9,seed=1", 1),
        ("gnp:n=10,seed=1", 1),
        ("karate", 1),
    ]


def test_a_spec_saved_by_notepad_opens(tmp_path):
    (tmp_path / "spec.toml").write_bytes(b"\xef\xbb\xbfcommand = 'x'\r\ngraph = 'y'\r\n")
    assert read_toml(tmp_path / "spec.toml") == {"command": "x", "graph": "y"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2, "novelty": 1}, "upgrade netsim"),
        ({"grids": {}}, "did you mean 'grid'"),
        ({"eps": 0.1}, r"go under \[grid\]"),
        ({"command": ["a"]}, "name one command"),
        ({"graph": []}, "give a file"),
        ({"graph": "path:n={size}", "grid": {"sizes": 1}}, "field {size}: did you mean 'sizes'"),
        ({"seeds": 0}, "seeds must be"),
        ({"seeds": True}, "seeds must be"),
        ({"seeds": [1, 1]}, "lists 1 twice"),
        ({"timeout": "1m"}, "timeout must be"),
        ({"grid": [1]}, "must be a table"),
        ({"grid": {"seeds": 3}}, "above the line"),
        ({"grid": {"seed": [1]}}, "above the line"),
        ({"grid": {"p": []}}, "no values"),
        ({"grid": {"p": [3, 3]}}, "lists 3 twice"),
        ({"grid": {"p": [float("nan")]}}, "finite"),
        ({"grid": {"p": [{"a": 1}]}}, "must hold numbers"),
        ({"grid": {key: list(range(100)) for key in "abcde"}}, "10,000,000,000 runs"),
    ],
)
def test_a_malformed_spec_is_refused_with_the_cause(change, message):
    with pytest.raises(OptionError, match=message):
        parse(BASE | change).points()
