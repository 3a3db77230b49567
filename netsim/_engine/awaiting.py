"""The coroutine behind `node.gather` and `node.within`.

This module is never compiled, so that a sub-protocol's traceback leads through real frames.
"""

import types
from collections.abc import Coroutine, Generator
from typing import Any

from netsim._engine.process import Process
from netsim._engine.subprotocols import Team


async def run_team(
    process: Process, coroutines: tuple[Coroutine[Any, Any, Any], ...], rounds: int, alone: bool
) -> Any:
    """Return the results of coroutines that run side by side, or that of one that is `alone`."""
    team = Team(process, coroutines, rounds)
    try:
        while True:
            error = None
            while not team.step(error):
                error = await _pass_up(team.signal)
            gate = team.pause()
            if gate is None:
                return team.results()[0] if alone else team.results()
            await gate  # type: ignore[misc]
    finally:
        team.close()


@types.coroutine
def _pass_up(signal: Any) -> Generator[Any, None, BaseException | None]:
    """Hand the node's task what a sub-protocol awaits. Return any exception that comes back."""
    try:
        yield signal
    except BaseException as error:
        return error
    return None


# Python's warning then reads "coroutine 'Node.wait' was never awaited".
run_team.__qualname__ = "Node.wait"
