"""Expander decomposition: cuts the graph along sparse cuts until none is found.

This is a heuristic in place of the algorithm of Chang and Saranurak. Its clusters are always
connected, but neither their conductance nor the share of edges cut is guaranteed.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from netsim import Node
from protocols._arrays import Flags
from protocols.blocks.casts import aggregate, broadcast
from protocols.blocks.neighbors import exchange
from protocols.blocks.pipelines import sum_vectors
from protocols.blocks.trees import Tree, spanning_tree
from protocols.expanders.parameters import DEFAULT_CONDUCTANCE

_VALUE_BITS = 24
_SMOOTHING_STEPS = 20
_THRESHOLDS = 16  # For each of two values: one value alone sometimes misses a very sparse cut.
_CUTS = 2 * _THRESHOLDS


@dataclass(frozen=True, slots=True)
class Cluster:
    """One node's view of its cluster."""

    group: int | None
    """The cluster's smallest id, or None if this node is alone."""
    neighbors: tuple[int, ...]
    """This node's neighbours in the cluster."""
    tree: Tree
    """A BFS tree of the cluster."""


async def find_cluster(
    node: Node, conductance: float = DEFAULT_CONDUCTANCE, among: Iterable[int] | None = None
) -> Cluster:
    """Decompose the graph into well-connected clusters, and return this node's.

    A piece is split whenever a cut is found whose edges number less than `conductance` times
    the degrees on its smaller side. With 0, the clusters are the connected components. `among`
    picks a subgraph, as in `spanning_tree`.

    Each level of splitting takes about 9h + 40 rounds on a piece of height h.
    """
    peers = node.neighbors if among is None else tuple(sorted(among))
    return await split_component(node, await connected_piece(node, peers), conductance)


async def connected_piece(node: Node, peers: tuple[int, ...]) -> Cluster:
    """Return this node's component of the subgraph that `peers` picks."""
    tree = await spanning_tree(node, peers)
    return Cluster(tree.root if peers else None, peers, tree)


async def split_component(node: Node, piece: Cluster, conductance: float) -> Cluster:
    """As `find_cluster`, for nodes that know their component already."""
    degree = len(piece.neighbors)  # It stays fixed: a cut edge counts as a loop from then on.
    while piece.neighbors and conductance > 0:
        same_side = await _sparse_cut(node, piece, degree, conductance)
        if same_side is None:
            break
        attached = len(same_side) >= conductance * degree
        stays = await exchange(node, attached, same_side)
        piece = await connected_piece(node, tuple(u for u in same_side if attached and stays[u]))
    return piece


async def _sparse_cut(
    node: Node, piece: Cluster, degree: int, conductance: float
) -> tuple[int, ...] | None:
    """Return the neighbours on this node's side of a sparse cut, or None if none is found."""
    peers, tree = piece.neighbors, piece.tree
    x, y = await _smooth_random_values(node, peers, degree)
    mine: tuple[int, ...] = (x, y, x, y, degree)
    x_low, y_low, x_high, y_high, volume = await aggregate(node, tree, mine, _span)
    sides = np.array(_below_thresholds(x, x_low, x_high) + _below_thresholds(y, y_low, y_high))
    votes = 2 * (await _swap_sides(node, peers, sides)).sum(axis=0)
    sides = np.where(votes == len(peers), sides, votes > len(peers))
    their_sides = await _swap_sides(node, peers, sides)
    crossing = (sides & ~their_sides).sum(axis=0)
    sums = await sum_vectors(node, tree, np.concatenate((crossing, sides * degree)), volume)
    best = None
    if tree.parent is None:
        smaller = np.minimum(sums[_CUTS:], volume - sums[_CUTS:])
        ratios = np.where(smaller > 0, sums[:_CUTS] / np.maximum(smaller, 1), np.inf)
        best = int(ratios.argmin()) if ratios.min() < conductance else None
    cut = await broadcast(node, tree, best)
    if cut is None:
        return None
    return tuple(np.array(peers)[their_sides[:, cut] == sides[cut]].tolist())


async def _smooth_random_values(node: Node, peers: tuple[int, ...], degree: int) -> tuple[int, int]:
    """Average two random values by a lazy walk: they level out, except across sparse cuts."""
    x, y = node.rng.getrandbits(_VALUE_BITS), node.rng.getrandbits(_VALUE_BITS)
    for _ in range(_SMOOTHING_STEPS):
        # One integer holds both, with the second in its low bits.
        pairs = (await exchange(node, x << _VALUE_BITS | y, peers)).values()
        x_sum = sum([pair >> _VALUE_BITS for pair in pairs])
        y_sum = sum(pairs) - (x_sum << _VALUE_BITS)
        x += (x_sum - len(peers) * x) // (2 * degree)
        y += (y_sum - len(peers) * y) // (2 * degree)
    return x, y


def _span(one: tuple[int, ...], other: tuple[int, ...]) -> tuple[int, ...]:
    lows, highs = map(min, one[:2], other[:2]), map(max, one[2:4], other[2:4])
    return (*lows, *highs, one[4] + other[4])


def _below_thresholds(value: int, low: int, high: int) -> list[bool]:
    steps = range(1, _THRESHOLDS + 1)
    return [value <= low + (high - low) * step // (_THRESHOLDS + 1) for step in steps]


async def _swap_sides(node: Node, peers: tuple[int, ...], sides: Flags) -> Flags:
    """Return a row for each neighbour, with its side of every cut."""
    packed = await exchange(node, np.packbits(sides).tobytes(), peers)
    bits = np.unpackbits(np.frombuffer(b"".join(packed.values()), np.uint8))
    return bits.view(np.bool_).reshape(len(peers), _CUTS)
