"""Calculates the rounds of listing on G(n, ½), at sizes that cannot be simulated too.

With a parts there are C(a + p - 1, p) tasks, which must not outnumber the nodes, and an edge is
copied to C(a + p - 3, p - 2) of them. The listing phase is taken to be proportional to those
copies. As a tends to (p! n)^(1/p), they tend to a multiple of the theorem's n^(1-2/p).
"""

import math
import statistics
from collections.abc import Callable, Sequence

import netsim

LARGEST = 10**30


def copies(n: int, p: int) -> int:
    """Return the tasks that an edge goes to."""
    parts = math.ceil((math.factorial(p) * n) ** (1 / p))
    while math.comb(parts + p - 1, p) > n:
        parts -= 1
    return math.comb(parts + p - 3, p - 2)


def baseline_rounds(name: str, n: int) -> float:
    """Return the rounds of a simple algorithm, if every degree is n/2."""
    bandwidth = netsim.default_bandwidth(n)
    id_bits = netsim.bit_size(n - 1)
    bits = {"neighborhood": n / 2 * id_bits, "balanced": n / 4 * id_bits, "bitmap": n}[name]
    return bits / bandwidth


def slope(rounds: Callable[[int], float], sizes: Sequence[int]) -> float:
    """Return the exponent that a fit over these sizes would give."""
    xs, ys = [*map(math.log, sizes)], [math.log(rounds(n)) for n in sizes]
    return statistics.linear_regression(xs, ys).slope


def holds_from(condition: Callable[[int], bool], smallest: int) -> int:
    """Return the n from which `condition` always holds, on a grid with steps of 5%."""
    count = int(math.log(LARGEST / smallest, 1.05))
    sizes = [round(smallest * 1.05**step) for step in range(count)]
    failures = [at for at, n in enumerate(sizes) if not condition(n)]
    return sizes[failures[-1] + 1 if failures else 0]
