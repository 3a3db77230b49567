"""The faults that users can ask for."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import NamedTuple

from netsim._model.checks import whole_number
from netsim._model.errors import OptionError


class Outage(NamedTuple):
    """The link between labels `u` and `v` is down, both ways, in rounds start <= r < stop.

    A `stop` of None means that it never comes back.
    """

    u: Hashable
    v: Hashable
    start: int = 0
    stop: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Faults:
    """The faults to inject. They follow the run's seed and leave `node.rng` alone."""

    drop: float = 0.0
    """The probability that a message is lost. A stream is lost whole if any piece is."""
    delay: int = 0
    """Each message arrives up to this many rounds late. A link never reorders."""
    crashes: Mapping[Hashable, int] = field(default_factory=dict)
    """Label to the first round in which that node no longer runs."""
    outages: Sequence[Outage] = ()
    """Links that lose whatever crosses them for a while."""

    def __post_init__(self) -> None:
        drop: object = self.drop
        if isinstance(drop, bool) or not (isinstance(drop, Real) and 0 <= float(drop) <= 1):
            raise OptionError(f"drop must be a probability from 0 to 1, not {drop!r}")
        if not isinstance(self.crashes, Mapping):
            raise OptionError(
                f"crashes must map labels to rounds, as in {{3: 10}}, not be {self.crashes!r}"
            )
        if isinstance(self.outages, Outage) or not isinstance(self.outages, Iterable):
            raise OptionError(f"outages must be a list of Outage, not {self.outages!r}")
        checked = {
            "drop": float(drop),
            "delay": whole_number("delay", self.delay, 0),
            "crashes": {
                label: whole_number(f"the crash round of node {label!r}", when, 0)
                for label, when in self.crashes.items()
            },
            "outages": tuple(map(_checked_outage, self.outages)),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __bool__(self) -> bool:
        return bool(self.drop or self.delay or self.crashes or self.outages)


def _checked_outage(given: object) -> Outage:
    if not (isinstance(given, tuple | list) and 2 <= len(given) <= 4):
        raise OptionError(f"each outage must be an Outage(u, v, start, stop), not {given!r}")
    u, v, start, stop = Outage(*given)
    start = whole_number("an outage's start", start, 0)
    if stop is not None:
        stop = whole_number(f"the stop of an outage that starts in round {start}", stop, start + 1)
    return Outage(u, v, start, stop)
