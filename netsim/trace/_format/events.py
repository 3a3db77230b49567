"""The events of a run, as a reader or a live observer gets them. Nodes appear as labels."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from netsim._model.metrics import Metrics, PhaseMetrics
from netsim.trace._format.placeholders import Record


class _OnChannel:
    __slots__ = ()

    channel: tuple[Any, ...]

    @property
    def channel_name(self) -> str:
        """The channel as filters take it: "tree/3", and "" for the main channel."""
        return "/".join(
            str(part.name if isinstance(part, enum.Enum | Record) else part)
            for part in self.channel
        )


@dataclass(frozen=True, slots=True)
class Send(_OnChannel):
    """One message, broadcast or stream."""

    round: int
    node: Any
    to: tuple[Any, ...]
    """The receivers, in order of id."""
    arrivals: tuple[int | None, ...]
    """For each of `to`, the first round in which it can read the payload; None if lost."""
    channel: tuple[Any, ...]
    phase: str
    payload: Any
    bits: int
    """Per receiver, with the channel's tags."""
    pieces: int
    """Messages per receiver: 1, or more for a stream."""
    late: tuple[Any, ...] = ()
    """The receivers to which faults delayed it."""
    cut: tuple[Any, ...] = ()
    """Those of `lost` whose link was down."""

    @property
    def lost(self) -> tuple[Any, ...]:
        """The receivers that never get it, because of faults."""
        return tuple(to for to, when in zip(self.to, self.arrivals, strict=False) if when is None)


@dataclass(frozen=True, slots=True)
class PhaseChange:
    """A node entered or left a phase."""

    round: int
    node: Any
    phase: str
    entered: bool


@dataclass(frozen=True, slots=True)
class Note:
    """A node called `log`."""

    round: int
    node: Any
    text: str


@dataclass(frozen=True, slots=True)
class Output:
    """A node's program returned."""

    round: int
    node: Any
    output: Any


@dataclass(frozen=True, slots=True)
class Queue(_OnChannel):
    """Something happened to the queues from `node` to each of `to`."""

    round: int
    node: Any
    to: tuple[Any, ...]
    channel: tuple[Any, ...]
    state: str
    """Either "full" (the node found no room), "room" (its wait for room ended) or "backlog"
    (its message arrived behind unread ones)."""
    depth: int | None = None
    """For a backlog, the messages that are now unread."""


@dataclass(frozen=True, slots=True)
class Crash:
    """A node crashed: this is the first round in which it does not run."""

    round: int
    node: Any


@dataclass(frozen=True, slots=True)
class LinkDown:
    """An outage began: the link between `node` and `to[0]` is down, both ways."""

    round: int
    node: Any
    to: tuple[Any, ...]
    until: int | None
    """The first round in which it works again; None for never."""


@dataclass(frozen=True, slots=True)
class Round:
    """A round's totals. It follows the round's other events, and no node filter changes it."""

    round: int
    until: int
    """The next round in which anything happens. In a run's last round, `round` itself."""
    phase: str
    """The phase to which the rounds from `round` up to `until` are charged."""
    messages: int
    """Sent in this round. A stream counts here in full."""
    bits: int
    phases: Mapping[str, PhaseMetrics]
    dropped: int = 0
    delayed: int = 0


@dataclass(frozen=True, slots=True)
class End:
    """How the run ended. The last event of every trace that is not truncated."""

    round: int
    status: str
    """One of "finished", "stopped" (by `stop_when`), "failed" and "interrupted"."""
    metrics: Metrics
    error: str | None = None
    """The exception's class, such as "DeadlockError"."""
    message: str | None = None
    node: Any = None
    """The node at fault, if there is one."""


Event = Send | PhaseChange | Note | Output | Queue | Crash | LinkDown | Round | End
