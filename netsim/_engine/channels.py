"""Named channels, which keep the messages of sub-protocols apart.

A channel is one object for the whole network, so comparing two is a test of identity. It holds
no messages: a channel that is opened and hardly used costs next to nothing.

Invariant: equal names are one channel, at one price.
"""

from typing import Any

from netsim._model.bit_rules import MOST_WORDS, BitRule


class Channel:
    __slots__ = ("name", "tag_bits")

    def __init__(self, name: tuple[Any, ...], tag_bits: int) -> None:
        self.name = name
        self.tag_bits = tag_bits  # Every message on the channel pays these.


class Channels:
    """The channels that a run has opened."""

    def __init__(self, rule: BitRule) -> None:
        self._rule = rule
        self.main = Channel((), 0)
        self._by_name: dict[tuple[Any, ...], Channel] = {(): self.main}
        self._words: set[str] = set()

    def open(self, name: tuple[Any, ...]) -> Channel | None:
        """Return the channel of this name, or None if the run has used up its strings."""
        channel = self._by_name.get(name)
        if channel is None:
            self._words.update([part for part in name if type(part) is str])
            if len(self._words) > MOST_WORDS:
                return None
            channel = self._by_name[name] = Channel(name, self._rule.tag_bits(name))
        return channel
