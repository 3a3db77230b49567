"""The read-only mapping in which a node receives messages.

It is two parallel tuples and not a dict, since most programs read only `values()` or `items()`,
and the tuple of senders is often `node.neighbors` itself.

Invariant: the senders are sorted, and an inbox never changes.
"""

from bisect import bisect_left
from collections.abc import Iterator, KeysView, Mapping
from typing import Any, Final, cast, final


def place_in(ids: tuple[Any, ...], wanted: Any) -> int:
    """Return where `wanted` stands among sorted ids, or -1."""
    try:
        place = bisect_left(ids, wanted)
    except TypeError:
        return -1
    return place if place < len(ids) and ids[place] == wanted else -1


@final
class Inbox:
    """Sender id to message, in order of id. It stays valid in later rounds."""

    __slots__ = ("_messages", "_senders")

    def __init__(self, senders: tuple[Any, ...], messages: tuple[Any, ...]) -> None:
        self._senders = senders
        self._messages = messages

    def __getitem__(self, sender: object) -> Any:
        place = place_in(self._senders, sender)
        if place < 0:
            raise KeyError(sender)
        return self._messages[place]

    def get(self, key: object, default: Any = None) -> Any:
        place = place_in(self._senders, key)
        return default if place < 0 else self._messages[place]

    def __contains__(self, sender: object) -> bool:
        return place_in(self._senders, sender) >= 0

    def __iter__(self) -> Iterator[Any]:
        return iter(self._senders)

    def __len__(self) -> int:
        return len(self._senders)

    def keys(self) -> KeysView[int]:
        return KeysView(self)

    def values(self) -> tuple[Any, ...]:
        return self._messages

    def items(self) -> list[Any]:
        return list(zip(self._senders, self._messages))  # noqa: B905 (a keyword slows zip down)

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, Mapping):
            return NotImplemented
        return dict(self.items()) == dict(other.items())

    def __repr__(self) -> str:
        return repr(dict(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Inbox, (self._senders, self._messages)


# A compiled class cannot inherit from Mapping and stay fast, so it has the methods itself.
cast(Any, Mapping).register(Inbox)
cast(Any, Inbox).__reversed__ = None  # Or `reversed` would take ids for positions.

EMPTY: Final = Inbox((), ())
