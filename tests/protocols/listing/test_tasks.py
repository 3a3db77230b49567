from collections import Counter
from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest

from protocols.listing.tasks import Partition

PARTITIONS = [
    Partition(20, 3, range(3, 4), 4),
    Partition(20, 3, range(2, 4), 3, 5, (7, 2)),
    Partition(20, 4, range(2, 3), 2, 3, (3, 1, 30)),
    Partition(20, 5, range(2, 6), 3, 2, (11, 9)),
    Partition(20, 6, range(2, 7), 1, 1),
]


def all_tasks(partition):
    return [tuple(partition.parts_of_task(task)) for task in range(partition.tasks)]


@pytest.mark.parametrize("partition", PARTITIONS)
def test_tasks_are_the_multisets_with_enough_inside_parts(partition):
    parts = range(partition.inside_parts + partition.outside_parts)
    assert sorted(all_tasks(partition)) == [
        multiset
        for multiset in combinations_with_replacement(parts, partition.p)
        if sum(part < partition.inside_parts for part in multiset) in partition.inside_counts
    ]


@pytest.mark.parametrize("partition", PARTITIONS)
def test_an_edge_goes_once_to_each_task_that_holds_both_its_parts(partition):
    names = np.arange(0, 40 if partition.outside_parts else 20, 3)
    part = dict(zip(names.tolist(), partition.part_of(names).tolist(), strict=True))
    edges = [*combinations(part, 2)]
    assert sorted(map(tuple, partition.records(np.array(edges)).tolist())) == [
        (task, u, v)
        for task, parts in enumerate(all_tasks(partition))
        for u, v in edges
        if Counter([part[u], part[v]]) <= Counter(parts)
    ]
