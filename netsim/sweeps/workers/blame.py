"""When a run fails on a cluster: is the run at fault, or its worker?

A broken install fails fast, and so would be given most of the runs. A failure that may be the
machine's is therefore held back until another worker has tried that run. Once a kind of failure
has been seen on every worker, or repeated by one that is known to work, it is the run's own.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from netsim.sweeps.base.runs import Outcome
from netsim.sweeps.workers.setup import Task

_TRUSTED, _DOUBTFUL, _SUSPECT = range(3)


@dataclass(slots=True, eq=False)
class Case:
    """A task, and what each worker that has tried it made of it."""

    place: int
    task: Task
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    workers_lost: int = 0


class Blame:
    def __init__(self) -> None:
        self.proven: set[str] = set()
        """The workers that have finished a run with no error."""
        self._seen_on: dict[str, set[str]] = defaultdict(set)
        self._runs_own: set[str] = set()

    def note(self, case: Case, worker: str, outcome: Outcome) -> None:
        if outcome.error is None:
            if case.task.function is None:  # A preflight passes over what runs would raise.
                self.proven.add(worker)
        elif outcome.cause is not None:
            self._seen_on[outcome.cause.kind].add(worker)
            if worker in self.proven and outcome.cause in (o.cause for o in case.outcomes.values()):
                self._runs_own.add(outcome.cause.kind)
        case.outcomes[worker] = outcome

    def could_tell(self, case: Case, worker: str) -> bool:
        """Return whether it would be worth giving this worker a case that another has failed."""
        cause = case.outcomes[self._most_trusted(case)].cause
        seen_on = self._seen_on[cause.kind] if cause else ()
        return worker not in case.outcomes and worker not in seen_on

    def verdict(self, case: Case, workers: Iterable[str]) -> Outcome | None:
        """Return the outcome that goes in the row, or None if one of `workers` should try first."""
        best = self._most_trusted(case)
        if self._doubt(case, best) != _TRUSTED and any(self.could_tell(case, w) for w in workers):
            return None
        return case.outcomes[best]

    def at_fault(self, case: Case, verdict: Outcome) -> dict[str, Outcome]:
        """Return the workers that failed where they should not have, and how."""
        return {
            worker: outcome
            for worker, outcome in case.outcomes.items()
            if outcome.cause not in (None, verdict.cause)
            and (verdict.error is None or self._doubt(case, worker) == _SUSPECT)
        }

    def _most_trusted(self, case: Case) -> str:
        return min(
            case.outcomes, key=lambda w: (case.outcomes[w].error is not None, self._doubt(case, w))
        )

    def _doubt(self, case: Case, worker: str) -> int:
        cause = case.outcomes[worker].cause
        if cause is None or cause.kind in self._runs_own:
            return _TRUSTED
        if cause.of_machine:
            return _SUSPECT
        return _TRUSTED if worker in self.proven else _DOUBTFUL
