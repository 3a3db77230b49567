"""A node as the links see it: what it has under way, and what has reached it.

Nothing is kept per link while a link is idle and nothing waits on it, so memory follows the
messages and not the edges or the channels.

Invariant: a station with `idle_at` in the past remembers no parcel.
"""

from __future__ import annotations

from typing import Any, Final, final

from netsim._engine.channels import Channel
from netsim._engine.mailbox import Mailbox
from netsim._engine.phase_costs import PhaseCounter

SPARE_MAILBOXES: Final = 4


@final
class Parcel:
    """A message or stream, stored once for all the receivers that get it in the same round."""

    __slots__ = (
        "before",
        "channel",
        "end",
        "payload",
        "pieces",
        "receivers",
        "sender",
        "sibling",
        "void",
    )

    def __init__(
        self,
        sender: Station,
        channel: Channel,
        receivers: tuple[Station, ...],
        payload: Any,
        pieces: int,
    ) -> None:
        self.sender = sender
        self.channel = channel
        self.receivers = receivers
        self.payload = payload
        self.pieces = pieces
        self.end = 0  # The round from which its links are free again.
        self.before: Parcel | None = None  # What is ahead of it on those links.
        self.sibling: Parcel | None = None  # One that its sender has under way to other targets.
        self.void = False  # If set, it only holds its links, and nothing of it arrives.

    def copy_for(self, receivers: tuple[Station, ...]) -> Parcel:
        """Return the same message for other receivers, not yet on any link."""
        return Parcel(self.sender, self.channel, receivers, self.payload, self.pieces)


class Station:
    """One node's ends of its links."""

    def __init__(self, index: int, phase: PhaseCounter) -> None:
        self.index = index
        self.id: Any = index  # Kept as an object, since it serves as a key.
        self.neighbors: tuple[Any, ...] = ()  # The ids of those that it hears, sorted,
        self.heard: tuple[int, ...] = ()  # and their indexes.
        self.audience: tuple[Station, ...] = ()  # Those that hear its broadcast,
        self.audience_indexes: tuple[int, ...] = ()  # and their indexes.
        self._alone: tuple[Station, ...] = ()
        self.ports: dict[Station, Any] | None = None  # With ports, that of each neighbour.
        self.in_cut = False
        self.phase = phase  # What its messages are charged to.
        self.closed = False  # Whether it had returned or crashed by the last barrier.
        self.spins = 0  # What it has done in a row that brings the run no further: see `hangs`.

        # Sending. All its links are free from round `idle_at`. Until then `last` has the last
        # parcel on each link. It is None as long as a short list will do: that is while any two
        # parcels go to the same targets or to different ones, as a broadcast's or a loop's do.
        self.idle_at = 0
        self.last: dict[Station, Parcel] | None = None
        self.newest: Parcel | None = None  # The head of that list, which `sibling` links.
        self.reach = -1  # No parcel of the list goes to a higher index.

        # While its links are busy: the most rounds that a message had to queue, the last round in
        # which that grew, and in how many rounds it did.
        self.lag = 0
        self.lag_grew_in = -1
        self.lag_growths = 0
        self.deepest = 0  # No mailbox ever held more of its messages.

        # Receiving. Until two channels are in use at once, one mailbox serves each in turn.
        self.polled_in = -2  # The last round in which it began a `next_round`.
        self._latest_channel: Channel | None = None
        self._latest_mailbox: Mailbox | None = None
        self._mailboxes: dict[Channel, Mailbox] | None = None
        self._most_mailboxes = SPARE_MAILBOXES

    def name_for(self, sender: Station) -> Any:
        """Return what this node calls a sender."""
        return sender.id if self.ports is None else self.ports[sender]

    def mailbox(self, channel: Channel) -> Mailbox:
        """Return the mailbox of a channel. One that is not in use may be dropped later."""
        mailbox = self._latest_mailbox
        if mailbox is None:
            mailbox = Mailbox()
        elif channel is self._latest_channel:
            return mailbox
        elif self._mailboxes is not None or mailbox.is_in_use():
            mailbox = self._one_of_several(channel)
        self._latest_channel, self._latest_mailbox = channel, mailbox
        return mailbox

    def _one_of_several(self, channel: Channel) -> Mailbox:
        mailboxes = self._mailboxes
        if mailboxes is None:
            mailboxes = self._mailboxes = self.mailboxes()
        mailbox = mailboxes.get(channel)
        if mailbox is None:
            if len(mailboxes) >= self._most_mailboxes:
                mailboxes = self._mailboxes = {c: m for c, m in mailboxes.items() if m.is_in_use()}
                self._most_mailboxes = 2 * len(mailboxes) + SPARE_MAILBOXES
            mailbox = mailboxes[channel] = Mailbox()
        return mailbox

    def mailboxes(self) -> dict[Channel, Mailbox]:
        if self._mailboxes is not None:
            return self._mailboxes
        channel, mailbox = self._latest_channel, self._latest_mailbox
        return {} if channel is None or mailbox is None else {channel: mailbox}

    def existing_mailbox(self, channel: Channel) -> Mailbox | None:
        if channel is self._latest_channel:
            return self._latest_mailbox
        return None if self._mailboxes is None else self._mailboxes.get(channel)

    def alone(self) -> tuple[Station, ...]:
        """Return the targets of a send to this node."""
        if len(self._alone) == 0:
            self._alone = (self,)
        return self._alone

    def last_parcels(self) -> dict[Station, Parcel]:
        """Return the last parcel on each busy link."""
        last = self.last
        if last is None:
            last = self.last = {}
            parcel, self.newest = self.newest, None
            while parcel is not None:
                for target in parcel.receivers:
                    last[target] = parcel
                parcel = parcel.sibling
        return last

    def last_to_all(self, targets: tuple[Station, ...]) -> Parcel | None:
        """Return the parcel that is last on all these links, if that is known at a glance."""
        newest = self.newest
        return newest if newest is not None and newest.receivers is targets else None

    def forget_parcels(self) -> None:
        """All its links are free."""
        self.last = self.newest = None
        self.lag = self.lag_growths = 0

    def indexes(self, targets: tuple[Station, ...]) -> tuple[int, ...]:
        if targets is self.audience:
            return self.audience_indexes
        return tuple([target.index for target in targets])

    def disconnect(self) -> None:
        """Undo the reference cycles, so that memory is freed without the garbage collector."""
        self.forget_parcels()
        self.audience = self._alone = ()
        self._mailboxes = self._latest_mailbox = self.ports = None
