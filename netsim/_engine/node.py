"""What a node program sees and can do."""

from __future__ import annotations

import enum
from collections.abc import Coroutine, Iterable, Iterator, Mapping
from contextlib import contextmanager
from operator import index
from random import Random
from types import MappingProxyType
from typing import Any, TypeVar

from netsim._engine import diagnosis
from netsim._engine.links import Lane
from netsim._engine.process import Process
from netsim._engine.subprotocols import weave
from netsim._engine.waits import NextRound, ReadAll, ReadAny, ReadOne, Room, Sleep
from netsim._model.values import bit_size, frozen_size

T = TypeVar("T")

CHANNEL_WORD_BITS = 8


class Node:
    """One node's view of the network, on one channel. The simulator makes these.

    Other nodes are named by id. Sending never blocks: a message joins its link's queue, and
    can be read in the next round at the earliest.
    """

    __slots__ = ("_lane", "_process", "id", "n", "neighbors")

    def __init__(self, process: Process, lane: Lane) -> None:
        self._process = process
        self._lane = lane
        self.id: int = process.id
        """This node's id, from 0 to n - 1."""
        self.n: int = process.network.topology.n
        """The number of nodes."""
        self.neighbors: tuple[int, ...] = process.neighbors
        """The neighbours' ids, sorted. In the directed model, those that this node hears."""

    def __repr__(self) -> str:
        return f"<Node {self.id} in round {self.round}>"

    @property
    def round(self) -> int:
        """The current round, from 0."""
        return self._process.network.round

    @property
    def input(self) -> Any:
        """This node's entry in the `inputs` option, or None."""
        return self._process.network.settings.inputs.get(self.id)

    @property
    def rng(self) -> Random:
        """This node's own generator, fixed by the run's seed and the node's id."""
        process = self._process
        if process.rng is None:
            process.rng = Random(f"{process.network.settings.seed}/{self.id}")
        return process.rng

    @property
    def weights(self) -> Mapping[int, Any]:
        """Neighbour id to the `weight` of that edge, 1 where it has none. Built on each use."""
        return MappingProxyType(self._process.network.topology.weights(self.id))

    @property
    def bandwidth(self) -> int | None:
        """The bits that one message on this channel can hold; None in the LOCAL model."""
        bandwidth = self._process.network.bandwidth
        return None if bandwidth is None else bandwidth - self._lane.tag_bits

    def send(self, to: int, message: Any) -> None:
        """Send one message to a neighbour, or to any node in the CONGESTED CLIQUE.

        Raises BandwidthError if it is too large, and QueueFullError if the link has no room.
        """
        process = self._process
        network = process.network
        if type(to) is not int or to not in process.adjacent or network.broadcast_only:
            to = self._targets((to,))[0]
        letters = process.letters
        if self._lane is network.lockstep.lane and (
            process.idle_at <= network.round if letters is None else to not in letters
        ):
            # The fast path: see _lockstep.
            if not (bits := frozen_size(message)):
                message, bits = process.seal(message)
            if bits <= network.ledger.widest or self._widen(bits):
                if letters is None:
                    letters = process.letters = network.lockstep.letters[process.id] = {}
                    process.idle_at = network.round + 1
                letters[to] = message
                account = process.account
                account.messages += 1
                account.bits += bits
                if account.until <= network.round or network.observer is not None:
                    self._report((to,), message, bits)
                return
        process.send(self._lane, (to,), message, False)

    def broadcast(self, message: Any, among: Iterable[int] | None = None) -> None:
        """Send one message to every neighbour, or to the nodes in `among`.

        It goes to all of them or, if one queue is full, to none.
        """
        process = self._process
        network = process.network
        now, lockstep, audience = network.round, network.lockstep, process.audience
        if among is None and self._lane is lockstep.lane and process.idle_at <= now:
            # The fast path: see _lockstep.
            if type(message) is int and message > 0:
                bits = message.bit_length()
            elif not (bits := frozen_size(message)):
                message, bits = process.seal(message)
            if bits <= network.ledger.widest or (audience and self._widen(bits)):
                lockstep.broadcasts[process.id] = message
                process.idle_at = now + 1
                account, copies = process.account, len(audience)
                account.messages += copies
                account.bits += bits * copies
                if (account.until <= now or network.observer is not None) and copies:
                    self._report(audience, message, bits)
                return
        process.send(self._lane, self._targets(among), message, False)

    def send_stream(self, to: int, payload: Any) -> None:
        """Send a value of any size, cut into as many messages as it needs.

        The pieces hold the link for a round each. The receiver reads the whole as one
        message once the last piece has crossed, and it takes one place in the queue.
        """
        self._process.send(self._lane, self._targets((to,)), payload, True)

    def broadcast_stream(self, payload: Any, among: Iterable[int] | None = None) -> None:
        """As `send_stream`, to every neighbour or to the nodes in `among`."""
        self._process.send(self._lane, self._targets(among), payload, True)

    def has_room(self, to: int | Iterable[int] | None = None) -> bool:
        """Tell whether a send to `to` would fit: one id, several, or None for a broadcast."""
        return self._process.has_room(self._lane, self._targets(_several(to)))

    def room(self, to: int | Iterable[int] | None = None) -> Coroutine[Any, Any, None]:
        """Wait until `has_room(to)`. Takes no round if there is room already."""
        return self._process.expect(Room(self._process, self._lane, self._targets(_several(to))))

    def next_round(self) -> Coroutine[Any, Any, Mapping[int, Any]]:
        """Wait one round. Return the oldest unread message of each neighbour that has one.

        The result is a read-only mapping from sender to message, in order of id.
        """
        process = self._process
        if self._lane is process.network.lockstep.shared and not process.unawaited:
            process.unawaited = 1
            return process.listen()
        return process.expect(NextRound(process, self._lane, None, None))

    def recv(self, neighbor: int) -> Coroutine[Any, Any, Any]:
        """Return the oldest unread message from `neighbor`, waiting as long as that takes."""
        senders = self._linked((neighbor,), "receive from")
        return self._process.expect(ReadOne(self._process, self._lane, senders, None))

    def recv_all(
        self, among: Iterable[int] | None = None
    ) -> Coroutine[Any, Any, Mapping[int, Any]]:
        """Wait for a message from every neighbour, or from each of `among`, and return them."""
        senders = self.neighbors if among is None else self._linked(among, "receive from")
        return self._process.expect(ReadAll(self._process, self._lane, senders, None))

    def recv_any(
        self, among: Iterable[int] | None = None, *, deadline: int | None = None
    ) -> Coroutine[Any, Any, Mapping[int, Any]]:
        """Wait until anyone, or any of `among`, has a message; return the oldest of each.

        Takes no round if a message is unread already. If none has come by round `deadline`,
        the result is empty. A node that waits here costs no time.
        """
        senders = None if among is None else self._linked(among, "receive from")
        if deadline is not None:
            deadline = self._whole("a deadline", deadline)
        return self._process.expect(ReadAny(self._process, self._lane, senders, deadline))

    def sleep(self, rounds: int) -> Coroutine[Any, Any, None]:
        """Wait this many rounds. Messages that come meanwhile stay queued."""
        return self._process.expect(Sleep(self._process, self._whole("a sleep", rounds)))

    def channel(self, *name: str | int | enum.Enum) -> Node:
        """Return this node on a sub-channel, which hears only the same sub-channel of others.

        Channels share each link's bandwidth, and each has its own queue bound. Every message
        pays for the full name: 8 bits for each string, as a run may use 256 different ones,
        and `bit_size` for each int or enum member.
        """
        process = self._process
        network = process.network
        parts = tuple(map(self._name_part, name))
        lane = network.lanes.get(path := self._lane.name + parts)
        if lane is None:
            network.channel_words.update(part for part in parts if type(part) is str)
            if len(network.channel_words) > 2**CHANNEL_WORD_BITS:
                raise process.misuse(
                    f"opened channel {path!r}, after 256 other strings had named channels",
                    'Pass numbers as parts of their own, as in node.channel("tree", root).',
                )
            tag_bits = sum(CHANNEL_WORD_BITS if type(p) is str else bit_size(p) for p in path)
            lane = network.lanes[path] = Lane(path, tag_bits)
        return Node(process, lane)

    def gather(self, *protocols: Coroutine[Any, Any, T]) -> Coroutine[Any, Any, list[T]]:
        """Run coroutines concurrently in this node, and return their results in order.

        Within a round they run, and so send, in the order given. Give each its own channel.
        If one raises, the others are closed.
        """
        return self._weave(protocols, None)

    async def within(self, rounds: int, protocol: Coroutine[Any, Any, T]) -> T:
        """Await `protocol`, but close it and raise TimeoutError if it needs more rounds."""
        results: list[T] = await self._weave((protocol,), self._whole("a time limit", rounds))
        return results[0]

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Charge what this block sends to the phase `name`. Nested phases read "outer/inner"."""
        process = self._process
        network, outer = process.network, process.account
        ledger = network.ledger
        if not isinstance(name, str) or not name:
            raise process.misuse(f"named a phase {name!r}", "Use a string that is not empty.")
        if outer is not ledger.unnamed:
            name = f"{outer.name}/{name}"
        process.phases_entered += 1
        account = ledger.enter(name, process.last_phase, (network.round, process.phases_entered))
        process.account = process.last_phase = account
        if network.observer is not None and process.live:
            network.observer.changed_phase(network.round, self.id, name, True)
        try:
            yield
        finally:
            process.account = outer
            ledger.leave(account)
            if network.observer is not None and process.live:
                network.observer.changed_phase(network.round, self.id, name, False)

    def log(self, *values: object) -> None:
        """Leave a note in the trace, as `print` would word it. Free, and unseen by other nodes."""
        process = self._process
        if process.network.observer is not None and process.live:
            process.network.observer.logged(self.round, self.id, " ".join(map(str, values)))

    def emit(self, value: object) -> None:
        """Pass part of this node's output to the run's `on_emit`, so that it need not be kept."""
        network = self._process.network
        if network.settings.on_emit is not None and self._process.live:
            network.settings.on_emit(network.topology.labels[self.id], value)

    def _widen(self, bits: int) -> bool:
        """Record the largest message so far, if it is within the bandwidth."""
        network = self._process.network
        if network.bandwidth is not None and bits > network.bandwidth:
            return False
        network.ledger.widest = bits
        return True

    def _report(self, targets: tuple[int, ...], payload: Any, bits: int) -> None:
        """Tell the ledger and the observer of a fast send."""
        network, account = self._process.network, self._process.account
        now = network.round
        if account.until <= now:
            network.ledger.occupy(account, now, now + 1)
        if network.observer is not None:
            arrivals = ((targets, now + 1),)
            network.observer.sent(now, self.id, (), account.name, payload, bits, 1, arrivals)

    def _targets(self, among: Iterable[int] | None) -> tuple[int, ...]:
        process = self._process
        if among is None:
            return process.audience
        if process.network.broadcast_only:
            raise process.misuse(
                "chose receivers, but in the directed broadcast model it cannot know them",
                "Use broadcast(message) or broadcast_stream(payload).",
            )
        return self._linked(among, "send to")

    def _linked(self, among: Iterable[int], verb: str) -> tuple[int, ...]:
        """Return `among` as sorted ids, having checked that a link leads to each."""
        process = self._process
        if among is process.neighbors:
            return process.neighbors
        if among is process.checked[0]:  # Protocols name one group, such as children, repeatedly.
            return process.checked[1]
        if not process.adjacent:
            process.adjacent = frozenset(process.neighbors)
        given = among if isinstance(among, tuple) else tuple(among)
        try:
            ids = (index(given[0]),) if len(given) == 1 else tuple(sorted({*map(index, given)}))
        except TypeError:
            wrong = next(other for other in given if not hasattr(other, "__index__"))
            raise diagnosis.not_linked(process, verb, wrong) from None
        if not process.adjacent.issuperset(ids):
            for other in ids:
                reachable = process.network.all_to_all and 0 <= other < self.n and other != self.id
                if not reachable and other not in process.adjacent:
                    raise diagnosis.not_linked(process, verb, other)
        if given is among and len(ids) > 1:
            process.checked = (given, ids)
        return ids

    def _name_part(self, part: Any) -> str | int | enum.Enum:
        """Equal parts name one channel, so an IntEnum or StrEnum member counts as its value."""
        if isinstance(part, str):
            return str.__str__(part)
        if isinstance(part, enum.Enum) and not isinstance(part, int):
            return part
        what = "part of a channel's name, which is neither a string nor an enum member"
        return int(self._whole(what, part))

    def _whole(self, what: str, value: Any) -> int:
        if not hasattr(value, "__index__") or value < 0:
            problem = f"gave {diagnosis.brief(value)} as {what}"
            raise self._process.misuse(problem, "Use a whole number, 0 or more.")
        return index(value)

    def _weave(
        self, protocols: tuple[Coroutine[Any, Any, Any], ...], rounds: int | None
    ) -> Coroutine[Any, Any, list[Any]]:
        process = self._process
        for protocol in protocols:
            if not isinstance(protocol, Coroutine):
                raise process.misuse(
                    f"passed {diagnosis.brief(protocol)} as a sub-protocol",
                    "Pass calls of async functions without awaiting them: gather(f(a), g(b)).",
                )
        process.unawaited += 1
        return weave(process, protocols, rounds)


def _several(to: int | Iterable[int] | None) -> Iterable[int] | None:
    return to if to is None or isinstance(to, Iterable) else (to,)
