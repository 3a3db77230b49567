"""Ceilings that stop a few bytes of input from asking for all of the machine's memory."""

import math
from dataclasses import dataclass

from graphs._base.errors import GraphError, ReadError

CEILINGS = {
    "nodes": 10_000_000,
    "edges": 50_000_000,
    "bytes": 1_000_000_000,
    "levels of nesting": 100,
}


@dataclass(frozen=True)
class Limits:
    """The ceilings, each multiplied by `factor`."""

    factor: float = 1

    def __post_init__(self) -> None:
        if not (isinstance(self.factor, int | float) and 0 < self.factor <= 1e9):
            raise GraphError(
                f"--raise-limits takes a factor above 0 and up to 1e9, not {self.factor!r}"
            )

    def of(self, what: str) -> int:
        return round(CEILINGS[what] * self.factor)

    def check(self, what: str, count: float, line: int | None = None) -> None:
        """Refuse a known number of nodes or edges that is over the limit."""
        if count <= self.of(what):
            return
        if count > CEILINGS[what] * 1e9:
            raise ReadError(f"far more {what} than the limit of {self.of(what):,}", line)
        raise ReadError(
            f"{math.ceil(count):,} {what} are over the limit of {self.of(what):,}. If that is "
            f"meant, pass --raise-limits {math.ceil(count / CEILINGS[what])}",
            line,
        )

    def passed(self, what: str, line: int | None = None) -> ReadError:
        """Return the refusal for input that was not read to its end."""
        return ReadError(
            f"more than the limit of {self.of(what):,} {what}. If that is meant, "
            f"pass --raise-limits {math.ceil(self.factor * 10)} or another factor",
            line,
        )
