"""Shares out a cluster's work by degree, as the proof of Theorem 3.2 does.

The members of at least half the average degree, the paper's C′, own the *slots* 0, 1, … in
proportion to their degrees. Slots are the addresses of the routing, and three things are spread
evenly over them:

- the tasks;
- the other members, which hand their edges to a slot's owner (*delegation*);
- the gathered edges E′, wherever they came in (*reshuffling*).

The paper renumbers the nodes so that everyone can work this out. Here each member learns how
much lies before it in a walk of the tree, which is as good.
"""

from typing import NamedTuple

import numpy as np

from netsim import Node
from protocols._arrays import Ints
from protocols.blocks.neighbors import tell
from protocols.blocks.trees import Tree


class Holding(NamedTuple):
    """What one member has or, summed, what several do."""

    strength: int = 0
    """The degree in the cluster, for a member of C′."""
    weak: int = 0
    """1 for any other member."""
    gathered: int = 0


class Share(NamedTuple):
    """A member's place in the cluster."""

    before: Holding
    mine: Holding
    total: Holding

    @property
    def hands_over(self) -> bool:
        """Whether any member has edges to delegate or reshuffle."""
        return bool(self.total.weak or self.total.gathered)

    def slots_owned(self, slots: int) -> range:
        """Return the slots s whose middle, (s + ½)/slots, is in this member's part of the whole."""
        whole, start = self.total.strength, self.before.strength
        bounds = (start, start + self.mine.strength)
        return range(*(-((whole - 2 * bound * slots) // (2 * whole)) for bound in bounds))

    def delegate(self, slots: int) -> int:
        """Return the slot whose owner acts for this weak member."""
        return self.before.weak * slots // self.total.weak

    def new_holders(self, slots: int) -> Ints:
        """Return a slot for each of this member's gathered edges."""
        places = self.before.gathered + np.arange(self.mine.gathered)
        return places * slots // max(1, self.total.gathered)


def holding(degree: int, volume: int, members: int, gathered: int) -> Holding:
    """Return what a member has. δ is the average degree, rounded down to a power of 2."""
    delta = 1 << (volume // members).bit_length() - 1
    return Holding(0, 1, gathered) if 2 * degree < delta else Holding(degree, 0, gathered)


async def share_out(
    node: Node, tree: Tree, mine: Holding, plan: tuple[int, ...]
) -> tuple[Share, tuple[int, ...]]:
    """Return this member's place in preorder, and the root's `plan`, which comes down with it."""
    subtrees = await node.recv_all(tree.children)
    before, total = Holding(), _sum(mine, *subtrees.values())
    if tree.parent is not None:
        await tell(node, total, (tree.parent,))
        before, total, plan = await node.recv(tree.parent)
    following = _sum(before, mine)
    for child, subtree in subtrees.items():
        await tell(node, (following, total, plan), (child,))
        following = _sum(following, subtree)
    return Share(before, mine, total), plan


def _sum(*holdings: Holding) -> Holding:
    return Holding(*map(sum, zip(*holdings, strict=True)))
