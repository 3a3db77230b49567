"""The read-only mapping in which a node receives messages."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import Any


class Inbox(Mapping[int, Any]):
    """Sender id to message, in order of id. It stays valid in later rounds."""

    # Two parallel sequences, since most programs read only values() or items(). There is no
    # __init__, so that the fast path can make one without a call into Python.
    __slots__ = ("_messages", "_senders")

    _senders: Sequence[int]
    _messages: tuple[Any, ...]

    def __getitem__(self, sender: int) -> Any:
        try:
            index = bisect_left(self._senders, sender)
            if self._senders[index] == sender:
                return self._messages[index]
        except (IndexError, TypeError):
            pass
        raise KeyError(sender)

    def __iter__(self) -> Iterator[int]:
        return iter(self._senders)

    def __len__(self) -> int:
        return len(self._senders)

    def values(self) -> tuple[Any, ...]:  # type: ignore[override]
        return self._messages

    def items(self) -> list[tuple[int, Any]]:  # type: ignore[override]
        return [*zip(self._senders, self._messages)]  # noqa: B905 (a keyword slows zip down)

    def __repr__(self) -> str:
        return repr(dict(self.items()))


def inbox_of(senders: Sequence[int], messages: tuple[Any, ...]) -> Inbox:
    inbox = Inbox()
    inbox._senders, inbox._messages = senders, messages
    return inbox


EMPTY = inbox_of((), ())
