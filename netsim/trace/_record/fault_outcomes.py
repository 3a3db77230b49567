"""Tells, for each send of a run with faults, what the faults did to it."""

from typing import NamedTuple

from netsim._model.faults import Faults
from netsim._model.observer import Arrivals
from netsim._model.topology import Topology


class FaultOutcomes(NamedTuple):
    """Receivers, in order of id."""

    lost: list[int]
    cut: list[int]
    late: list[int]


class FaultWatch:
    """Follows when each link is free, which tells a delay from a wait in the queue."""

    def __init__(self, faults: Faults, topology: Topology) -> None:
        self._free_at: dict[tuple[int, int], int] = {}
        self._down: dict[tuple[int, int], list[tuple[int, int | None]]] = {}
        self._coming: list[tuple[int, int, int, int | None]] = []
        for one, other, start, stop in faults.outages:
            u, v = topology.id_of(one, "an outage"), topology.id_of(other, "an outage")
            self._coming.append((start, u, v, stop))
            for link in ((u, v), (v, u)):
                self._down.setdefault(link, []).append((start, stop))
        self._coming.sort(key=lambda outage: outage[:3], reverse=True)

    def outages_begun(self, now: int) -> list[tuple[int, int, int, int | None]]:
        """Return (start, u, v, stop) of each outage that has begun since the last call."""
        begun = []
        while self._coming and self._coming[-1][0] <= now:
            begun.append(self._coming.pop())
        return begun

    def judge(self, now: int, node: int, pieces: int, arrivals: Arrivals) -> FaultOutcomes:
        outcomes = FaultOutcomes([], [], [])
        for to, when in by_receiver(arrivals):
            begin = max(now, self._free_at.get((node, to), 0))
            end = self._free_at[node, to] = begin + pieces
            if when is None:
                outcomes.lost.append(to)
                spans = self._down.get((node, to), ())
                if any(start < end and (stop is None or begin < stop) for start, stop in spans):
                    outcomes.cut.append(to)
            elif when > end:
                outcomes.late.append(to)
        return outcomes


def by_receiver(arrivals: Arrivals) -> list[tuple[int, int | None]]:
    """Return each receiver with its arrival round, in order of id."""
    return sorted([(to, when) for group, when in arrivals for to in group])
