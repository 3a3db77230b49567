"""Sparsity-aware listing inside one cluster (Theorem 3.2)."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netsim import Node
from protocols._arrays import Ints, grouped
from protocols.blocks.casts import aggregate
from protocols.blocks.neighbors import tell
from protocols.blocks.trees import Tree
from protocols.expanders.decomposition import Cluster
from protocols.expanders.routing import build_routes, route
from protocols.listing.lister import Lister
from protocols.listing.tasks import Partition, most_parts, prime_from, solve_task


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
    lister: Lister, cluster: Cluster, load: Load, inside_counts: range, edges: Ints
) -> int:
    """List the cliques in the members' `edges` that have one of `inside_counts` nodes inside.

    Edges are named as in `tasks`. Return the number of cliques that this member output.
    """
    node, tree = lister.node, cluster.tree
    with node.phase("routing tables"):
        partition = Partition(node.n, lister.p, inside_counts, 1, 1)
        plan = _plan(node, partition, tree.size, load) if tree.parent is None else ()
        plan, start = await _share_out(node, tree, len(cluster.neighbors), plan)
        partition = Partition(node.n, lister.p, inside_counts, *plan)
        owned = _tasks_between(start, start + len(cluster.neighbors), load.volume, partition.tasks)
        routes = await build_routes(node, cluster, owned)
    with node.phase("listing"):
        records = await route(node, routes, partition.records(edges if load.bad else edges[:, :2]))
    tasks = grouped(records[:, 0], records[:, 1:])
    return sum(solve_task(lister, partition, task, received) for task, received in tasks)


def _plan(node: Node, coarsest: Partition, members: int, load: Load) -> tuple[int, ...]:
    """Choose a and b to make the largest task smallest, with no more tasks than members.

    The paper's formulas give fractions, some below 1, so this searches the whole numbers.
    Return them with a random permutation of the ids.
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
    prime = prime_from(node.n)
    return (*best, node.rng.randrange(1, prime), node.rng.randrange(prime))


async def _share_out(
    node: Node, tree: Tree, weight: int, plan: tuple[int, ...]
) -> tuple[tuple[int, ...], int]:
    """Return the root's plan, and the total weight of the nodes before this one in preorder."""
    subtrees = await node.recv_all(tree.children)
    start = 0
    if tree.parent is not None:
        await tell(node, weight + sum(subtrees.values()), (tree.parent,))
        plan, start = await node.recv(tree.parent)
    following = start + weight
    for child, subtree in subtrees.items():
        await tell(node, (plan, following), (child,))
        following += subtree
    return plan, start


def _tasks_between(start: int, stop: int, volume: int, tasks: int) -> range:
    """Return the tasks t with start ≤ (t + ½)·volume/tasks < stop: a share by degree."""
    first, end = (-((volume - 2 * bound * tasks) // (2 * volume)) for bound in (start, stop))
    return range(first, end)
