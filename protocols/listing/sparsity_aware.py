"""Sparsity-aware listing inside one cluster (Theorem 3.2)."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netsim import Node
from protocols._arrays import Ints, grouped
from protocols.blocks.casts import aggregate
from protocols.expanders.decomposition import Cluster
from protocols.expanders.routing import Routes, build_routes, route
from protocols.listing.lister import Lister
from protocols.listing.shares import Share, holding, share_out
from protocols.listing.tasks import Partition, most_parts, random_coefficients, solve_task


class Load(NamedTuple):
    """What a member holds or, summed, what the whole cluster does."""

    volume: int
    """The degrees within the cluster: 2|E_C|."""
    boundary: int
    """Edges with one end in the cluster: |Ē|."""
    gathered: int
    """Edges with no end in the cluster, with repeats: |E′|."""
    bad: int
    """Bad members. If there are any, edges travel with their marks."""


async def total_load(node: Node, cluster: Cluster, mine: Load) -> Load:
    return await aggregate(
        node, cluster.tree, mine, lambda one, other: Load(*map(int.__add__, one, other))
    )


def edge_table(edges: Iterable[tuple[int, int, int]]) -> Ints:
    """Return edges (u, v, mark) as an array."""
    return np.array([*edges], np.int32).reshape(-1, 3)


async def list_in_cluster(
    lister: Lister, cluster: Cluster, load: Load, inside_counts: range, own: Ints, gathered: Ints
) -> int:
    """List the cliques in the members' edges that have one of `inside_counts` nodes inside.

    `own` are this member's edges of E_C and Ē, and `gathered` its edges of E′, all named as in
    `tasks`. Return the number of cliques that this member output.
    """
    node, tree = lister.node, cluster.tree
    if not load.bad:
        own, gathered = own[:, :2], gathered[:, :2]
    with node.phase("routing tables"):
        partition = Partition(node.n, lister.p, inside_counts, 1, 1)
        plan = _plan(node, partition, tree.size, load) if tree.parent is None else ()
        mine = holding(len(cluster.neighbors), load.volume, tree.size, len(gathered))
        share, (a, b, *coefficients) = await share_out(node, tree, mine, plan)
        partition = Partition(node.n, lister.p, inside_counts, a, b, tuple(coefficients))
        tasks = partition.tasks
        # Edges are handed over to k slots, so that members without a task take their share too.
        slots = max(tasks, tree.size) if share.hands_over else tasks
        routes = await build_routes(node, cluster, share.slots_owned(slots))
    if share.hands_over:
        with node.phase("reshuffling"):
            own = await _hand_over(node, routes, share, slots, own, gathered)
    with node.phase("listing"):
        records = partition.records(own)
        records[:, 0] = records[:, 0].astype(np.int64) * slots // tasks
        records = await route(node, routes, records)
    return sum(
        solve_task(lister, partition, -(-slot * tasks // slots), edges)
        for slot, edges in grouped(records[:, 0], records[:, 1:])
    )


async def _hand_over(
    node: Node, routes: Routes, share: Share, slots: int, own: Ints, gathered: Ints
) -> Ints:
    """Delegate and reshuffle in one routing step. Return the edges that this member now holds."""
    leaving = np.column_stack((share.new_holders(slots), gathered))
    if share.mine.weak:
        delegated = np.column_stack((np.full(len(own), share.delegate(slots)), own))
        leaving, own = np.concatenate((leaving, delegated)), own[:0]
    arrived = await route(node, routes, leaving.astype(np.int32))
    return np.concatenate((own, arrived[:, 1:]))


def _plan(node: Node, coarsest: Partition, members: int, load: Load) -> tuple[int, ...]:
    """Choose a and b to make the largest task smallest, with no more tasks than members.

    The paper's formulas give fractions, some below 1, so this searches the whole numbers.
    Return them with the coefficients of the hash.
    """
    p = coarsest.p

    def tasks(a: int, b: int) -> int:
        return replace(coarsest, inside_parts=a, outside_parts=b).tasks

    def finest_outside(a: int) -> int:
        return most_parts(lambda b: tasks(a, b), members) if coarsest.inside_counts[0] < p else 1

    def largest_task(parts: tuple[int, int]) -> float:
        a, b = parts
        return max(
            j * (j - 1) * load.volume / (2 * a * a)
            + j * (p - j) * load.boundary / (a * b)
            + (p - j) * (p - j - 1) * load.gathered / (b * b)
            for j in coarsest.inside_counts
        )

    finest_inside = most_parts(lambda a: tasks(a, 1), members)
    best = min(((a, finest_outside(a)) for a in range(finest_inside, 0, -1)), key=largest_task)
    return (*best, *random_coefficients(node.n, node.rng))
