"""What the driver is given: a function with its runs, and the options of the sweep."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from netsim.sweeps.base.checks import checked_memory, checked_timeout
from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.base.runs import Run, Swept
from netsim.sweeps.base.values import Row
from netsim.sweeps.code.sources import Sources
from netsim.sweeps.workers.pool import Limits
from netsim.sweeps.workers.setup import Task


@dataclass(frozen=True, slots=True)
class Experiment:
    function: Swept
    runs: Sequence[Run]
    sources: Sources
    preflight: Task | None = None
    """Done by a worker before a sweep's first run. An error stops the sweep, and the cell
    `remarks` of its answer is passed on to the user."""
    migrate: Callable[[Sequence[Row]], list[Row]] = list
    """Gives rows of an older format their stamps and their `code`."""


@dataclass(frozen=True, slots=True)
class SweepOptions:
    output: Path | None
    jobs: int | None
    scheduler: object
    limits: Limits
    retry_failed: bool
    changed: str | None

    def with_default_timeout(self, seconds: float | None) -> "SweepOptions":
        return replace(self, limits=replace(self.limits, seconds=self.limits.seconds or seconds))


def check_options(
    output: str | os.PathLike[str] | None,
    jobs: int | None,
    scheduler: Any,
    timeout: float | None,
    memory: int | str | None,
    retry_failed: bool,
    changed: str | None,
) -> SweepOptions:
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise SweepError(f"jobs must be a whole number, 1 or more, not {jobs!r}")
    if scheduler is not None and not _is_scheduler(scheduler):
        raise SweepError(
            "scheduler must be an address such as tcp://HOST:8786, a scheduler file, "
            f"or a Dask Client or cluster, not {scheduler!r}"
        )
    if jobs is not None and scheduler is not None:
        raise SweepError("give jobs or a scheduler, not both: a cluster has its own workers")
    if changed not in (None, "rerun", "keep"):
        raise SweepError(f"changed must be 'rerun' or 'keep', not {changed!r}")
    if not isinstance(output, str | os.PathLike | None):
        raise SweepError(f"output must be the name of a .csv or .jsonl file, not {output!r}")
    limits = Limits(checked_timeout(timeout), checked_memory(memory))
    path = None if output is None else Path(output)
    return SweepOptions(path, jobs, scheduler, limits, retry_failed, changed)


def _is_scheduler(given: Any) -> bool:
    if isinstance(given, str | os.PathLike):
        return bool(os.fspath(given).strip())
    is_client = hasattr(given, "submit") and hasattr(given, "scheduler")
    return is_client or hasattr(given, "scheduler_address")
