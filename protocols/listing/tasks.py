"""Splits the listing into tasks: nodes fall into parts, and a task is a multiset of p parts.

A task's owner receives the edges between its parts, and outputs the cliques whose nodes' parts
are exactly that multiset. So every clique belongs to one task.

Edges are rows (u, v) or (u, v, mark). A node inside the cluster is named by its id, and one
outside by id + n, so one node can appear in both roles.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import combinations, combinations_with_replacement, count
from math import comb, isqrt
from random import Random

import numpy as np

from protocols._arrays import Flags, Ints, grouped
from protocols.listing.bitsets import Search, pack, pack_edges
from protocols.listing.lister import Lister


@dataclass(frozen=True, slots=True)
class Partition:
    """The parts and tasks, which every node works out from the same few numbers.

    Tasks are numbered by arithmetic, so no node holds a table of them.
    """

    n: int
    p: int
    inside_counts: range
    """How many of a task's parts can be inside parts: the paper's p′."""
    inside_parts: int
    """The paper's a."""
    outside_parts: int = 0
    """The paper's b."""
    coefficients: tuple[int, ...] = (1, 0)
    """Of the polynomial that sends names to parts, highest first. By default they go in turn."""

    @property
    def tasks(self) -> int:
        return sum(map(self._tasks_with, self.inside_counts))

    def part_of(self, names: Ints) -> Ints:
        """Return each node's part. The outside parts are numbered after the inside ones."""
        mixed, prime = np.zeros(names.shape, np.int64), _prime_from(2 * self.n)
        for coefficient in self.coefficients:
            mixed = (mixed * names + coefficient) % prime
        outside = self.inside_parts + mixed % max(1, self.outside_parts)
        return np.where(names < self.n, mixed % self.inside_parts, outside)

    def parts_of_task(self, task: int) -> list[int]:
        """Return a task's parts in increasing order."""
        for inside in self.inside_counts:
            if task < self._tasks_with(inside):
                break
            task -= self._tasks_with(inside)
        first, second = divmod(task, _multisets(self.outside_parts, self.p - inside))
        outer = [self.inside_parts + part for part in _unrank(second, self.p - inside)]
        return _unrank(first, inside) + outer

    def records(self, edges: Ints) -> Ints:
        """Return a row (task, *edge) for each edge and each task that needs it."""
        records = [np.empty((0, edges.shape[1] + 1), np.int32)]
        parts = np.sort(self.part_of(edges[:, :2]), axis=1)
        ends_inside = (parts < self.inside_parts).sum(axis=1)
        for ends, chosen in grouped(ends_inside, np.arange(len(edges))):
            keys = parts[chosen] @ (self.inside_parts + self.outside_parts, 1)
            _, first, which = np.unique(keys, return_index=True, return_inverse=True)
            tasks = self._tasks_containing(parts[chosen[first]], ends)[which]
            copies = edges[chosen].repeat(tasks.shape[1], axis=0)
            records.append(np.column_stack((tasks.ravel(), copies)).astype(np.int32))
        return np.concatenate(records)

    def _tasks_with(self, inside: int) -> int:
        outer = _multisets(self.outside_parts, self.p - inside)
        return _multisets(self.inside_parts, inside) * outer

    def _tasks_containing(self, pairs: Ints, ends: int) -> Ints:
        """Return a row of tasks for each pair of parts, whose first `ends` are inside parts."""
        found, offset = [np.empty((len(pairs), 0), np.int64)], 0
        for inside in self.inside_counts:
            outside = self.p - inside
            if outside >= 2 - ends:
                inner = _ranks(pairs[:, :ends], self.inside_parts, inside)
                outer = _ranks(pairs[:, ends:] - self.inside_parts, self.outside_parts, outside)
                stride = _multisets(self.outside_parts, outside)
                tasks = offset + inner[:, :, None] * stride + outer[:, None, :]
                found.append(tasks.reshape(len(pairs), -1))
            offset += self._tasks_with(inside)
        return np.concatenate(found, axis=1)


def solve_task(lister: Lister, partition: Partition, task: int, edges: Ints) -> int:
    """Output the cliques of one task from the edges sent to it, and return their number."""
    p, span = partition.p, 2 * partition.n
    if len(edges) < comb(p, 2):
        return 0
    # In order of (part, name), the i-th node of a clique lies in the task's i-th part.
    names, ends = np.unique(edges[:, :2].ravel(), return_inverse=True)
    parts = partition.part_of(names)
    order = (parts * span + names).argsort()
    names, parts, ends = names[order], parts[order], order.argsort()[ends]
    tails, heads = np.minimum(ends[::2], ends[1::2]), np.maximum(ends[::2], ends[1::2])
    wanted = np.array(partition.parts_of_task(task))
    search = Search(pack_edges(len(names), tails, heads), p, pack(wanted[:, None] == parts))
    keep: Callable[[Ints], Flags] | None = None
    if edges[:, 2:].any():
        marks = np.zeros((len(names), len(names)), np.int32)
        marks[tails, heads] = edges[:, 2]
        keep = partial(_unmarked, marks, int((wanted < partition.inside_parts).sum()))
    return lister.output(search, names % partition.n, keep)


def _unmarked(marks: Ints, inside: int, cliques: Ints) -> Flags:
    """Reject the cliques that marks leave to another iteration or cluster.

    These are the cliques whose inside edges all share a mark, and those with two or more
    outside nodes whose other edges all share one.
    """
    p = cliques.shape[1]
    inner = np.full(len(cliques), -1, np.int32)
    outer = np.full(len(cliques), -1 if p - inside >= 2 else 0, np.int32)
    for first, second in combinations(range(p), 2):
        shared = inner if second < inside else outer
        shared &= marks[cliques[:, first], cliques[:, second]]
    unmarked: Flags = (inner | outer) == 0
    return unmarked


def most_parts(tasks_for: Callable[[int], int], limit: int) -> int:
    """Return the largest number of parts that makes at most `limit` tasks, and at least 1."""
    return next(parts for parts in count(1) if tasks_for(parts + 1) > limit)


def random_coefficients(n: int, rng: Random) -> tuple[int, ...]:
    """Draw a polynomial under which the parts of any 2⌈log₂ n⌉ nodes are independent.

    Lemma 3.1 has every node choose its part by itself. Its proof takes the c-th moment of a
    count of edges, which involves only 2c nodes at a time, and fails with a chance of
    (c + 1)³/8^c. So c = log₂ n is enough for 1/n³, times a polylogarithm.
    """
    prime = _prime_from(2 * n)
    return tuple(rng.randrange(prime) for _ in range(2 * (n - 1).bit_length()))


@lru_cache(maxsize=8)
def _prime_from(n: int) -> int:
    """Return the least prime that is at least n."""
    return next(q for q in count(max(2, n)) if all(q % d for d in range(2, isqrt(q) + 1)))


def _multisets(parts: int, size: int) -> int:
    return comb(parts + size - 1, size) if size else 1


def _ranks(given: Ints, parts: int, size: int) -> Ints:
    """For each row of `given`, number all the multisets of `size` parts that contain it.

    A multiset's number is the count of those before it in colexicographic order.
    """
    rests = [*combinations_with_replacement(range(parts), size - given.shape[1])]
    whole = np.empty((len(given), len(rests), size), np.int64)
    whole[:, :, : given.shape[1]] = given[:, None, :]
    whole[:, :, given.shape[1] :] = rests
    whole.sort(axis=2)
    ranks = np.zeros(whole.shape[:2], np.int64)
    for place in range(size):
        ranks += np.array([_multisets(part, place + 1) for part in range(parts)])[whole[..., place]]
    return ranks


def _unrank(rank: int, size: int) -> list[int]:
    parts = []
    for place in range(size, 0, -1):
        parts.append(next(part for part in count() if _multisets(part + 1, place) > rank))
        rank -= _multisets(parts[-1], place)
    return parts[::-1]
