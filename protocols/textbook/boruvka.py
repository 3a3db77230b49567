"""Minimum spanning forests."""

from collections.abc import Mapping

from netsim import Node, needs
from protocols.blocks.casts import aggregate
from protocols.blocks.neighbors import exchange
from protocols.blocks.trees import spanning_tree
from protocols.textbook.weights import checked_weights

Edge = tuple[float, int, int]
"""(weight, smaller id, larger id): the ids break ties, so that no two edges compare equal."""


@needs("ids", because="ids break ties between weights, and name the fragments")
async def mst(node: Node) -> tuple[int, ...]:
    """Return this node's neighbours in a minimum spanning forest. Weights may have any sign.

    Borůvka's algorithm, merging as Gallager, Humblet and Spira do: each fragment adds its
    lightest outgoing edge, and the one edge that two fragments both chose roots their union.
    Fragments at least double each time, so it takes O(n log n) rounds and O(m log n) messages.
    """
    weights = checked_weights(node, node.weights, signed=True)
    me, ids = node.id, await _neighbor_ids(node)
    outgoing = {v: (w, min(me, ids[v]), max(me, ids[v])) for v, w in weights.items()}
    branches: set[int] = set()
    lightest = min(outgoing.values(), default=None)
    while lightest is not None:
        with node.phase("merge"):
            choice = next((v for v, edge in outgoing.items() if edge == lightest), None)
            choices = await exchange(node, None if choice is None else ids[choice], outgoing)
            branches.update(v for v, theirs in choices.items() if v == choice or theirs == me)
            is_root = choice is not None and choices[choice] == me and me < ids[choice]
            fragment = await spanning_tree(node, branches, root=is_root)
        with node.phase("find lightest edge"):
            roots = await exchange(node, fragment.root, outgoing)
            outgoing = {v: edge for v, edge in outgoing.items() if roots[v] != fragment.root}
            lightest = await aggregate(node, fragment, min(outgoing.values(), default=None), _less)
    return tuple(sorted(branches))


async def _neighbor_ids(node: Node) -> Mapping[int, int]:
    """Return each neighbour's id. A node that knows only ports spends a round to ask."""
    if not node.ports:
        return {v: v for v in node.neighbors}
    with node.phase("learn ids"):
        return dict((await exchange(node, node.id)).items())


def _less(one: Edge | None, other: Edge | None) -> Edge | None:
    return min(one, other) if one and other else one or other
