"""What a subgraph test found, and what its silence guarantees."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from netsim import Metrics

Edges = tuple[tuple[Any, Any], ...]


class Verdict(enum.StrEnum):
    """What a run shows. All but the first mean that no copy was found."""

    FOUND = "found"
    """The graph contains the pattern: here is a copy."""
    EXACT = "exact"
    """The graph has no copy."""
    PROBABLE = "probable"
    """Even a single copy would have been found, with the confidence asked for."""
    EPS_FAR = "eps-far"
    """An eps-far graph would have been caught, with that confidence. A few copies may exist."""
    INCONCLUSIVE = "inconclusive"
    """Nothing follows with that confidence."""


_CONCLUSIONS = {
    Verdict.FOUND: "found",
    Verdict.EXACT: "no-copy",
    Verdict.PROBABLE: "no-copy",
    Verdict.EPS_FAR: "not-eps-far",
    Verdict.INCONCLUSIVE: "inconclusive",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Detection:
    """The result of `detect_subgraph`, in the graph's labels."""

    witness: Edges | None
    """The edges of a copy, one for each edge of `pattern` and in that order; or None."""
    pattern: Edges
    verdict: Verdict
    """The kind of guarantee. For what the run says of the graph, read `conclusion`."""
    miss_probability: float | None
    """If nothing was found, a bound on the chance of missing an eps-far graph, or any tree."""
    algorithm: str
    assisted: bool
    """Whether the nodes were given markers or layers."""
    parameters: Mapping[str, int | float]
    """What the nodes were told (m, alpha) and the clique testers' classes and timeout."""
    trials: int
    """The trials in the full schedule."""
    successful_trials: int
    """Those in which some node found a copy, of the trials that ran."""
    detection_trial: int | None
    """The trial, from 1, that gave the witness."""
    detection_round: int | None
    """The round in which the first node held a copy."""
    schedule_rounds: int
    """The length of the full schedule, calculated. `metrics.rounds` is what was measured."""
    stopped_early: bool
    """Whether the simulator ended the run. If so, `metrics` is not the algorithm's full cost."""
    seed: int
    metrics: Metrics

    @property
    def found(self) -> bool:
        """Whether a copy was found."""
        return self.witness is not None

    @property
    def conclusion(self) -> str:
        """What the run says of the graph: "found", "no-copy", "not-eps-far" or "inconclusive".

        The two in the middle are wrong with a chance of at most `miss_probability`.
        """
        return _CONCLUSIONS[self.verdict]
