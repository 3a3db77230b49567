"""Finds the cliques in the edges that one node has learned. No communication happens here.

A set of nodes is a row of 64-bit words. Partial cliques are extended thousands at a time, each
with the set of nodes that could still join it, and depth first, so that memory stays bounded.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from protocols._arrays import Flags, Ints

Bitsets = NDArray[np.uint64]

_WORD = np.dtype("<u8")
_BATCH_WORDS = 1 << 14


def pack(rows: Flags) -> Bitsets:
    """Return each row of flags as a bitset."""
    padded = np.zeros((len(rows), -(-rows.shape[1] // 64) * 64), np.bool_)
    padded[:, : rows.shape[1]] = rows
    return np.packbits(padded, axis=1, bitorder="little").view(_WORD)


def pack_edges(nodes: int, tails: Ints, heads: Ints) -> Bitsets:
    """Return, for each of the nodes, the heads of its edges as a bitset."""
    rows = np.zeros((nodes, -(-nodes // 64)), _WORD)
    np.bitwise_or.at(rows, (tails, heads >> 6), np.uint64(1) << (heads & 63).astype(np.uint64))
    return rows


@dataclass(frozen=True, slots=True)
class Search:
    """The cliques of `size` nodes in a graph whose edges are oriented without a cycle."""

    successors: Bitsets
    size: int
    slots: Bitsets | None = None
    """If given, a clique's i-th node along the orientation must be in `slots[i]`."""

    def count(self) -> int:
        """Count the cliques without building them."""
        return sum(int(np.bitwise_count(last).sum()) for _, last in self._almost(members=False))

    def batches(self) -> Iterator[Ints]:
        """Yield the cliques as rows of node indices, a bounded number at a time."""
        for partial, last in self._almost(members=True):
            for rows, joining in _set_bits(last):
                yield np.column_stack((partial[rows], joining))

    def _almost(self, *, members: bool) -> Iterator[tuple[Ints, Bitsets]]:
        """Yield cliques that lack one node, each with the nodes that complete it."""
        if len(self.successors) < self.size:
            return
        everyone = pack(np.ones((1, len(self.successors)), np.bool_))
        stack = [iter([(np.empty((1, 0), np.intp), everyone)])]
        while stack:
            depth, batch = len(stack) - 1, next(stack[-1], None)
            if batch is None:
                stack.pop()
            elif depth == self.size - 1:
                yield batch[0], self._eligible(batch[1], depth)
            else:
                stack.append(self._extend(*batch, depth, members))

    def _extend(
        self, partial: Ints, candidates: Bitsets, depth: int, members: bool
    ) -> Iterator[tuple[Ints, Bitsets]]:
        lacking = self.size - depth - 1
        for rows, joining in _set_bits(self._eligible(candidates, depth)):
            common = candidates.take(rows, axis=0) & self.successors.take(joining, axis=0)
            if lacking > 1:
                viable = _sizes(common) >= lacking
                rows, joining, common = rows[viable], joining[viable], common[viable]
            yield np.column_stack((partial[rows], joining)) if members else partial, common

    def _eligible(self, candidates: Bitsets, depth: int) -> Bitsets:
        return candidates if self.slots is None else candidates & self.slots[depth]


def _sizes(sets: Bitsets) -> Ints:
    sizes: Ints = np.bitwise_count(sets).sum(axis=1, dtype=np.intp)
    return sizes


def _set_bits(sets: Bitsets) -> Iterator[tuple[Ints, Ints]]:
    """Yield the row and position of every set bit, in batches of bounded size."""
    words = sets.shape[1]
    cuts = [0, len(sets)]
    if 64 * words * sets.size > _BATCH_WORDS:
        batch = _sizes(sets).cumsum() * words // _BATCH_WORDS
        cuts[1:1] = (np.flatnonzero(batch[1:] != batch[:-1]) + 1).tolist()
    for start, stop in pairwise(cuts):
        bits = np.unpackbits(sets[start:stop].view(np.uint8), bitorder="little").view(np.bool_)
        rows, positions = np.divmod(np.flatnonzero(bits), 64 * words)
        if len(rows):
            yield rows + start, positions
