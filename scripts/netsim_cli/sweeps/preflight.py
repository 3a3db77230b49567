"""The last check before a sweep starts: a worker opens the files and tries the options."""

import dataclasses
import io
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx

from netsim.sweeps import Outcome, Task, forget_modules
from netsim_cli.failures import BAD_INPUT
from netsim_cli.sweeps.jobs import Command, Job, load_graph


def preflight_task(command: Command, jobs: Iterable[Job]) -> Task:
    opening: dict[str, Job] = {}
    starting: dict[str, Job] = {}
    for job in jobs:
        if "graph" in job.files:
            opening.setdefault(job.graph, job)
        starting.setdefault(repr((job.values, job.graph.partition(":")[0])), job)
    arguments = {"opening": [*opening.values()], "starting": [*starting.values()]}
    return Task({"command": command, **arguments}, preflight)


def preflight(command: Command, opening: Sequence[Job], starting: Sequence[Job]) -> Outcome:
    """Fail for a graph file that does not open, or a value with which no run could start.

    A value that is refused only in some combinations passes, and those runs get error rows.
    """
    remarks = ""  # What was guessed or cleaned up in the graph files.
    for job in opening:
        said = io.StringIO()
        try:
            load_graph(job.values_here(), said)
        except BAD_INPUT as failure:
            return job.failed(failure)
        remarks += job.as_typed(said.getvalue())
    by_value: dict[tuple[str, str], list[Outcome | None]] = defaultdict(list)
    for job in starting:
        refusal = _refusal(command, job)
        for name, value in job.values.items():
            by_value[name, str(value)].append(refusal)
    for (name, value), refusals in by_value.items():
        if all(refusals) and (first := refusals[0]):
            culprit = f"with {name} = {value}: " if len(refusals) < len(starting) else ""
            error = f"{culprit}{first.error}"
            return dataclasses.replace(first, answer={"remarks": remarks}, error=error)
    return Outcome({"remarks": remarks})


def _refusal(command: Command, job: Job) -> Outcome | None:
    """Try a graph with no nodes to run. The real one is needed only if that is refused."""
    values = job.values_here()
    nobody: nx.Graph[Any] = nx.DiGraph() if values["directed"] else nx.Graph()
    try:
        try:
            command.execute(nobody, values)
        except BAD_INPUT:
            limit = min(0, values["max_rounds"] or 0)
            command.execute(load_graph(values), values | {"max_rounds": limit})
    except BaseException as failure:
        if isinstance(failure, BAD_INPUT) and not hasattr(failure, "__notes__"):
            return job.failed(failure)
    finally:
        forget_modules()  # The next setting may be of another program, with other modules.
    return None
