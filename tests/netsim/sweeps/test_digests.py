"""A digest changes with what code does, and with nothing else."""

import pickle
import sys
import types

import networkx as nx
import numpy as np
import pytest

from netsim.sweeps.code.digests import code_cell, read_code_cell, source_digest
from netsim.sweeps.code.fingerprints import Fingerprints
from netsim.sweeps.code.modules import is_users
from netsim.sweeps.code.pickling import forget_classes, pickled, sending_whole

SOURCE = """
import dataclasses, enum, functools, re, typing
import networkx as nx, numpy as np
LIMIT = 5
UNUSED = 0
TABLE = np.zeros(2000)
GRAPH = nx.path_graph(4)
WORDS = re.compile("a+")
class Color(enum.Flag):
    RED = 1
    BLUE = 2
class Pair(typing.NamedTuple):
    left: int = 10
@dataclasses.dataclass
class Box:
    size: int = 20
    @functools.cached_property
    def double(self):
        return self.size * 2
@functools.cache
def fib(k):
    return k if k < LIMIT else fib(k - 1) + fib(k - 2)
def make(offset):
    def experiment(n, step=30):
        'Say what it does.'
        try:
            first = abs(n)
            second = len(TABLE)
        except TypeError:
            pass
        class Inner:
            pass
        parts = [fib(k) for k in range(n)], GRAPH.degree[0], Color.RED | Color.BLUE, WORDS
        return len(parts) + Pair().left + Box().double + offset + step
    return experiment
function = make(40)
"""


@pytest.fixture
def load(monkeypatch):
    def loaded(source):
        module = types.ModuleType("cell")
        monkeypatch.setitem(sys.modules, "cell", module)
        exec(compile(source, "<cell>", "exec"), vars(module))
        return module.function

    return loaded


def parts(function):
    return Fingerprints("cell").parts("function", function)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("+ offset", "- offset", "function"),
        ("step=30", "step=31", "function"),
        ("range(n)", "range(n + 1)", "function"),
        ("try:\n            first = abs(n)", "first = abs(n)\n        try:", "function"),
        ("make(40)", "make(40.0)", "offset"),
        ("LIMIT = 5", "LIMIT = 6", "LIMIT"),
        ("k - 2", "k - 3", "fib"),
        ("zeros(2000)", "zeros(2000); TABLE[1000] = 1", "TABLE"),
        ("path_graph(4)", "path_graph(4); GRAPH[0][1]['weight'] = 2", "GRAPH"),
        ('"a+"', '"a*"', "WORDS"),
        ("BLUE = 2", "BLUE = 4", "Color"),
        ("int = 10", "int = 11", "Pair"),
        ("int = 20", "int = 21", "Box"),
        ("size * 2", "size * 3", "Box"),
    ],
)
def test_a_real_change_is_named(load, old, new, named):
    edited = SOURCE.replace(old, new)
    before, after = parts(load(SOURCE)), parts(load(edited))
    assert {name for name in before if before[name] != after.get(name)} == {named}
    assert source_digest(edited.encode()) != source_digest(SOURCE.encode())


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "  # A remark.\n\n"),
        ("\n", "\r\n"),
        ("'Say what it does.'", '"""Other words."""'),
        ("abs(n)", "abs(\n n,\n)"),
    ],
)
def test_comments_and_layout_change_nothing(load, old, new):
    edited = SOURCE.replace(old, new)
    assert parts(load(SOURCE)) == parts(load(edited))
    assert source_digest(edited.encode()) == source_digest(SOURCE.encode())


def test_calling_or_sending_a_function_or_editing_beside_it_changes_nothing(load):
    function = load(SOURCE)
    before = parts(function)
    with sending_whole(["cell"]):
        sent = pickled(function, "it", {})
    forget_classes()  # As a worker has none of them.
    assert pickle.loads(sent)(8) == function(8) == 124
    assert parts(function) == before == parts(load(SOURCE.replace("UNUSED = 0", "UNUSED = 1")))


def test_any_name_survives_its_cell():
    digests = {"my graphs/100%@home.txt": "1a", "é.py": "2b"}
    assert read_code_cell(code_cell(digests)) == digests


def test_only_the_users_modules_count(tmp_path):
    for module in (pickle, np, nx, pytest, sys.modules["netsim"]):
        assert not is_users(module.__file__)
    assert is_users(__file__)
    site = tmp_path / "site-packages"
    (site / "mine-1.dist-info").mkdir(parents=True)
    records = {"direct_url.json": '{"dir_info": {}}', "INSTALLER": "pip", "RECORD": "mine/a.py,,"}
    for name, text in records.items():
        (site / "mine-1.dist-info" / name).write_text(text)
    assert is_users(str(site / "mine/a.py"))
    assert not is_users(str(site / "theirs/a.py"))
