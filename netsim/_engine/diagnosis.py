"""The wording of errors: what went wrong, where, and the way out."""

from __future__ import annotations

import inspect
import reprlib
import traceback
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

from netsim._engine.inbox import Inbox
from netsim._model.errors import (
    RAISED_BY,
    BandwidthError,
    DeadlockError,
    QueueFullError,
    RoundLimitError,
    SimulationError,
    WrongTypeError,
)

if TYPE_CHECKING:
    from netsim._engine.links import Lane
    from netsim._engine.network import Network
    from netsim._engine.process import Process
    from netsim._model.metrics import Metrics

SHOWN = 8
AWAIT_ADVICE = "Put `await` before each wait, as in `inbox = await node.next_round()`."
ASYNC_ADVICE = "Define the node program with `async def`, and use `await` in it, not `yield`."


def brief(value: object) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:  # Python refuses to print very long integers.
        return f"a very long {type(value).__name__}"


def _on(lane: Lane) -> str:
    return f" on channel {'/'.join(map(str, lane.name))!r}" if lane.name else ""


def _names(network: Network, nodes: Iterable[int]) -> str:
    names = [repr(network.topology.labels[node]) for node in islice(nodes, SHOWN + 1)]
    return ", ".join(names[:SHOWN]) + (" and more" if len(names) > SHOWN else "")


def too_wide(process: Process, lane: Lane, message: object, bits: int) -> SimulationError:
    tag = f" and {lane.tag_bits} for the tag{_on(lane)}" if lane.name else ""
    return process.error(
        BandwidthError,
        f"sent {brief(message)}, which takes {bits} bits{tag}, "
        f"but the bandwidth is {process.network.bandwidth}",
        "Send it over several rounds with send_stream or broadcast_stream, "
        "raise the bandwidth, or use the LOCAL model.",
    )


def queue_full(process: Process, lane: Lane, to: int, message: object) -> SimulationError:
    return process.error(
        QueueFullError,
        f"sent {brief(message)} to node {_names(process.network, [to])}{_on(lane)}, but that "
        f"queue is full (queue_size is {process.network.links.queue_size})",
        "One message crosses per round and stays until it is read: "
        "`await node.room(neighbor)` before sending, or raise queue_size.",
    )


def not_linked(process: Process, verb: str, other: object) -> SimulationError:
    network = process.network
    name = brief(other)
    if type(other) is int and 0 <= other < network.topology.n:
        label = _names(network, [other])
        name = f"node {label}" if label == name else f"node {label} (id {other})"
    return process.misuse(
        f"tried to {verb} {name}, which is not a neighbour",
        f"Use the ids in node.neighbors, here {brief(process.neighbors)}; "
        "ids are 0..n-1 whatever the labels are.",
    )


def forgot_await(process: Process) -> SimulationError:
    return process.misuse("began a wait that it never awaited", AWAIT_ADVICE)


def not_async(process: Process, returned: object) -> SimulationError:
    return process.error(
        WrongTypeError, f"ran a program that gave {brief(returned)}, not a coroutine", ASYNC_ADVICE
    )


def second_task(process: Process) -> SimulationError:
    return process.misuse(
        "used the network from two asyncio tasks at once",
        "Run concurrent sub-protocols with `await node.gather(...)`, not with asyncio's tasks.",
    )


def cancelled(process: Process) -> SimulationError:
    return process.misuse(
        "was cancelled, or shared a wait with a node that was",
        "Limit a wait in rounds with node.within() or recv_any(deadline=...), not in seconds.",
    )


def annotate(process: Process, error: BaseException, program: object) -> None:
    """Add the node, the round and any likely cause to an exception from a node program."""
    if not isinstance(error, SimulationError):
        label = process.network.topology.labels[process.id]
        error.add_note(f"{RAISED_BY} {label!r} in round {process.network.round}.")
        if (advice := _likely_cause(error)) is not None:
            error.add_note(advice)
    suspect = process.unawaited > 0 or "'coroutine'" in str(error)
    if not suspect or ASYNC_ADVICE in str(error):
        return
    if not inspect.iscoroutinefunction(program):
        error.add_note(ASYNC_ADVICE)
    if AWAIT_ADVICE not in str(error):
        error.add_note(f"A coroutine was never awaited. {AWAIT_ADVICE}")


def _likely_cause(error: BaseException) -> str | None:
    text = str(error)
    if isinstance(error, TypeError) and "NoneType" in text and "await" in text:
        return "Sending never waits: call node.send() and node.broadcast() without `await`."
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, KeyError) and frames and frames[-1].f_code is Inbox.__getitem__.__code__:
        return (
            "An inbox holds only the neighbours that had a message: use inbox.get(neighbor), "
            "or wait for one with `await node.recv(neighbor)`."
        )
    return None


def faults_struck(metrics: Metrics) -> str:
    return (
        f"Faults had struck (messages dropped: {metrics.dropped}, delayed: {metrics.delayed}; "
        f"nodes crashed: {len(metrics.crashed)}), and this protocol may not tolerate them."
    )


def round_limit(network: Network, limit: int, own: bool) -> RoundLimitError:
    live = [process.id for process in network.processes if process.live]
    reason = f"max_rounds is {limit}" if own else f"the default limit is {limit} active rounds"
    return RoundLimitError(
        f"in round {network.round}, {len(live)} of {network.topology.n} nodes had not returned "
        f"(node {_names(network, live)}), and {reason}. If the protocol should have ended, "
        "check that every node reaches a `return`; otherwise raise max_rounds.",
        network.topology.labels[live[0]],
        network.round,
    )


def deadlock(network: Network) -> SimulationError:
    """Say who waits for whom. Nodes that wait for a finished node or in a cycle come first."""
    waits: list[tuple[int, str, list[int]]] = []
    for (lane, node), readers in network.waits.readers.items():
        for read in readers:
            arrived = lane.heads.get(node, {})
            senders = network.topology.neighbors[node] if read.senders is None else read.senders
            missing = [sender for sender in senders if sender not in arrived]
            waits.append((node, f"a message{_on(read.lane)} from", missing))
    for room in network.waits.blocked:
        full = room.full_link()
        waits.append((room.process.id, f"room{_on(room.lane)} to", [] if full is None else [full]))
    if not waits:  # A time-out in seconds took a node's wait away.
        return cancelled(next(process for process in network.processes if process.live))
    gone = network.links.closed
    cycle = _cycle({node: others for node, _, others in waits})
    in_cycle = set(cycle)
    waits.sort(key=lambda w: (not any(gone[u] for u in w[2]), w[0] not in in_cycle, w[0], w[1]))
    lines = [f"deadlock in round {network.round}: no message is under way and every node waits."]
    for node, what, others in waits[:SHOWN]:
        whom = f"node {_names(network, others)}" if others else "a neighbour, but has none"
        line = f"  node {_names(network, [node])} waits for {what} {whom}"
        for fate, nodes in (
            ("crashed", [u for u in others if u in network.crashed]),
            ("finished", [u for u in others if u in network.outputs]),
        ):
            line += f" ({fate}: {_names(network, nodes)})" if nodes else ""
        lines.append(line)
    if len(waits) > SHOWN:
        lines.append(f"  and {len(waits) - SHOWN} more waits")
    if cycle:
        lines.append(f"These nodes wait in a cycle: {_names(network, cycle)}.")
    lines.append("Send before you wait, or give the wait an end with recv_any(deadline=...).")
    return DeadlockError("\n".join(lines), network.topology.labels[waits[0][0]], network.round)


def _cycle(waits_for: dict[int, list[int]]) -> list[int]:
    path: dict[int, None] = {}
    node: int | None = min(waits_for)
    while node is not None and node not in path:
        path[node] = None
        node = next((other for other in waits_for[node] if other in waits_for), None)
    return [] if node is None else [*path][[*path].index(node) :]
