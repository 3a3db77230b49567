"""The things that a node can wait for.

A wait is made when the program calls for it, and begins when the program awaits it. If its
condition holds then, it ends at once. Otherwise it registers where the scheduler will find it:
with a mailbox, with the timers, or among those that need room. A waiting node costs nothing.

Invariants: a wait is `pending` just while it is registered. It takes its messages at the moment
when it ends, all or none, so one that is withdrawn loses nothing.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import TYPE_CHECKING, Any, Final

from netsim._engine.channels import Channel
from netsim._engine.host import Gate
from netsim._engine.inbox import EMPTY, Inbox, place_in
from netsim._engine.mailbox import Mailbox
from netsim._engine.packages import opened
from netsim._engine.stations import Parcel, Station

if TYPE_CHECKING:
    from netsim._engine.process import Process
    from netsim._engine.subprotocols import SubProtocol

NEVER: Final = -1  # The deadline of a wait that has none.


class Wait:
    """A wait until round `deadline`. Subclasses can end sooner, and have a result."""

    __slots__ = ("alarm", "deadline", "pending", "process", "subprotocol")

    def __init__(self, process: Process, deadline: int) -> None:
        self.process = process
        self.deadline = deadline
        self.pending = False
        self.alarm: Alarm | None = None
        self.subprotocol: SubProtocol | None = None  # The one to wake, if not the whole node.

    def begin(self) -> Gate | None:
        """Return what to await, or None if the wait is over already."""
        process = self.process
        process.unawaited -= 1
        if not process.host.acting and not process.host.admit():
            return process.host.refuse_wait()
        if self.is_over():
            return None
        gate = process.suspend()
        self.register()
        return gate

    def is_over(self) -> bool:
        """Tell whether the node can go on in this round, and if so take the result."""
        if self.deadline == NEVER or self.deadline > self.process.network.round:
            return False
        self.process.count_spin()
        return True

    def result(self) -> Any:
        return None

    def register(self) -> None:
        self.pending, self.subprotocol = True, self.process.subprotocol
        if self.deadline != NEVER:
            self.alarm = self.process.network.timers.add(self)

    def withdraw(self) -> None:
        """Leave the registers. Subclasses extend `unregister`."""
        if self.pending:
            self.pending = False
            self.unregister()

    def unregister(self) -> None:
        if self.alarm is not None:
            self.alarm.pending -= 1
            self.alarm = None

    def expire(self) -> None:
        """The deadline has come."""
        self.finish()

    def finish(self) -> None:
        self.withdraw()
        self.process.wake(self.subprotocol)


class Sleep(Wait):
    __slots__ = ("rounds",)

    def __init__(self, process: Process, rounds: int) -> None:
        super().__init__(process, NEVER)
        self.rounds = rounds

    def is_over(self) -> bool:
        self.deadline = self.process.network.round + self.rounds  # From the await, not the call.
        return super().is_over()


class Room(Wait):
    """A wait until the queues to all of `targets` have room."""

    __slots__ = ("channel", "targets")

    def __init__(self, process: Process, channel: Channel, targets: tuple[Station, ...]) -> None:
        super().__init__(process, NEVER)
        self.channel = channel
        self.targets = targets

    def is_over(self) -> bool:
        if self.process.find_full_link(self.channel, self.targets) is not None:
            return False
        self.process.count_spin()
        return True

    def full_link(self) -> Station | None:
        network = self.process.network
        return network.links.full_link(network.round, self.process, self.channel, self.targets)

    def register(self) -> None:
        super().register()
        self.process.network.blocked[self] = None

    def unregister(self) -> None:
        del self.process.network.blocked[self]


class Board:
    """One round's broadcasts on one channel, by the index of their sender."""

    def __init__(self, parcels: list[Parcel | None], payloads: list[Any]) -> None:
        self.parcels = parcels
        self.payloads = payloads


class Read(Wait):
    """A wait for a message from any of `senders`: sorted ids, or None for anyone."""

    __slots__ = ("board", "channel", "mailbox", "messages", "senders")

    def __init__(
        self, process: Process, channel: Channel, senders: tuple[Any, ...] | None, deadline: int
    ) -> None:
        self.process = process  # As in Wait, without the call: most waits are reads.
        self.deadline = deadline
        self.pending = False
        self.alarm = None
        self.subprotocol = None
        self.channel = channel
        self.senders = senders  # Once it has read: those that it read from.
        self.mailbox: Mailbox | None = None
        self.messages: tuple[Any, ...] = ()
        self.board: Board | None = None  # If set, its messages are still to be looked up there.

    def available(self, mailbox: Mailbox) -> tuple[Any, ...]:
        """Return the senders to read from now: none of them, to go on waiting."""
        senders = self.senders
        if senders is None or self.process.is_everyone(senders):
            return mailbox.present()
        if mailbox.size < len(senders):  # Go through the shorter.
            return tuple([one for one in mailbox.present() if place_in(senders, one) >= 0])
        return tuple([one for one in senders if mailbox.place_of(one) >= 0])

    def take(self, mailbox: Mailbox, mid_round: bool) -> bool:
        """Take the messages if they are there, and tell whether they were."""
        if mailbox.size == 0:
            return False
        senders = self.available(mailbox)
        if len(senders) == 0:
            return False
        self.senders, self.messages = senders, mailbox.take_each(senders)
        if mid_round:
            self.process.network.links.note_read(mailbox, senders)
        return True

    def is_over(self) -> bool:
        process = self.process
        if self.take(self.open_mailbox(), True):
            process.spins = 0
            return True
        if self.deadline == NEVER and self.senders is not None and len(self.senders) == 0:
            process.count_spin()  # It waits for nobody.
            return True
        return self.deadline != NEVER and super().is_over()

    def open_mailbox(self) -> Mailbox:
        """Return the mailbox, having checked that no other wait is after the same messages."""
        mailbox = self.mailbox = self.process.mailbox(self.channel)
        for other in mailbox.readers:
            mine, theirs = self.senders, other.senders
            if mine is None or theirs is None or not set(mine).isdisjoint(theirs):
                raise self.process.misuse(
                    "has two sub-protocols that wait for the same messages",
                    "Give each its own channel with node.channel(name).",
                )
        return mailbox

    def look(self) -> None:
        """Messages have arrived in the mailbox."""
        assert self.mailbox is not None
        if self.take(self.mailbox, False):
            self.finish()

    def read_board(self, board: Board, complete: bool) -> bool:
        """End with the board's messages, if this wait would take just those. Tell if it did.

        Some of the node's neighbours are on the board, and all of them if it is `complete`.
        """
        process = self.process
        if self.senders is not None and self.senders is not process.neighbors:
            return False
        if complete:
            self.senders, self.board = process.neighbors, board
        else:
            places = [i for i, v in enumerate(process.heard) if board.parcels[v] is not None]
            self.senders = tuple([process.neighbors[place] for place in places])
            self.messages = tuple([board.payloads[process.heard[place]] for place in places])
        self.finish()
        return True

    def received(self) -> tuple[Any, ...]:
        """Return the messages. This is put off until the node runs, so that few exist at once."""
        messages = self.messages
        if self.board is not None:
            payloads = self.board.payloads
            messages = tuple(payloads[index] for index in self.process.heard)
        return opened(messages) if self.process.network.has_packages else messages

    def result(self) -> Any:
        messages = self.received()
        if len(messages) == 0:
            return EMPTY
        assert self.senders is not None
        return Inbox(self.senders, messages)

    def register(self) -> None:
        super().register()
        mailbox = self.mailbox
        assert mailbox is not None
        mailbox.readers = (self,) if len(mailbox.readers) == 0 else (*mailbox.readers, self)

    def unregister(self) -> None:
        super().unregister()
        mailbox = self.mailbox
        assert mailbox is not None
        if len(mailbox.readers) == 1:
            mailbox.readers = ()
        else:
            mailbox.readers = tuple([other for other in mailbox.readers if other is not self])


class NextRound(Read):
    """Reads whatever there is at the next barrier, and not before."""

    __slots__ = ()

    def is_over(self) -> bool:
        self.open_mailbox().polled = True
        self.deadline = self.process.network.round + 1
        return False

    def expire(self) -> None:
        assert self.mailbox is not None
        self.take(self.mailbox, False)
        self.finish()


class ReadAll(Read):
    """A wait for a message from each of `senders`."""

    __slots__ = ()

    def available(self, mailbox: Mailbox) -> tuple[Any, ...]:
        senders = self.senders
        assert senders is not None
        if mailbox.size < len(senders):
            return ()
        if not self.process.is_everyone(senders):
            for sender in senders:
                if mailbox.place_of(sender) < 0:
                    return ()
        return senders

    def read_board(self, board: Board, complete: bool) -> bool:
        return complete and super().read_board(board, True)


class ReadOne(ReadAll):
    """A wait for one sender, whose result is the message itself."""

    __slots__ = ()

    def take(self, mailbox: Mailbox, mid_round: bool) -> bool:
        assert self.senders is not None
        place = mailbox.place_of(self.senders[0])
        if place < 0:
            return False
        self.messages = (mailbox.take(place),)
        if mid_round:
            self.process.network.links.note_read(mailbox, self.senders)
        return True

    def result(self) -> Any:
        return self.received()[0]


class Alarm:
    """The waits whose deadline is one round. Those that have ended stay listed for a while."""

    def __init__(self, round: int) -> None:
        self.round = round
        self.waits: list[Wait] = []
        self.pending = 0


class Timers:
    """The waits that have a deadline."""

    def __init__(self) -> None:
        self._alarms: dict[int, Alarm] = {}
        self._rounds: list[int] = []  # A heap of the alarms' keys.
        self._latest = Alarm(NEVER)  # Most waits end when the one before them does.

    def add(self, wait: Wait) -> Alarm:
        alarm = self._latest
        if alarm.round != wait.deadline:
            if wait.deadline not in self._alarms:
                self._alarms[wait.deadline] = Alarm(wait.deadline)
                heappush(self._rounds, wait.deadline)
            alarm = self._latest = self._alarms[wait.deadline]
        if len(alarm.waits) > 2 * alarm.pending + 16:  # A far deadline must not hoard waits.
            alarm.waits = [other for other in alarm.waits if other.pending]
        alarm.waits.append(wait)
        alarm.pending += 1
        return alarm

    def earliest(self) -> int | None:
        """Return the first deadline of a pending wait."""
        while self._rounds and self._alarms[self._rounds[0]].pending == 0:
            self._pop()
        return self._rounds[0] if self._rounds else None

    def expire(self, now: int) -> None:
        """End the waits whose deadline is `now`."""
        while self._rounds and self._rounds[0] <= now:
            for wait in self._pop().waits:
                if wait.pending:
                    assert wait.deadline == now, "a round with a deadline was skipped"
                    wait.expire()

    def _pop(self) -> Alarm:
        alarm = self._alarms.pop(heappop(self._rounds))
        if alarm is self._latest:
            self._latest = Alarm(NEVER)
        return alarm
