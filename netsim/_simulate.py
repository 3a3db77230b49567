"""The entry points: `simulate` on the caller's loop, `run` and `block_on` on their own."""

from __future__ import annotations

import asyncio
import gc
from collections.abc import Awaitable, Callable, Coroutine, Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar, Unpack

from netsim._engine.network import Network
from netsim._model.errors import WrongTypeError
from netsim._model.metrics import Metrics
from netsim._model.options import Options, check_options
from netsim.trace._format.recording import as_recording
from netsim.trace._record.recorder import Recorder

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Result(Generic[T]):
    """What a run gave and what it cost."""

    outputs: dict[Any, T]
    """Label to output, for every node that returned."""
    metrics: Metrics
    seed: int
    stopped_early: bool
    """Whether `stop_when` ended the run while nodes were still live."""
    labels: tuple[Any, ...] = field(repr=False)
    """The label of each id, for outputs that mention other nodes."""

    @property
    def crashed(self) -> tuple[Hashable, ...]:
        """The labels of the nodes that crashed. They have no output."""
        return self.metrics.crashed


async def simulate(
    graph: nx.Graph[Any],
    program: Callable[..., Awaitable[T]],
    /,
    *args: Any,
    **options: Unpack[Options],
) -> Result[T]:
    """Run `program(node, *args)` on every node of a networkx graph, each in its own task.

    `Options` lists the keyword options. Every node gets the same `args` objects, so pass
    values that it cannot change. After an error or a cancellation no task is left running.
    """
    if not callable(program):
        raise WrongTypeError(f"program must be an async function, not {program!r}: do not call it")
    topology, settings = check_options(graph, options)
    trace = options.get("trace")
    recorder = None if trace is None else Recorder(as_recording(trace), topology, settings)
    network = Network(topology, settings, recorder)
    if recorder is not None:
        recorder.begin(program, args)  # Only now, so that a bad option leaves the file alone.
    try:
        metrics = await network.run(program, args, range(topology.n))
    finally:
        if recorder is not None:
            await recorder.finish()
    labels, outputs = topology.labels, network.outputs
    return Result(
        outputs={labels[node]: outputs[node] for node in sorted(outputs)},
        metrics=metrics,
        seed=settings.seed,
        stopped_early=network.stopped_early,
        labels=labels,
    )


def run(
    graph: nx.Graph[Any],
    program: Callable[..., Awaitable[T]],
    /,
    *args: Any,
    **options: Unpack[Options],
) -> Result[T]:
    """As `simulate`, for code that is not async: `block_on(simulate(...))`."""
    return block_on(simulate(graph, program, *args, **options))


def block_on(coroutine: Coroutine[Any, Any, T]) -> T:
    """As `asyncio.run`, but faster for simulations.

    It uses uvloop where that is installed, and collects garbage less often until it returns.
    """
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        coroutine.close()
        raise RuntimeError(
            "netsim.run() and netsim.block_on() start an event loop, but one is running already, "
            "as in a notebook. Use `result = await netsim.simulate(graph, program)` instead."
        )
    thresholds = gc.get_threshold()
    # A run keeps several objects per node alive, and the default thresholds would spend up to
    # half of its time looking them over.
    if thresholds[0]:
        gc.set_threshold(max(thresholds[0], 1_000_000), 50, 100)
    # The task returns nothing, as asyncio.Runner takes the repr of its result, however large.
    results: list[T] = []

    async def main() -> None:
        results.append(await coroutine)

    try:
        with asyncio.Runner(loop_factory=_new_loop) as runner:
            runner.run(main())
    finally:
        gc.set_threshold(*thresholds)
    return results.pop()


def _new_loop() -> asyncio.AbstractEventLoop:
    try:
        import uvloop
    except ImportError:
        return asyncio.new_event_loop()
    return uvloop.new_event_loop()
