"""The options of a subgraph test, checked."""

import math
from dataclasses import dataclass
from numbers import Integral
from typing import Literal

from netsim import OptionError
from protocols._checks import check_choice, is_number

ALGORITHMS = (
    "representative",
    "color-coding",
    "triangle",
    "clique",
    "bounded-degree",
    "directed-diamond",
    "behrend",
)
SMALLEST_EPS = 1e-15

_ONLY_FOR = {"m": ("clique",), "class_size": ("triangle", "clique"), "alpha": ("bounded-degree",)}


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameters:
    eps: float
    confidence: float
    algorithm: str | None
    trials: int | None
    m: int | Literal["guess"] | None
    class_size: int | None
    alpha: float | None

    def __post_init__(self) -> None:
        if not (is_number(self.eps) and 0 < self.eps <= 1):
            raise OptionError(f"eps must be above 0 and at most 1, not {self.eps!r}")
        if self.eps < SMALLEST_EPS:
            raise OptionError(f"eps must be at least {SMALLEST_EPS}, not {self.eps!r}")
        if not (is_number(self.confidence) and 0 < self.confidence < 1):
            raise OptionError(
                f"confidence must be above 0 and below 1, as in 0.99, not {self.confidence!r}"
            )
        if self.alpha is not None and not (is_number(self.alpha) and 0 < self.alpha < 1e300):
            raise OptionError(f"alpha must be a number above 0, not {self.alpha!r}")
        if self.algorithm is not None:
            check_choice("algorithm", self.algorithm, ALGORITHMS)
        if isinstance(self.m, str) and self.m != "guess":
            raise OptionError(f"m must be a number of edges or 'guess', not {self.m!r}")
        for name in ("trials", "class_size", "m"):
            if (value := getattr(self, name)) is not None and (name, value) != ("m", "guess"):
                object.__setattr__(self, name, counting_number(name, value))
        for name in ("eps", "confidence", "alpha"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, float(value))

    def check_fit(self, algorithm: str) -> None:
        """Refuse the options that `algorithm` would ignore."""
        for name, users in _ONLY_FOR.items():
            if getattr(self, name) is not None and algorithm not in users:
                raise OptionError(
                    f"{name} belongs to the algorithm {' or '.join(users)}, not to {algorithm}"
                )
        if self.m is not None and self.class_size is not None:
            raise OptionError("m only serves to choose the classes: give m or class_size")

    def trials_for(self, success: float) -> int:
        """Return the trials after which a miss is rare enough, if each has this chance."""
        return math.ceil(-math.log1p(-self.confidence) / success)


def counting_number(name: str, value: object) -> int:
    """Return `value` as an int from 1 to 10^18, or raise OptionError."""
    if not isinstance(value, Integral) or isinstance(value, bool) or not 1 <= int(value) <= 10**18:
        raise OptionError(f"{name} must be a whole number from 1 to 10^18, not {value!r}")
    return int(value)
