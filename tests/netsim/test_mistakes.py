"""The usual first mistakes: each gets advice, from the API and from `netsim run`."""

import gc
import runpy
import traceback

import networkx as nx
import pytest

import netsim

# Program, and what its message must say.
MISTAKES = {
    "inbox not awaited": (
        "async def program(node): return max(node.next_round().values())",
        "Put `await` before",
    ),
    "wait not awaited": ("async def program(node): node.sleep(1)", "Put `await` before"),
    "loop without await": (
        "async def program(node):\n while node.round < 3: node.broadcast(1); node.next_round()",
        "Put `await` before",
    ),
    "block not awaited": (
        "import protocols\nasync def program(node): return protocols.spanning_tree(node).root",
        "Put `await` before",
    ),
    "send awaited": ("async def program(node): await node.broadcast(1)", "without `await`"),
    "not async": ("def program(node): return node.id", "`async def"),
    "generator": ("def program(node): yield node.next_round()", "not `yield`"),
    "async generator": ("async def program(node): yield node.next_round()", "not `yield`"),
    "non-neighbour": ("async def program(node): node.send(20, 1)", "Use the ids in node.neighbors"),
    "label for id": ("async def program(node): node.send('a', 1)", "whatever the labels are"),
    "list": ("async def program(node): node.broadcast([1, 2])", "send tuple(items) instead"),
    "silent neighbour": (
        "async def program(node): return (await node.next_round())[node.neighbors[0]]",
        "use inbox.get(neighbor)",
    ),
    "all wait": ("async def program(node): await node.recv_all()", "Send before you wait"),
    "never ends": (
        "async def program(node):\n while True: await node.next_round()",
        "check that every node reaches a `return`",
    ),
}

pytestmark = pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")


@pytest.fixture(params=MISTAKES)
def mistake(request, tmp_path):
    code, advice = MISTAKES[request.param]
    (tmp_path / "mine.py").write_text(code)
    yield tmp_path / "mine.py", advice
    if request.param.endswith("not awaited"):
        gc.collect()  # So that a forgotten coroutine warns here, and not in some later test.


def test_the_api_says_what_to_do(mistake):
    file, advice = mistake
    with pytest.raises((netsim.SimulationError, AttributeError, KeyError, TypeError)) as caught:
        netsim.run(nx.karate_club_graph(), runpy.run_path(file)["program"], max_rounds=50)
    assert advice in "".join(traceback.format_exception_only(caught.value))


def test_the_command_says_what_to_do(mistake, cli):
    file, advice = mistake
    outcome = cli("run", f"{file}:program", "karate", "--max-rounds", 50)
    assert outcome.status == (2 if "is not a node program" in outcome.err else 1)
    assert advice in outcome.err
    assert "Traceback" not in outcome.err
    assert not outcome.out


@pytest.mark.slow
def test_a_protocol_that_never_ends_is_stopped_without_max_rounds():
    async def endless(node):
        while True:
            await node.next_round()

    with pytest.raises(netsim.RoundLimitError, match="otherwise raise max_rounds"):
        netsim.run(nx.empty_graph(1), endless)


def test_the_command_points_at_a_sub_protocol_that_never_ran(cli, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text("import protocols\nasync def program(node):\n    protocols.exchange(node, 1)")
    advice = f"warning: {file}, line 3: exchange() never ran. Put `await` before it.\n"
    assert cli("run", f"{file}:program", "karate").err.count(advice) == 1


def test_the_command_explains_a_file_that_runs_itself(cli, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(
        "import netsim, networkx\nasync def program(node): pass\n"
        "netsim.run(networkx.path_graph(2), program)"
    )
    outcome = cli("run", f"{file}:program", "karate")
    assert outcome.status == 2
    assert "line 3" in outcome.err
    assert 'under `if __name__ == "__main__":`' in outcome.err


def test_a_program_that_exits_is_not_a_finished_run(cli, tmp_path):
    (tmp_path / "mine.py").write_text("import sys\nasync def program(node): sys.exit(0)")
    outcome = cli("run", f"{tmp_path}/mine.py:program", "karate")
    assert outcome.status == 1
    assert "return OUTPUT" in outcome.err
