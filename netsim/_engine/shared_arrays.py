"""Checks that no node changed an array that many nodes received.

A received array is read-only, but `np.add.at` ignores that, and anyone can set its `shape`. A few
receivers each get a copy (see `packages`). For many, copying would cost more than all the rest of
a run, so they share one, and a run in which it was changed is refused.

Invariant: each array is looked at once nobody holds it any more, or else when the run ends.
"""

import sys
import zlib
from typing import Any, NamedTuple

import numpy as np

LEAST_SWEEP = 2**22  # Bytes. Below this, arrays that nobody holds are not worth looking for.
ENTRY_BYTES = 400  # What an entry takes beside its array's data, roughly.


class Shared(NamedTuple):
    array: np.ndarray[Any, Any]
    fingerprint: tuple[Any, ...]
    sender: int
    round: int


class SharedArrays:
    def __init__(self) -> None:
        self.changed: Shared | None = None  # The first that was found changed.
        self._entries: list[Shared] = []
        self._bytes = 0
        self._next_sweep = LEAST_SWEEP

    def watch(self, sealed: Any, sender: int, now: int) -> None:
        """Note the arrays in a message."""
        if isinstance(sealed, tuple):
            for field in sealed:
                if type(field) is not int:
                    self.watch(field, sender, now)
        elif type(sealed) is np.ndarray:
            self._entries.append(Shared(sealed, _fingerprint(sealed), sender, now))
            self._bytes += sealed.nbytes + ENTRY_BYTES
            if self._bytes > self._next_sweep:
                self._sweep()

    def check_all(self) -> None:
        for entry in self._entries:
            self._check(entry)
        self._entries = []

    def _sweep(self) -> None:
        """Check and let go of the arrays that only this list holds."""
        alone = _holders(Shared(np.empty(0), (), 0, 0))
        kept = []
        for entry in self._entries:
            if _holders(entry) > alone:
                kept.append(entry)
            else:
                self._check(entry)
        self._entries = kept
        self._bytes = sum([entry.array.nbytes + ENTRY_BYTES for entry in kept])
        self._next_sweep = LEAST_SWEEP + 2 * self._bytes

    def _check(self, entry: Shared) -> None:
        if self.changed is None and _fingerprint(entry.array) != entry.fingerprint:
            self.changed = entry


def _holders(entry: Shared) -> int:
    return sys.getrefcount(entry.array)


def _fingerprint(array: Any) -> tuple[Any, ...]:
    return array.shape, array.strides, array.dtype, zlib.crc32(array.base)
