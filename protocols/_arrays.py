"""Small operations on the arrays in which nodes hold and ship ids."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]


def id_array(ids: Iterable[int]) -> Ints:
    listed = list(ids)
    try:
        return np.fromiter(listed, np.int32)
    except OverflowError:  # Sparse ids pass 2^31 from 1,291 nodes on.
        return np.fromiter(listed, np.int64)


def locate(ordered: Ints, wanted: Ints) -> tuple[Ints, Flags]:
    """Return where each of `wanted` is in the sorted array `ordered`, and whether it is there."""
    places = ordered.searchsorted(wanted)
    if not len(ordered):
        return places, np.zeros(len(wanted), np.bool_)
    return places, ordered.take(places, mode="clip") == wanted


def permutation(rng: Random, length: int) -> Ints:
    """Return 0..length-1 in random order. Unlike numpy's own, it is the same in every release."""
    return np.frombuffer(rng.randbytes(4 * length), "<u4").argsort(kind="stable")


def grouped(keys: Ints, rows: Ints) -> Iterator[tuple[int, Ints]]:
    """Yield each distinct key, in increasing order, with the rows that have it."""
    if not len(keys):
        return
    order = keys.argsort(kind="stable")
    keys, rows = keys[order], rows[order]
    starts = [0, *(np.flatnonzero(keys[1:] != keys[:-1]) + 1).tolist()]
    for key, start, stop in zip(
        keys[starts].tolist(), starts, [*starts[1:], len(keys)], strict=True
    ):
        yield key, rows[start:stop]


def sends_edge(me: int, other: int) -> bool:
    """Pick the one endpoint that announces an edge, so that each node has about half of its own."""
    return (me < other) == ((me + other) % 2 == 0)
