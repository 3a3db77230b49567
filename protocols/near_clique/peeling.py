"""Peels a pool of nodes down to a near-clique, by dropping those of lowest degree in it.

A step is one histogram of degrees up the pool's tree, the root's cutoff back down, and one
exchange in which neighbours learn who has gone. No id travels.
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from netsim import Node
from protocols.blocks.neighbors import exchange, tell
from protocols.near_clique.density import is_near_clique

COARSE, FINE = 0.2, 0.03
"""The share of the pool that a step drops: far from the density that is wanted, and near it."""
NEAR = 0.75
"""A pool is near from this share of that density: 0.6 for ε = 0.2."""


@dataclass(slots=True)
class Pool:
    """One node's part in a set's pool. The pool's tree is the set's, with guests as leaves."""

    parent: int | None
    children: list[int]
    """Those in the set's own tree, which stay on as relays when they are dropped."""
    guests: list[int]
    """The other children. They leave the tree when they are dropped."""
    is_guest: bool
    peers: list[int] | None
    """The neighbours in the pool, or None if this node is not in it."""


class Order(NamedTuple):
    """The root's answer to a histogram."""

    done: bool
    number: int
    """If done, the size of the dense pool, or 0 if it became too small. Else the cutoff."""
    quota: int = 0
    """Those of degree below the cutoff go, and this many at it in the receiver's subtree."""


async def peel(node: Node, pool: Pool, least: int, eps: float) -> int:
    """Shrink `pool` to an ε-near clique of at least `least` nodes, and return its size, or 0.

    A guest gets 0 as soon as it is dropped.
    """
    while True:
        below = {
            child: Counter(dict(pairs))
            for child, (_, pairs) in (await node.recv_all(pool.children + pool.guests)).items()
        }
        pool.guests = [guest for guest in pool.guests if below[guest]]
        mine = Counter([] if pool.peers is None else [len(pool.peers)])
        histogram = mine.copy()
        for theirs in below.values():
            histogram.update(theirs)
        if pool.parent is None:
            order = _decide(histogram, least, eps)
        else:
            await tell(node, (len(histogram), tuple(histogram.items())), (pool.parent,))
            if pool.is_guest and pool.peers is None:
                return 0
            order = await node.recv(pool.parent)
        children = pool.children + pool.guests
        if order.done:
            await tell(node, order, children)
            return order.number

        cutoff = order.number
        # Ties fall at random, so that the next pass can try other nodes.
        holders = [h for h in children if below[h][cutoff]] + [node.id] * mine[cutoff]
        node.rng.shuffle(holders)
        quota, shares = order.quota, dict.fromkeys([*children, node.id], 0)
        for holder in holders:
            shares[holder] = min(quota, below.get(holder, mine)[cutoff])
            quota -= shares[holder]
        for share in sorted({shares[child] for child in children}):
            await tell(
                node, Order(False, cutoff, share), [c for c in children if shares[c] == share]
            )
        if pool.peers is not None:
            stays = len(pool.peers) >= cutoff and not shares[node.id]
            staying = (await exchange(node, stays, pool.peers)).items()
            pool.peers = [peer for peer, flag in staying if flag] if stays else None


def _decide(histogram: Counter[int], least: int, eps: float) -> Order:
    size = histogram.total()
    degree_sum = sum(degree * count for degree, count in histogram.items())
    if is_near_clique(size, degree_sum, eps):
        return Order(True, size)
    if size <= least:
        return Order(True, 0)
    near = degree_sum >= NEAR * (1 - eps) * size * (size - 1)
    going = min(max(1, int(size * (FINE if near else COARSE))), size - least)
    cutoff = sorted(histogram.elements())[going - 1]
    return Order(
        False, cutoff, going - sum(n for degree, n in histogram.items() if degree < cutoff)
    )
