"""Clique listing by degree-oriented neighbour exchange."""

import numpy as np

from netsim import Node
from protocols._arrays import id_array, locate
from protocols.blocks.neighbors import exchange, tell
from protocols.listing.bitsets import Search, pack_edges
from protocols.listing.lister import Lister
from protocols.listing.results import NodeCliques


async def list_by_neighborhood(node: Node, p: int, emit: bool = False) -> NodeCliques:
    """List each clique of `p` nodes at its member of least (degree, id).

    Every node sends the neighbours above it in that order to the neighbours below it. At most
    √(2m) are above any node, so this takes 1 + √(2m)/8 rounds at the default bandwidth.

    With `emit`, the cliques go to `node.emit` in batches: arrays with sorted ids in each row.
    """
    lister = Lister(node, p, emit)
    with node.phase("degrees"):
        rank = (len(node.neighbors), node.id)
        degrees = (await exchange(node, len(node.neighbors))).items()
        above = [other for other, degree in degrees if (degree, other) > rank]
        below = [other for other, degree in degrees if (degree, other) < rank]
    with node.phase("listing"):
        ids = id_array(above)
        await tell(node, ids, below)
        lists = [*(await node.recv_all(above)).values()]
    if len(above) < p - 1:
        return NodeCliques(0)
    heads, shared = locate(ids, np.concatenate(lists))
    if np.count_nonzero(shared) < (p - 1) * (p - 2) // 2:
        return NodeCliques(0)
    tails = np.arange(len(ids)).repeat([*map(len, lists)])
    search = Search(pack_edges(len(ids), tails[shared], heads[shared]), p - 1)
    return NodeCliques(lister.output(search, ids))
