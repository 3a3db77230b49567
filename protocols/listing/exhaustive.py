"""Exhaustive search: a node asks its neighbours about one another (Claims 4.1 and 4.2)."""

from collections.abc import Sequence

import numpy as np

from netsim import Node
from protocols._arrays import Flags, id_array, locate
from protocols.blocks.neighbors import exchange, tell
from protocols.listing.bitsets import Search, pack
from protocols.listing.lister import Lister


async def ask_about(
    node: Node, groups: Sequence[Sequence[int]], askers: Sequence[int], edges: Sequence[int]
) -> list[Flags]:
    """Learn the edges within each group of neighbours, and answer the same question for `askers`.

    The groups are disjoint, and they and `edges` are sorted. Each member gets its group's list
    and answers with a bit for each later entry. The results are upper triangular matrices.
    """
    for group in groups:
        await tell(node, id_array(group), group)
    if askers:
        questions = await node.recv_all(askers)
        asked = np.concatenate([*questions.values()])
        adjacent = locate(id_array(edges), asked)[1]
        starts = (np.flatnonzero(asked == node.id) + 1).tolist()
        stops = np.cumsum([*map(len, questions.values())]).tolist()
        await node.room(askers)
        for asker, start, stop in zip(questions, starts, stops, strict=True):
            node.send_stream(asker, adjacent[start:stop])
    members = [member for group in groups for member in group]
    answers = dict((await node.recv_all(members)).items())
    matrices = [np.zeros((len(group), len(group)), np.bool_) for group in groups]
    for group, matrix in zip(groups, matrices, strict=True):
        for row, member in enumerate(group):
            matrix[row, row + 1 :] = answers[member]
    return matrices


async def list_and_leave(
    lister: Lister, edges: tuple[int, ...], leaving: bool
) -> tuple[int, tuple[int, ...]]:
    """Let the nodes that are `leaving` output all their cliques, and delete their edges.

    Of the leaving nodes in a clique, the smallest outputs it. Return the number of cliques that
    this node output, and the neighbours that it still has.
    """
    node = lister.node
    leaves = (await exchange(node, leaving, edges)).items()
    askers = [u for u, gone in leaves if gone and (u < node.id or not leaving)]
    if not leaving:
        await ask_about(node, [], askers, edges)
        return 0, tuple(u for u, gone in leaves if not gone)
    group = [u for u, gone in leaves if u > node.id or not gone]
    (matrix,) = await ask_about(node, [group], askers, edges)
    if np.count_nonzero(matrix) < (lister.p - 1) * (lister.p - 2) // 2:
        return 0, ()
    return lister.output(Search(pack(matrix), lister.p - 1), id_array(group)), ()
