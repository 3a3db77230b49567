"""The engine runs compiled only if that is the source as it stands, and looks the same."""

import asyncio
import inspect
import os
import pickle
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import netsim

ASK = "import netsim, netsim._engine.waits as w; print(netsim.__engine__, w.__file__[-2:])"


@pytest.fixture
def copy(tmp_path, missing):
    package = Path(netsim.__file__).parent
    if not any(package.glob("*.sha256")):
        missing("needs the compiled engine")
    return Path(shutil.copytree(package, tmp_path / "netsim"))


def engine_in(copy, interpreted=""):
    variables = os.environ | {"NETSIM_INTERPRETED": interpreted}
    command = [sys.executable, "-c", ASK]
    return subprocess.check_output(command, cwd=copy.parent, env=variables, text=True).strip()


def test_a_variable_turns_the_compiled_engine_off(copy):
    assert engine_in(copy, "1") == "interpreted: NETSIM_INTERPRETED is set py"


def test_an_edit_of_the_source_takes_effect(copy):
    with (copy / "_engine" / "links.py").open("a") as file:
        file.write("# An edit.\n")
    assert engine_in(copy) == "interpreted: its source has changed since it was compiled py"


def test_a_build_with_a_part_missing_is_passed_over(copy):
    for file in copy.glob("_engine/links.*.so"):
        file.unlink()
    assert engine_in(copy) == "interpreted: it was not compiled when it was installed py"


def test_version_says_which_engine_runs(cli):
    assert cli("--version").out == f"netsim {netsim.__version__} (engine {netsim.__engine__})\n"


def test_help_has_every_member_of_a_node():
    for name, member in inspect.getmembers(netsim.Node, inspect.isfunction):
        assert name.startswith("_") or (member.__doc__ and "return" in member.__annotations__)


def test_numpy_integers_serve_wherever_an_int_does():
    async def program(node):
        other, one = np.int64(1 - node.id), np.int32(1)
        node = node.channel(one)
        await node.room(other)
        node.send(other, one)
        node.broadcast(2, np.array([other]))
        await node.sleep(one)
        first = await node.within(one, node.recv(other))
        inbox = await node.recv_any([other], deadline=np.int64(9))
        return first, inbox[other], node.has_room(other)

    options = {"seed": np.int64(1), "queue_size": np.int64(3), "bandwidth": np.int64(9)}
    assert netsim.run(nx.path_graph(2), program, **options).outputs[0] == (1, 2, True)


def test_waits_are_coroutines_and_inboxes_are_mappings():
    async def program(node):
        node.broadcast(node.id)
        wait = node.next_round()
        assert asyncio.iscoroutine(wait)
        return await wait

    inbox = netsim.run(nx.path_graph(3), program).outputs[1]
    assert isinstance(inbox, Mapping)
    assert {**inbox} == dict(inbox) == pickle.loads(pickle.dumps(inbox)) == {0: 0, 2: 2}
    assert (inbox.keys() & {2, 5}, inbox != {}) == ({2}, True)
    match inbox:
        case {0: first}:
            assert first == 0
        case _:
            pytest.fail("an inbox matches no mapping pattern")


LONG_CHAINS = """
import networkx as nx, netsim
async def program(node):
    for neighbor in node.neighbors * 30:
        node.send_stream(neighbor, (node.id, bytes(20)))
    inbox = await node.recv_all()
    for _ in range(500):
        inbox = (inbox, await node.recv_any(deadline=0))
print(netsim.run(nx.star_graph(300), program).metrics.messages)
"""


def test_freeing_long_chains_of_the_engines_objects_harms_no_memory():
    variables = os.environ | {"PYTHONMALLOC": "debug"}
    printed = subprocess.check_output([sys.executable, "-c", LONG_CHAINS], env=variables)
    assert int(printed) == 600 * 30 * 3
