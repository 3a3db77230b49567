"""The links: when a message arrives, where it waits, and whether a queue has room.

A link is first-in first-out and moves one message a round, so a message's arrival is known
when it is sent. It goes into a calendar, and nothing is simulated until that round.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import Any, Generic, TypeVar

from netsim._adversary.fault_injector import FaultInjector
from netsim._engine.inbox import EMPTY, Inbox, inbox_of
from netsim._model.observer import Arrivals, ChannelName, Observer

T = TypeVar("T")


class Calendar(Generic[T]):
    """Things that are due in later rounds."""

    def __init__(self) -> None:
        self.due: dict[int, dict[T, None]] = {}
        self._rounds: list[int] = []

    def add(self, when: int, entry: T) -> None:
        entries = self.due.get(when)
        if entries is None:
            self.due[when] = {entry: None}
            heappush(self._rounds, when)
        else:
            entries[entry] = None

    def discard(self, when: int, entry: T) -> None:
        entries = self.due.get(when)
        if entries is not None:
            entries.pop(entry, None)

    def earliest(self) -> int | None:
        rounds = self._rounds
        while rounds and not self.due.get(rounds[0]):
            self.due.pop(heappop(rounds), None)
        return rounds[0] if rounds else None


class Lane:
    """One channel across the whole network: the messages that arrived and are unread."""

    __slots__ = ("backlog", "deepest", "heads", "name", "tag_bits")

    def __init__(self, name: ChannelName, tag_bits: int) -> None:
        self.name = name
        self.tag_bits = tag_bits
        self.heads: dict[int, dict[int, Parcel]] = {}  # receiver -> sender -> oldest unread
        self.backlog: dict[int, dict[int, deque[Parcel]]] = {}  # the rest, only if there is any
        self.deepest = 1  # No link ever held more unread messages than this.


class Parcel:
    """A message or stream on its way to the receivers that get it in the same round."""

    __slots__ = ("before", "end", "lane", "payload", "pieces", "sender", "targets")

    def __init__(
        self,
        sender: int,
        lane: Lane,
        targets: Sequence[int],
        payload: Any,
        pieces: int,
        end: int,
        before: "Parcel | None",
    ) -> None:
        self.sender = sender
        self.lane = lane
        self.targets = targets
        self.payload = payload
        self.pieces = pieces
        self.end = end  # The round from which its links are free again.
        self.before = before  # What is ahead of it on those links.


class Port:
    """The sending side of one node's links."""

    __slots__ = ("id", "idle_at", "last", "sole")

    id: int
    idle_at: int  # The round from which all its links are free. Until then:
    sole: Parcel | None  # the only parcel under way,
    last: dict[int, Parcel]  # or, if `sole` is None, the last parcel put on each link.


class Full(Exception):  # noqa: N818
    """The queue to `to` has no room."""

    def __init__(self, to: int) -> None:
        self.to = to


class Links:
    """Every link of the network."""

    def __init__(
        self, n: int, queue_size: int, fate: FaultInjector | None, observer: Observer | None
    ):
        self.queue_size = queue_size
        self.calendar: Calendar[Parcel] = Calendar()
        self.closed = bytearray(n)  # Nodes that had finished by the last barrier.
        self.read_now: dict[tuple[Lane, int], dict[int, int]] = {}  # Still take up room.
        self._fate = fate
        self._observer = observer
        self._refused = 0

    def post(
        self, now: int, port: Port, lane: Lane, targets: Sequence[int], payload: Any, pieces: int
    ) -> Arrivals:
        """Put a payload on the links to `targets`: on all of them, or raise Full and on none."""
        groups = self._group(now, port, targets)
        self._check_room(now, port.id, lane, groups)
        return self.load(now, port, lane, groups, payload, pieces)

    def full_link(self, now: int, port: Port, lane: Lane, targets: Sequence[int]) -> int | None:
        """Return a target whose queue is full, if there is one."""
        try:
            self._check_room(now, port.id, lane, self._group(now, port, targets))
        except Full as full:
            return full.to
        return None

    def _group(
        self, now: int, port: Port, targets: Sequence[int]
    ) -> Sequence[tuple[Parcel | None, Sequence[int]]]:
        """Split the targets by the parcel that is last on their link."""
        if port.idle_at <= now:
            return ((None, targets),)
        if port.sole is not None:
            port.last, port.sole = dict.fromkeys(port.sole.targets, port.sole), None
        last = port.last.get
        if len(targets) == 1:
            before = last(targets[0])
            return ((before if before is not None and before.end > now else None, targets),)
        groups: dict[Parcel | None, list[int]] = {}
        for to in targets:
            before = last(to)
            if before is not None and before.end <= now:
                before = None
            if before in groups:
                groups[before].append(to)
            else:
                groups[before] = [to]
        return [*groups.items()]

    def _check_room(
        self,
        now: int,
        sender: int,
        lane: Lane,
        groups: Sequence[tuple[Parcel | None, Sequence[int]]],
    ) -> None:
        # Two cheap upper bounds spare almost every send the count per link.
        slack = self.queue_size - lane.deepest
        for before, targets in groups:
            if (before.end - now if before else 0) < slack:
                continue
            live = [to for to in targets if not self.closed[to]]
            crossing = 0
            while live and before is not None and before.end > now:
                crossing += before.lane is lane
                before = before.before
            if crossing >= slack:
                for to in live:
                    if crossing + self._held(lane, sender, to) >= self.queue_size:
                        raise Full(to)

    def _held(self, lane: Lane, sender: int, to: int) -> int:
        """Count the messages that were unread at `to` when this round began."""
        held = self.read_now.get((lane, to), {}).get(sender, 0)
        if sender in lane.heads.get(to, ()):
            held += 1 + len(lane.backlog.get(to, {}).get(sender, ()))
        return held

    def load(
        self,
        now: int,
        port: Port,
        lane: Lane,
        groups: Sequence[tuple[Parcel | None, Sequence[int]]],
        payload: Any,
        pieces: int,
    ) -> Arrivals:
        """Put a payload behind each group's last parcel, without asking for room."""
        fate, sender = self._fate, port.id
        arrivals: list[tuple[Sequence[int], int | None]] = []
        for before, targets in groups:
            end = (before.end if before else now) + pieces
            parcel = Parcel(sender, lane, targets, payload, pieces, end, before)
            if port.idle_at <= now:
                port.sole = parcel
            elif len(targets) == 1:
                port.last[targets[0]] = parcel
            else:
                port.last.update(dict.fromkeys(targets, parcel))
            if end > port.idle_at:
                port.idle_at = end
            if fate is None:
                self.calendar.add(end, parcel)
                arrivals.append((targets, end))
                continue
            # Under faults the parcel only holds the links, and copies travel in its place.
            self.calendar.add(end, Parcel(sender, lane, (), None, 0, end, parcel))
            fates: dict[int | None, list[int]] = {}
            for to in targets:
                fates.setdefault(fate.arrival(sender, to, pieces, end), []).append(to)
            for when, group in fates.items():
                arrivals.append((group, when))
                if when is not None:
                    self.calendar.add(when, Parcel(sender, lane, group, payload, pieces, end, None))
        return arrivals

    def deliver(self, now: int) -> dict[Lane, set[int]]:
        """Move the parcels due in round `now` to their receivers, and return those."""
        reached: dict[Lane, set[int]] = {}
        closed, lane = self.closed, None
        for parcel in self.calendar.due.pop(now, ()):
            if not parcel.pieces and parcel.before is not None:
                parcel.before.before = None
            parcel.before = None  # Or a link that is always busy would remember everything.
            if parcel.lane is not lane:
                lane = parcel.lane
                heads, receivers = lane.heads, reached.setdefault(lane, set())
            sender = parcel.sender
            receivers.update(parcel.targets)
            for to in parcel.targets:
                box = heads.get(to)
                if box is not None and sender not in box:
                    box[sender] = parcel
                elif closed[to]:
                    self._refused += parcel.pieces
                elif box is None:
                    heads[to] = {sender: parcel}
                else:
                    self._pile_up(now, parcel, to)
        return reached

    def _pile_up(self, now: int, parcel: Parcel, to: int) -> None:
        lane = parcel.lane
        queue = lane.backlog.setdefault(to, {}).setdefault(parcel.sender, deque())
        queue.append(parcel)
        lane.deepest = max(lane.deepest, len(queue) + 1)
        if self._observer is not None:
            self._observer.piled_up(now, parcel.sender, lane.name, to, len(queue) + 1)

    def take(self, lane: Lane, to: int, senders: Sequence[int] | None) -> Inbox:
        """Remove the oldest message of each of `senders` (sorted; None for all that have one)."""
        box = lane.heads.get(to)
        if box is None:
            return EMPTY
        if senders is None:
            senders = sorted(box)
        inbox = inbox_of(senders, tuple([box.pop(sender).payload for sender in senders]))
        backlog = lane.backlog.get(to)
        if backlog is not None:
            for sender in senders:
                queue = backlog.get(sender)
                if queue is not None:
                    box[sender] = queue.popleft()
                    if not queue:
                        del backlog[sender]
            if not backlog:
                del lane.backlog[to]
        if not box:
            del lane.heads[to]
        return inbox

    def hold_room(self, lane: Lane, to: int, senders: Iterable[int]) -> None:
        """Keep the room of messages read in mid-round taken until the barrier."""
        counts = self.read_now.setdefault((lane, to), {})
        for sender in senders:
            counts[sender] = counts.get(sender, 0) + 1

    def unread(self, lanes: Iterable[Lane]) -> int:
        """Count the messages that are under way, waiting, or came too late."""
        total = self._refused
        for parcels in self.calendar.due.values():
            total += sum(parcel.pieces * len(parcel.targets) for parcel in parcels)
        for lane in lanes:
            for box in lane.heads.values():
                total += sum(parcel.pieces for parcel in box.values())
            for backlog in lane.backlog.values():
                total += sum(parcel.pieces for queue in backlog.values() for parcel in queue)
        return total
