"""The parameters of the three clique testers of §6, and the chance that one trial misses."""

import math
from typing import NamedTuple

from protocols.testers.plan import Sampling

TRIANGLE_CLASS_SIZE = 200
TRIANGLE_MISS = math.exp(-9)
"""What `miss_chance` is at most for the triangle tester, if eps >= min(m^(-1/3), n/m)."""
BOUNDED_DEGREE_MISS = math.exp(-2)
"""The same for the bounded-degree tester, if no degree exceeds (alpha·eps·m)^(1/(s-2))."""

_E2 = math.e**2


class Extent(NamedTuple):
    """What is known of a graph: bounds on its number of edges, and on its degrees."""

    fewest_edges: int
    most_edges: int
    max_degree: int


def by_class_size(size: int, class_size: int) -> Sampling:
    """§6.2, where the class size is 200."""
    return Sampling(math.ceil(_E2 * (class_size + size - 1)), class_size=class_size)


def by_edge_count(size: int, eps: float, extent: Extent) -> Sampling:
    """§6.3. The paper's timeout is too short only for s = 3, which its theorem leaves out."""
    root, m = 1 / (size - 2), max(1, extent.most_edges)
    classes = max(1, math.ceil((eps * extent.fewest_edges / (2 * size**4)) ** root))
    printed = 2 * size**4 * (eps ** (-0.5 - root) * m ** (0.5 - root) + size - 1)
    needed = _good_degree(size, eps, m) / classes + size - 1
    return Sampling(math.ceil(_E2 * max(printed, needed)), classes=classes)


def by_degree_bound(size: int, alpha: float) -> Sampling:
    """§6.4, with its exponent and its count of copies corrected."""
    class_size = max(size - 1, math.ceil((alpha * size * (size - 1)) ** (1 / (size - 2))))
    timeout = math.ceil(_E2 * (2 * class_size + size - 1))
    return Sampling(timeout, class_size=class_size, round_up=False)


def doubling_guesses(n: int) -> list[Extent]:
    """Return ranges of which one holds m."""
    powers = range(max(1, math.comb(n, 2)).bit_length())
    return [Extent(2**power, 2 ** (power + 1), n - 1) for power in powers]


def miss_chance(sampling: Sampling, size: int, eps: float, extent: Extent) -> float:
    """Bound the chance that one trial finds nothing in a graph that is eps-far from K_s-free.

    With E edges in K_s, such a graph has eps·m/E edge-disjoint copies. At most eps·m/E edges
    join two nodes that are not good, so all but a share 1/E of the copies have a good node.
    """
    clique_edges = math.comb(size, 2)
    copies = eps * extent.fewest_edges / clique_edges
    good = min(extent.max_degree, int(_good_degree(size, eps, extent.most_edges)))
    return min(
        _miss(sampling, size, copies, extent.max_degree, extent),
        _miss(sampling, size, copies * (1 - 1 / clique_edges), good, extent),
    )


def _good_degree(size: int, eps: float, m: int) -> float:
    return math.sqrt(m * size * (size - 1) / eps)


def _miss(sampling: Sampling, size: int, copies: float, degree: int, extent: Extent) -> float:
    """Each copy has a node of at most this degree: none gets one colour, or a class times out."""
    classes, timeout = sampling.classes_at(degree), sampling.timeout
    scattered = 0.0 if classes == 1 else math.exp(-copies * float(classes) ** (2 - size))
    if degree <= timeout:
        return scattered
    mean = degree / classes if sampling.classes else sampling.class_size * (2 - sampling.round_up)
    overflow = min(1.0, math.e * mean / timeout) ** timeout  # Chernoff, for one class.
    return min(1.0, scattered + 2 * extent.most_edges * classes * overflow)
