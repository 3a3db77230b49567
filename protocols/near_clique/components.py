"""The components S_i of a sample, and the traffic on their trees.

A sampled node is an `Insider` of its one component. Any other neighbour of the sample is an
`Outsider`: a leaf in the tree of each component that it touches. A link to a sampled node
therefore serves one component, and one channel is enough for a whole version.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from netsim import Node, SimulationError
from protocols.blocks.casts import aggregate, broadcast
from protocols.blocks.neighbors import tell
from protocols.blocks.pipelines import (
    all_gather,
    broadcast_vector,
    entries_per_message,
    sum_vectors,
)
from protocols.blocks.trees import Tree
from protocols.near_clique.candidates import branch
from protocols.near_clique.parameters import NearCliqueParameters, largest_subset, members_kept
from protocols.near_clique.sampling import Sample
from protocols.near_clique.subsets import Bits, Counts, count_subsets

MOST_SUBSETS = 2**18
"""Every neighbour of a component holds several vectors of this length."""


class Choice(NamedTuple):
    """A component's best subset X(S_i)."""

    position: int
    size: int
    """|T_ε(X)|."""


class Insider:
    """A sampled node. Vectors are pipelined on its tree, and cross to a leaf as one stream."""

    def __init__(self, node: Node, sample: Sample, tree: Tree) -> None:
        self.node, self.tree = node, tree
        self.members: dict[int, tuple[int, ...]] = {}
        """Root to the members whose subsets are tried, for each component that has any."""
        sampled = set(sample.neighbors)
        self.leaves = tuple(other for other in node.neighbors if other not in sampled)

    async def learn_members(self, parameters: NearCliqueParameters) -> None:
        """Steps 2 and 3: agree on the members, and tell the neighbours outside the sample."""
        node, tree = self.node, self.tree
        kept = members_kept(parameters, tree.size)
        if not _affordable(node, kept, parameters):
            members: tuple[int, ...] = ()
        elif kept == tree.size:
            members = tuple(sorted(await all_gather(node, tree, [node.id])))
        else:
            members = await _draw_members(node, tree, kept)
        self.members[tree.root] = members
        await tell(node, (tree.root, len(members), members), self.leaves)

    async def count(self, bits: Mapping[int, Bits]) -> dict[int, Counts]:
        """Steps 4b to 4d: return, for each subset, how many nodes have its bit set."""
        node, tree = self.node, self.tree
        replies = await node.recv_all(self.leaves)
        theirs = {leaf: reply[1] for leaf, reply in replies.items() if reply[0]}
        self.leaves = tuple(theirs)
        sums = await sum_vectors(node, tree, np.sum([bits[tree.root], *theirs.values()], axis=0))
        totals = await broadcast_vector(node, tree, sums)
        await tell(node, totals, self.leaves)
        return {tree.root: totals}

    async def choose(self, bits: Mapping[int, Bits], least: int) -> dict[int, tuple[Tree, Choice]]:
        """Decision steps 1 and 2: return the subset with the most bits set, if `least` are."""
        node, tree = self.node, self.tree
        theirs = await node.recv_all(self.leaves)
        sums = await sum_vectors(node, tree, np.sum([bits[tree.root], *theirs.values()], axis=0))
        best = None
        if tree.parent is None and sums.max(initial=0) >= least:
            best = Choice(int(sums.argmax()), int(sums.max()))
        whole = branch(tree.root, tree.parent, tree.children + self.leaves)
        best = await broadcast(node, whole, best)
        return {} if best is None else {tree.root: (whole, best)}


class Outsider:
    """A node outside the sample, with the same steps as an `Insider`."""

    def __init__(self, node: Node, sample: Sample) -> None:
        self.node, self.sampled = node, sample.neighbors
        self.members: dict[int, tuple[int, ...]] = {}
        self.parents: dict[int, int] = {}

    async def learn_members(self, parameters: NearCliqueParameters) -> None:
        sampled = set(self.sampled)
        for sender, (root, _, members) in (await self.node.recv_all(self.sampled)).items():
            # A node that is next to none of the members is in no K(X), and so stays out.
            if root not in self.parents and not sampled.isdisjoint(members):
                self.members[root], self.parents[root] = members, sender

    async def count(self, bits: Mapping[int, Bits]) -> dict[int, Counts]:
        node, parents = self.node, self.parents
        for root, parent in parents.items():
            await tell(node, (True, bits[root]), (parent,))
        if len(parents) < len(self.sampled):
            await tell(node, (False,), set(self.sampled).difference(parents.values()))
        totals = await node.recv_all(parents.values())
        return {root: totals[parent] for root, parent in parents.items()}

    async def choose(self, bits: Mapping[int, Bits], least: int) -> dict[int, tuple[Tree, Choice]]:
        node, parents = self.node, self.parents
        for root, parent in parents.items():
            await tell(node, bits[root], (parent,))
        choices = await node.recv_all(parents.values())
        return {
            root: (branch(root, parent), best)
            for root, parent in parents.items()
            if (best := choices[parent]) is not None and bits[root][best.position]
        }


def _affordable(node: Node, members: int, parameters: NearCliqueParameters) -> bool:
    """Tell whether a component's subsets could be counted within the time limit."""
    subsets = count_subsets(members, largest_subset(parameters, members))
    if parameters.time_limit is not None and node.bandwidth is not None and members > 1:
        # Three vectors of counts must cross a tree edge, one after the other. Starting on them
        # in vain would only take the links from the versions that can finish.
        per_message = entries_per_message(node, node.n, 3 * MOST_SUBSETS)
        if 3 * subsets > per_message * parameters.time_limit:
            return False
    if subsets > MOST_SUBSETS:
        raise SimulationError(
            f"a component of the sample has {members:,} members, which makes more than "
            f"{MOST_SUBSETS:,} subsets to try. Lower sample_size, max_members or "
            "max_subset_size, or set a time_limit that rules such components out."
        )
    return True


_Lots = tuple[int, tuple[tuple[int, int], ...]]  # Their number, and each as (ticket, id).


async def _draw_members(node: Node, tree: Tree, kept: int) -> tuple[int, ...]:
    """Pick `kept` members at random: those with the lowest tickets."""

    def lowest(first: _Lots, second: _Lots) -> _Lots:
        lots = tuple(sorted(first[1] + second[1])[:kept])
        return len(lots), lots

    mine: _Lots = (1, ((node.rng.randrange(tree.size**2), node.id),))
    _, lots = await aggregate(node, tree, mine, lowest)
    return tuple(sorted(member for _, member in lots))
