"""Seeded loss, delay, crashes and outages."""

from random import Random

from netsim._model.errors import OptionError
from netsim._model.faults import Faults, Outage
from netsim._model.topology import Topology


class FaultInjector:
    """Decides, when a message is sent, whether and when it arrives."""

    def __init__(self, faults: Faults, topology: Topology, seed: int, all_to_all: bool) -> None:
        self.dropped = self.delayed = 0
        self.crashes: dict[int, list[int]] = {}
        self._faults, self._seed = faults, seed
        self._dice: dict[int, Random] = {}  # One per sender, so task order never shows.
        self._last_arrival: dict[tuple[int, int], int] = {}
        self._outages: dict[tuple[int, int], list[Outage]] = {}
        for label, when in faults.crashes.items():
            self.crashes.setdefault(when, []).append(topology.id_of(label, "a crash"))
        for outage in faults.outages:
            u, v = (topology.id_of(label, "an outage") for label in outage[:2])
            linked = u in topology.neighbors[v] or v in topology.neighbors[u]
            if u == v or not (linked or all_to_all):
                raise OptionError(f"an outage names {outage.u!r} and {outage.v!r}: no such link")
            for link in ((u, v), (v, u)):
                self._outages.setdefault(link, []).append(outage)

    def arrival(self, sender: int, to: int, pieces: int, end: int) -> int | None:
        """Return the arrival round of pieces that cross in [end - pieces, end), or None."""
        faults, link = self._faults, (sender, to)
        dice = self._dice.get(sender)
        if dice is None:
            dice = self._dice[sender] = Random(f"faults/{self._seed}/{sender}")
        lost = faults.drop > 0 and dice.random() >= (1 - faults.drop) ** pieces
        if lost or any(
            start < end and (stop is None or end - pieces < stop)
            for _, _, start, stop in self._outages.get(link, ())
        ):
            self.dropped += pieces
            return None
        if not faults.delay:
            return end
        arrival = max(end + dice.randint(0, faults.delay), self._last_arrival.get(link, 0) + 1)
        self._last_arrival[link] = arrival
        if arrival > end:
            self.delayed += pieces
        return arrival
