"""Looks for a sparse cut in one piece.

Nodes smooth a few values by averaging with their neighbours. The values level out quickly,
except across sparse cuts, so thresholds on them give candidates, which the root compares.
"""

from itertools import compress
from typing import NamedTuple

import numpy as np

from netsim import Node
from protocols._arrays import Flags, Ints
from protocols.blocks.casts import aggregate, broadcast, convergecast
from protocols.blocks.neighbors import exchange
from protocols.expanders.survey import Member, Survey, is_sparse

_VALUES = 4
_VALUE = np.dtype("<u2")  # Four of these fill the narrowest default message.
_TOP = 2**16 - 1
_THRESHOLDS = np.arange(1, 9) / 9  # As shares of the way from a value's least to its greatest.
_STEPS = 5
_FAST = 0.35
"""Smoothing damps the modes with eigenvalues from here to 2. A cut below φ has one below 2φ."""
_FEW_NODES = 64
"""In a piece this small, thresholds cut cleanly, and a vote would only blur them."""


class Cut(NamedTuple):
    on_smaller_side: bool
    across: tuple[int, ...]
    """This node's neighbours on the other side."""


async def find_cut(node: Node, me: Member, piece: Survey, conductance: float) -> Cut | None:
    """Return this node's view of a cut below `conductance`, or None if none is found."""
    values = await _smoothed_values(node, me)
    lows, highs = await aggregate(node, me.tree, (values, values), _span)
    sides = (values[:, None] <= lows[:, None] + (highs - lows)[:, None] * _THRESHOLDS).ravel()
    if piece.size > _FEW_NODES:
        votes = 2 * (await _swap_sides(node, me.peers, sides)).sum(axis=0)
        sides = np.where(votes == len(me.peers), sides, votes > len(me.peers))
    # The last candidate holds the nodes that are each a sparse cut by themselves.
    sides = np.append(sides, is_sparse(len(me.peers), me.weight, conductance))
    their_sides = await _swap_sides(node, me.peers, sides)

    mine = (sides & ~their_sides).sum(axis=0), sides * me.weight
    crossing, volumes = await convergecast(node, me.tree, mine, _add)
    choice = None
    if me.tree.parent is None:
        choice = _choose(crossing, volumes, piece.volume, conductance)
    choice = await broadcast(node, me.tree, choice)
    if choice is None:
        return None
    index, smaller_side = choice
    across = compress(me.peers, (their_sides[:, index] != sides[index]).tolist())
    return Cut(bool(sides[index]) == smaller_side, tuple(across))


async def _smoothed_values(node: Node, me: Member) -> Ints:
    """Smooth random values by Chebyshev's iteration: k steps do what k² of a lazy walk would."""
    start = np.array([node.rng.random() for _ in range(_VALUES)])
    # Noise has little of the slowest mode of a long piece, and depth in the tree has much.
    start[0] = 0.9 * me.tree.depth / me.tree.height + 0.1 * start[0]
    values = earlier = np.rint((0.25 + start / 2) * _TOP)  # Steps overshoot, so leave a margin.
    centre, radius = (2 + _FAST) / 2, (2 - _FAST) / (2 + _FAST)
    boost = 2.0
    for step in range(_STEPS):
        inbox = await exchange(node, values.astype(_VALUE).tobytes(), me.peers)
        sums = np.frombuffer(b"".join(inbox.values()), _VALUE).reshape(-1, _VALUES).sum(axis=0)
        walked = values + (sums - len(me.peers) * values) / (centre * me.weight)
        if step:
            boost = 1 / (1 - radius * radius * boost / 4)
            walked = earlier + boost * (walked - earlier)
        earlier, values = values, np.rint(np.minimum(np.maximum(walked, 0), _TOP))
    smoothed: Ints = values.astype(np.int64)
    return smoothed


def _choose(
    crossing: Ints, volumes: Ints, volume: int, conductance: float
) -> tuple[int, bool] | None:
    """Return the best sparse cut, and its smaller side.

    The best is not quite the sparsest. Every split makes the larger side search again, so a cut
    with 16 times the volume may have twice the conductance.
    """
    costs = {}
    for index, (edges, one) in enumerate(zip(crossing.tolist(), volumes.tolist(), strict=True)):
        smaller = min(one, volume - one)
        if is_sparse(edges, smaller, conductance):
            costs[index, one == smaller] = edges**4 / smaller**5
    return min(costs, key=costs.__getitem__, default=None)


def _span(one: tuple[Ints, Ints], other: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
    return np.minimum(one[0], other[0]), np.maximum(one[1], other[1])


def _add(one: tuple[Ints, Ints], other: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
    return one[0] + other[0], one[1] + other[1]


async def _swap_sides(node: Node, peers: tuple[int, ...], sides: Flags) -> Flags:
    """Return a row for each neighbour, with its side of every cut."""
    packed = await exchange(node, np.packbits(sides).tobytes(), peers)
    rows = np.frombuffer(b"".join(packed.values()), np.uint8).reshape(len(peers), -1)
    return np.unpackbits(rows, axis=1, count=len(sides)).view(np.bool_)
