"""The things that a node can wait for, and the registers in which the barrier finds them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from netsim._engine.inbox import EMPTY
from netsim._engine.links import Calendar, Lane
from netsim._model.errors import MisuseError

if TYPE_CHECKING:
    from netsim._engine.process import Process
    from netsim._engine.subprotocols import Strand


class Waits:
    """Every wait that is pending."""

    def __init__(self) -> None:
        self.timers: Calendar[Wait] = Calendar()
        self.readers: dict[tuple[Lane, int], list[Read]] = {}
        self.blocked: dict[Room, None] = {}

    def abandon(self, process: Process) -> None:
        """Forget the waits of a node that crashed."""
        timed = [wait for waits in self.timers.due.values() for wait in waits]
        reading = [wait for waits in self.readers.values() for wait in waits]
        for wait in [*timed, *reading, *self.blocked]:
            if wait.process is process and wait.pending:
                wait.withdraw()


class Wait:
    """A wait until round `deadline`. Subclasses can end sooner, and have a result."""

    __slots__ = ("deadline", "pending", "process", "result", "strand")

    strand: Strand | None

    def __init__(self, process: Process, deadline: int | None) -> None:
        self.process = process
        self.deadline = deadline
        self.pending = False
        self.result: Any = None

    def is_met(self) -> bool:
        """Tell whether the node can go on in this round, and if so fill in the result."""
        return self.deadline is not None and self.deadline <= self.process.network.round

    def register(self) -> None:
        self.pending, self.strand = True, self.process.strand
        if self.deadline is not None:
            self.process.network.waits.timers.add(self.deadline, self)

    def withdraw(self) -> None:
        self.pending = False
        if self.deadline is not None:
            self.process.network.waits.timers.discard(self.deadline, self)

    def expire(self) -> None:
        """The barrier reached the deadline."""
        self.finish()

    def finish(self) -> None:
        self.withdraw()
        self.process.wake(self.strand)


class Read(Wait):
    """A wait for messages from `senders`: sorted ids, or None for anyone."""

    __slots__ = ("lane", "senders")

    def __init__(
        self, process: Process, lane: Lane, senders: Sequence[int] | None, deadline: int | None
    ) -> None:
        self.process = process
        self.deadline = deadline
        self.pending = False
        self.result = EMPTY
        self.lane = lane
        self.senders = senders

    def take(self) -> Sequence[int]:
        """If the wait is over, take its messages as the result. Return who sent them."""
        raise NotImplementedError

    def is_met(self) -> bool:
        process = self.process
        for other in process.network.waits.readers.get((self.lane, process.id), ()):
            mine, theirs = self.senders, other.senders
            if mine is None or theirs is None or not {*mine}.isdisjoint(theirs):
                raise process.error(
                    MisuseError,
                    "has two sub-protocols that wait for the same messages",
                    "Give each its own channel with node.channel(name).",
                )
        senders = self.take()
        if senders:
            process.network.links.hold_room(self.lane, process.id, senders)
            return True
        return self.senders == () if self.deadline is None else Wait.is_met(self)

    def register(self) -> None:
        Wait.register(self)
        self.process.network.waits.readers.setdefault((self.lane, self.process.id), []).append(self)

    def withdraw(self) -> None:
        Wait.withdraw(self)
        readers, key = self.process.network.waits.readers, (self.lane, self.process.id)
        readers[key].remove(self)
        if not readers[key]:
            del readers[key]


class ReadAny(Read):
    __slots__ = ()

    def take(self) -> Sequence[int]:
        lane, me = self.lane, self.process.id
        box = lane.heads.get(me)
        if box is None:
            return ()
        network, among = self.process.network, self.senders
        if among is None or (among is self.process.neighbors and not network.all_to_all):
            senders = sorted(box)
        else:
            senders = [*filter(box.__contains__, among)]
        self.result = network.links.take(lane, me, senders)
        return senders


class NextRound(ReadAny):
    """Reads at the next barrier, and not before."""

    __slots__ = ()

    def take(self) -> Sequence[int]:
        return ()

    def is_met(self) -> bool:
        self.deadline = self.process.network.round + 1
        return super().is_met()

    def expire(self) -> None:
        ReadAny.take(self)
        self.finish()


class ReadAll(Read):
    __slots__ = ()

    senders: Sequence[int]

    def take(self) -> Sequence[int]:
        lane, me, senders = self.lane, self.process.id, self.senders
        box = lane.heads.get(me)
        if box is None or len(box) < len(senders) or not all(map(box.__contains__, senders)):
            return ()
        self.result = self.process.network.links.take(lane, me, senders)
        return senders


class ReadOne(ReadAll):
    __slots__ = ()

    def take(self) -> Sequence[int]:
        senders = ReadAll.take(self)
        if senders:
            self.result = self.result.values()[0]
        return senders


class Sleep(Wait):
    __slots__ = ("rounds",)

    def __init__(self, process: Process, rounds: int) -> None:
        super().__init__(process, None)
        self.rounds = rounds

    def is_met(self) -> bool:
        self.deadline = self.process.network.round + self.rounds
        return not self.rounds


class Room(Wait):
    """A wait until the queues to all of `targets` have room."""

    __slots__ = ("lane", "targets")

    def __init__(self, process: Process, lane: Lane, targets: Sequence[int]) -> None:
        super().__init__(process, None)
        self.lane = lane
        self.targets = targets

    def is_met(self) -> bool:
        return self.process.has_room(self.lane, self.targets)

    def full_link(self) -> int | None:
        network = self.process.network
        return network.links.full_link(network.round, self.process, self.lane, self.targets)

    def register(self) -> None:
        super().register()
        self.process.network.waits.blocked[self] = None

    def withdraw(self) -> None:
        super().withdraw()
        del self.process.network.waits.blocked[self]
