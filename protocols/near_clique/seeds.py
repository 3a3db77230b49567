"""Seeds for refinement: the dense sets that single nodes see among their own neighbours.

A sample of √n nodes finds large sets. Where the best set has only a handful of nodes, as in a
road map or a peer-to-peer network, it misses, and there would be nothing to refine.

Order the nodes by (degree, id). Each learns the edges among its higher neighbours, of which it
has at most √(2m), so every clique is seen whole by its lowest member.
"""

from collections.abc import Mapping

import numpy as np

from netsim import Node
from protocols._arrays import Ints, locate
from protocols.blocks.neighbors import exchange, tell
from protocols.near_clique.candidates import Candidate, branch, home_of
from protocols.near_clique.density import is_near_clique
from protocols.near_clique.parameters import NearCliqueParameters


async def add_seeds(
    node: Node, sets: list[Candidate], parameters: NearCliqueParameters
) -> list[Candidate]:
    """Return `sets` with the seeds that outrank, at every member, all else that holds it.

    Seeds count as the last version. A set that loses members to one must be verified again.
    """
    me, version = node.id, parameters.versions - 1
    degrees = (await exchange(node, len(node.neighbors))).items()
    above = [u for u, degree in degrees if (degree, u) > (len(node.neighbors), me)]
    below = [u for u, degree in degrees if (degree, u) < (len(node.neighbors), me)]
    ids = np.array(above, np.int64)
    await tell(node, ids, below)
    invited = _dense_part(ids, await node.recv_all(above), parameters.eps)
    if len(invited) + 1 < parameters.min_size:
        invited = []

    # A seed's tree is a star, so its vote takes three rounds: invitation, approval, verdict.
    await tell(node, len(invited) + 1, invited)
    await tell(node, 0, set(above).difference(invited))
    offers = {u: size for u, size in (await node.recv_all(below)).items() if size}
    ranks = {u: (size, u * parameters.versions + version) for u, size in offers.items()}
    if invited:
        ranks[me] = (len(invited) + 1, me * parameters.versions + version)
    home = home_of(sets)
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best is not None and home is not None and home.rank > ranks[best]:
        best = None
    for root in offers:
        await tell(node, root == best, (root,))
    approvals = await node.recv_all(invited)
    won = best == me and all(approvals.values())
    await tell(node, won, invited)
    verdicts = {**await node.recv_all(offers), me: won}
    if best is None or not verdicts[best]:
        return sets

    if home is not None:
        home.member = False
    size, group = ranks[best]
    tree = branch(me, None, invited) if best == me else branch(best, best)
    return [*sets, Candidate(group, tree, size, member=True)]


def _dense_part(ids: Ints, their_lists: Mapping[int, Ints], eps: float) -> list[int]:
    """Drop the worst-connected of the neighbours `ids` until they are dense with this node."""
    if not len(ids):
        return []
    linked = np.zeros((len(ids), len(ids)), np.int64)
    lists = [*their_lists.values()]
    columns, shared = locate(ids, np.concatenate(lists))
    rows = np.arange(len(ids)).repeat([*map(len, lists)])
    linked[rows[shared], columns[shared]] = linked[columns[shared], rows[shared]] = 1
    degrees = linked.sum(axis=1) + 1  # Each is linked to this node too.
    kept = np.ones(len(ids), np.bool_)
    size, degree_sum = len(ids) + 1, int(degrees.sum()) + len(ids)
    while not is_near_clique(size, degree_sum, eps):
        worst = np.where(kept, degrees, size).argmin()
        size, degree_sum = size - 1, degree_sum - 2 * int(degrees[worst])
        kept[worst] = False
        degrees -= linked[worst]
    chosen: list[int] = ids[kept].tolist()
    return chosen
