"""Concurrent sub-protocols inside one node.

They are stepped by hand, in order, inside the node's own task. Unlike asyncio tasks, they
therefore share the node's links in the same order on every event loop.
"""

from __future__ import annotations

import types
from collections.abc import Coroutine, Generator, Sequence
from typing import TYPE_CHECKING, Any

from netsim._engine.waits import Wait

if TYPE_CHECKING:
    from netsim._engine.phase_costs import PhaseCounter
    from netsim._engine.process import Process

_PAUSED = object()


class Strand:
    """One sub-protocol."""

    __slots__ = ("account", "coroutine", "done", "last_phase", "parent", "ready", "result")

    def __init__(self, coroutine: Coroutine[Any, Any, Any], process: Process) -> None:
        self.coroutine = coroutine
        self.parent = process.strand
        self.account: PhaseCounter = process.account
        self.last_phase = process.last_phase
        self.ready, self.done = True, False
        self.result: Any = None


@types.coroutine
def pause() -> Generator[Any, None, None]:
    """Hand control from a strand back to whoever steps it."""
    yield _PAUSED


async def weave(
    process: Process, coroutines: Sequence[Coroutine[Any, Any, Any]], rounds: int | None
) -> list[Any]:
    """Run coroutines side by side. Raise TimeoutError if they need more than `rounds`."""
    process.unawaited -= 1
    outer, account = process.strand, process.account
    live = strands = [Strand(coroutine, process) for coroutine in coroutines]
    timer = Wait(process, None if rounds is None else process.network.round + rounds)
    try:
        if rounds:
            timer.register()
        while True:
            for strand in live:
                if strand.ready:
                    strand.ready = False
                    process.strand, process.account = strand, strand.account
                    process.last_phase = strand.last_phase
                    await _step(strand)
                    strand.account, strand.last_phase = process.account, process.last_phase
            process.strand, process.account = outer, account
            live = [strand for strand in live if not strand.done]
            if not live:
                return [strand.result for strand in strands]
            if timer.is_met():
                raise TimeoutError(f"not finished within {rounds} rounds")
            await process.suspend()
    except BaseException:
        stubborn: RuntimeError | None = None
        for strand in live:
            process.strand, process.account = strand, strand.account
            if getattr(strand.coroutine, "cr_suspended", True) is False and strand.ready:
                process.unawaited = 0  # It never began, through no fault of the program.
            try:
                strand.coroutine.close()
            except RuntimeError as error:
                stubborn = stubborn or error
        if stubborn is not None and process.live:
            problem = "waited, or failed, while a sub-protocol was being closed"
            raise process.misuse(problem, "Do not await in its `finally` blocks.") from stubborn
        raise
    finally:
        process.strand, process.account = outer, account
        if timer.pending:
            timer.withdraw()


@types.coroutine
def _step(strand: Strand) -> Generator[Any, None, None]:
    """Run a strand until it waits on the network. Other awaits go up to the node's task."""
    coroutine = strand.coroutine
    try:
        signal = coroutine.send(None)
        while signal is not _PAUSED:
            try:
                yield signal
            except BaseException as error:
                signal = coroutine.throw(error)
            else:
                signal = coroutine.send(None)
    except StopIteration as stop:
        strand.done, strand.result = True, stop.value
