"""The adversary that `netsim.Faults` describes: seeded loss, delay, crashes and outages.

Invariants: each sender has dice of its own, which are thrown in the order of its receivers.
A link never reorders, and brings at most one message a round.
"""

from random import Random
from typing import Any

from netsim._adversary.interface import Adversary
from netsim._model.delivery import CUT, LATE, LOST, ON_TIME, Delivery
from netsim._model.errors import OptionError
from netsim._model.faults import Faults
from netsim._model.topology import Topology


class FaultInjector(Adversary):
    """Making one checks that the faults name nodes and links of the graph."""

    def __init__(self, faults: Faults, topology: Topology, seed: int, all_to_all: bool) -> None:
        super().__init__()
        self._drop: float = faults.drop
        self._delay: int = faults.delay
        self._seed = seed
        self._dice: dict[int, Random] = {}
        self._last_arrival: dict[tuple[int, int], int] = {}
        self._outages: dict[tuple[int, int], list[tuple[int, int | None]]] = {}
        for label, when in faults.crashes.items():
            self.crashes.setdefault(when, []).append(topology.index_of(label, "a crash"))
        for one, other, start, stop in faults.outages:
            u, v = topology.index_of(one, "an outage"), topology.index_of(other, "an outage")
            linked = u in topology.neighbors[v] or v in topology.neighbors[u]
            if u == v or not (linked or all_to_all):
                raise OptionError(f"an outage names {one!r} and {other!r}: no such link")
            for link in ((u, v), (v, u)):
                self._outages.setdefault(link, []).append((start, stop))

    def deliveries(
        self, now: int, sender: int, receivers: tuple[int, ...], payload: Any, pieces: int, end: int
    ) -> list[Delivery] | None:
        if not (self._drop or self._delay or self._outages):
            return None
        dice = self._dice.get(sender)
        if dice is None:
            dice = self._dice[sender] = Random(f"faults/{self._seed}/{sender}")
        throw = dice.random
        survival = (1 - self._drop) ** pieces  # A stream is lost whole if any piece is.
        on_time: list[int] = []
        struck: dict[tuple[int | None, str], list[int]] = {}
        for to in receivers:
            lost = self._drop > 0 and throw() >= survival
            if self._outages and self._is_down(sender, to, end - pieces, end):
                struck.setdefault((None, CUT), []).append(to)
            elif lost:
                struck.setdefault((None, LOST), []).append(to)
            elif self._delay and (arrival := self._arrival(dice, sender, to, end)) > end:
                struck.setdefault((arrival, LATE), []).append(to)
            else:
                on_time.append(to)
        if not struck:
            return None
        if on_time:
            struck[end, ON_TIME] = on_time
        return [Delivery(tuple(group), payload, key[0], key[1]) for key, group in struck.items()]

    def _is_down(self, sender: int, to: int, begin: int, end: int) -> bool:
        """Tell whether the link is down in any round from `begin` to just before `end`."""
        spans = self._outages.get((sender, to), [])
        return any(start < end and (stop is None or begin < stop) for start, stop in spans)

    def _arrival(self, dice: Random, sender: int, to: int, end: int) -> int:
        """Draw a delay, and raise it if the message before this one would be overtaken."""
        earliest = self._last_arrival.get((sender, to), 0) + 1
        arrival = self._last_arrival[sender, to] = max(end + dice.randint(0, self._delay), earliest)
        return arrival
