"""The last check before a sweep starts: a worker opens the files and tries the options."""

import io
import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.workers.executors import Pool
from netsim.sweeps.workers.pool import Lost
from netsim_cli.failures import BAD_INPUT
from netsim_cli.sweeps.jobs import Job, load_graph


@dataclass(frozen=True, slots=True)
class _Findings:
    remarks: Sequence[str] = ()
    """What was guessed or cleaned up in the graph files."""
    error: str | None = None


def preflight(pool: Pool, jobs: Sequence[Job], timeout: float | None) -> None:
    """Raise for a graph file that does not open, or a value with which no run could start.

    A value that is refused only in some combinations passes, and those runs get error rows.
    """
    opening: dict[str, Job] = {}
    starting: dict[str, Job] = {}
    for job in jobs:
        if "graph" in job.files:
            opening.setdefault(job.graph, job)
        starting.setdefault(repr((job.values, job.graph.partition(":")[0])), job)
    inspection = partial(_inspect, [*opening.values()], [*starting.values()])
    [(_, findings)] = pool.answers([(None, inspection)], timeout)
    if isinstance(findings, Lost):  # The runs themselves will show which of them is at fault.
        return
    for remark in findings.remarks:
        logging.getLogger("netsim").warning("%s", remark)
    if findings.error is not None:
        raise SweepError(findings.error)


def _inspect(opening: Sequence[Job], starting: Sequence[Job], folder: Path) -> _Findings:
    remarks: list[str] = []
    for job in opening:
        said = io.StringIO()
        try:
            load_graph(job.values_in(folder), said)
        except BAD_INPUT as failure:
            return _Findings(error=job.describe(failure, folder))
        remarks += job.as_typed(said.getvalue(), folder).splitlines()
    by_value: dict[tuple[str, str], list[str | None]] = defaultdict(list)
    for job in starting:
        refusal = _refusal(job, folder)
        for name, value in job.values.items():
            by_value[name, str(value)].append(refusal)
    for (name, value), refusals in by_value.items():
        if all(refusals):
            culprit = f"with {name} = {value}: " if len(refusals) < len(starting) else ""
            return _Findings(remarks, f"{culprit}{refusals[0]}")
    return _Findings(remarks)


def _refusal(job: Job, folder: Path) -> str | None:
    """Try a graph with no nodes to run. The real one is needed only if that is refused."""
    values = job.values_in(folder)
    nobody: nx.Graph[Any] = nx.DiGraph() if values["directed"] else nx.Graph()
    try:
        try:
            job.execute(nobody, values, folder)
        except BAD_INPUT:
            limit = min(0, values["max_rounds"] or 0)
            job.execute(load_graph(values), values | {"max_rounds": limit}, folder)
    except BaseException as failure:
        if isinstance(failure, BAD_INPUT) and not hasattr(failure, "__notes__"):
            return job.describe(failure, folder)
    return None
