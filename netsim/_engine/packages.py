"""Wraps the messages that need more than their value: streams, and arrays for many.

Most messages travel and wait as the bare value. A stream must remember how many messages it
counts as. And receivers cannot share an array, even a read-only one: `np.add.at` ignores that
flag, and anyone can set `shape`.

Invariant: no program sees a Package. It is opened when its receiver runs, so few copies of an
array exist at any time.
"""

from collections.abc import Iterator
from itertools import repeat
from typing import Any, final

import numpy as np
from mypy_extensions import mypyc_attr

from netsim._model.values import read_only_copy


@final
@mypyc_attr(acyclic=True)  # Messages are values, so the collector need not look here.
class Package:
    __slots__ = ("copies", "pieces", "value")

    def __init__(self, value: Any, pieces: int, copies: Iterator[Any] | None) -> None:
        self.value = value
        self.pieces = pieces
        self.copies = copies


def value_of(payload: Any) -> Any:
    """Return the value that was sent, for those who only look at it."""
    return payload.value if type(payload) is Package else payload


def pieces_of(payload: Any) -> int:
    return payload.pieces if type(payload) is Package else 1


def opened(payloads: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return messages as their receiver gets them."""
    messages = list(payloads)
    for place, one in enumerate(payloads):
        if type(one) is Package:
            messages[place] = one.value if one.copies is None else next(one.copies)
    return tuple(messages)


def copies_of(value: Any) -> Iterator[Any] | None:
    """Return an endless supply of copies, or None if the value holds no array.

    It is put together from `zip` and `map`, so that making a copy runs no Python code.
    """
    if type(value) is np.ndarray:
        if value.ndim == 1 and value.nbytes > 1:  # As `read_only_copy` does, but quicker.
            return map(np.frombuffer, iter(value.tobytes, None), repeat(value.dtype))
        return map(read_only_copy, repeat(value))
    if not isinstance(value, tuple):
        return None
    supplies = [copies_of(field) for field in value]
    if not any(supplies):
        return None
    fields = [supply or repeat(value[place]) for place, supply in enumerate(supplies)]
    tuples = zip(*fields, strict=False)
    return tuples if type(value) is tuple else map(tuple.__new__, repeat(type(value)), tuples)
