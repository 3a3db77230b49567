"""The coroutines that a node program awaits.

This module is never compiled, so these are Python's own coroutines: `inspect` and asyncio know
them, and Python warns, with the line, of one that is never awaited.
"""

import types
from collections.abc import Coroutine, Generator
from typing import Any

from netsim._engine.process import Process
from netsim._engine.subprotocols import Team
from netsim._engine.waits import Wait


async def run_wait(wait: Wait) -> Any:
    gate = wait.begin()
    if gate is not None:
        try:
            await gate  # type: ignore[misc]
        except BaseException:  # The node was cancelled, or this sub-protocol was closed.
            wait.withdraw()
            raise
    return wait.result()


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
run_wait.__qualname__ = run_team.__qualname__ = "Node.wait"
