"""The subsets X of a component, in the order that all nodes know, and the test for K_2ε²(X)."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from protocols.near_clique.density import as_ratio

Bits = NDArray[np.bool_]
"""One bit for each subset."""
Counts = NDArray[np.int64]
"""One count for each subset."""


def count_subsets(members: int, largest: int) -> int:
    """Count the subsets that are tried. The empty one is not: K(∅) holds nodes out of earshot."""
    if largest == members:
        return (1 << members) - 1
    return sum(comb(members, size) for size in range(1, largest + 1))


def in_common_neighborhood(adjacent: Sequence[bool], largest: int, eps: float) -> Bits:
    """Tell for each subset X whether a node is in K_2ε²(X), given which members it is next to.

    Subsets are ordered by size, then lexicographically.
    """
    return _common_neighborhood(tuple(adjacent), largest, eps)


@lru_cache(maxsize=256)
def _common_neighborhood(adjacent: tuple[bool, ...], largest: int, eps: float) -> Bits:
    """Many nodes ask the same. The answer follows from the arguments, and tells of no graph."""
    positions, needed = _enumeration(len(adjacent), largest, eps)
    found: Bits = np.array([*adjacent, False])[positions].sum(axis=0) >= needed
    found.flags.writeable = False
    return found


@lru_cache(maxsize=64)
def _enumeration(members: int, largest: int, eps: float) -> tuple[NDArray[np.int32], Counts]:
    """Return a column of member positions for each subset, and the neighbours it asks for.

    This is a table of constants, which says nothing about any graph. Short columns are padded
    with the position `members`.
    """
    a, b = as_ratio(eps)
    count = count_subsets(members, largest)
    positions = np.full((largest, count), members, dtype=np.int32)
    needed = np.empty(count, dtype=np.int64)
    start = 0
    for size in range(1, largest + 1):
        block = slice(start, start + comb(members, size))
        positions[:size, block] = np.array([*combinations(range(members), size)]).T
        # From ε = 1/√2 the paper asks for no neighbour at all, which admits the whole graph.
        needed[block] = max(1, -(-(b * b - 2 * a * a) * size // (b * b)))
        start = block.stop
    positions.flags.writeable = needed.flags.writeable = False
    return positions, needed
