"""What a worker process does: measure one run."""

import gc
import importlib.metadata
import io
import sys
import time
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import networkx as nx

import netsim
from netsim.sweeps.base.values import Cell, Row
from netsim_cli.failures import BAD_INPUT
from netsim_cli.main import load_command
from netsim_cli.options.reading import read_graph
from netsim_cli.options.signatures import call, parameters
from netsim_cli.report import Report, jsonable

MEASURES = ("nodes", "edges", "rounds", "messages", "bits", "max_message_bits", "faulty")

_READING = [parameter.name for parameter in parameters(read_graph)]
_last_graph: dict[str, "nx.Graph[Any]"] = {}


@dataclass(frozen=True, slots=True)
class Outcome:
    answer: Row
    measures: Row
    seconds: float | None = None
    version: str | None = None
    error: str | None = None


@dataclass(frozen=True, slots=True)
class Job:
    """One run of a command. Call it with the folder that holds the sweep's files."""

    command: str
    values: Mapping[str, Any]
    graph: str
    seed: int
    files: Mapping[str, tuple[str, str]]
    """For each parameter that starts with a file's name: that name, and the one in the folder."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (self.command, self.values, self.graph, self.seed, self.files)

    def __call__(self, folder: Path) -> Outcome:
        values = self.values_in(folder)
        measures: Row = dict.fromkeys(MEASURES)
        answer: Row = {}
        error = started = None
        try:
            graph = load_graph(values)
            measures |= {"nodes": graph.number_of_nodes(), "edges": graph.number_of_edges()}
            started = time.perf_counter()
            report = self.execute(graph, values, folder)
            answer = {name: _cell(value) for name, value in report.answer.items()}
            measures |= _cost(report.metrics)
        except BaseException as failure:  # sys.exit() in a node program is that run's failure.
            error = self.describe(failure, folder)
        seconds = None if started is None else round(time.perf_counter() - started, 4)
        return Outcome(answer, measures, seconds, _version(), error)

    def values_in(self, folder: Path) -> dict[str, Any]:
        values = {**self.values, "graph": self.graph, "seed": self.seed}
        for name, (typed, place) in self.files.items():
            given = values[name]
            values[name] = type(given)(str(folder / place) + str(given).removeprefix(typed))
        return values

    def execute(self, graph: "nx.Graph[Any]", values: Mapping[str, Any], folder: Path) -> Report:
        with _forgetting_modules(folder):
            report: Report = load_command(self.command).execute(graph, values)
        return report

    def describe(self, failure: BaseException, folder: Path) -> str:
        """Return an error on one line, the same on every worker."""
        notes = list(getattr(failure, "__notes__", []))
        frames = traceback.extract_tb(failure.__traceback__)
        notes += [
            f"({Path(frame.filename).name}, line {frame.lineno})"
            for frame in frames
            if frame.filename.startswith(str(folder))
        ][-1:]
        text = str(failure)
        if notes or not isinstance(failure, BAD_INPUT):
            text = f"{type(failure).__name__}: {text}".removesuffix(": ")
        text = " ".join([f"{text.rstrip('.')}." if notes else text, *notes])
        return " ".join(self.as_typed(text, folder).split())

    def as_typed(self, text: str, folder: Path) -> str:
        """Return a message with the files named as the spec names them."""
        for typed, place in self.files.values():
            text = text.replace(str(folder / place), typed)
        return text.replace(str(folder), "")


def _arrive(*fields: Any) -> Job:
    """Unpickle a job, and import its command before the clock starts."""
    job = Job(*fields)
    load_command(job.command)
    return job


def load_graph(values: Mapping[str, Any], remarks: io.StringIO | None = None) -> "nx.Graph[Any]":
    """Return a run's graph. What the reader says of it goes to `remarks`, not to every run."""
    key = repr([values[name] for name in _READING])
    if key not in _last_graph:
        large = any(graph.number_of_nodes() > 10_000 for graph in _last_graph.values())
        _last_graph.clear()
        if large:  # A graph refers to itself, so only the collector frees it.
            gc.collect()
        with redirect_stderr(remarks or io.StringIO()):
            _last_graph[key] = call(read_graph, values)
    return _last_graph[key]


@contextmanager
def _forgetting_modules(folder: Path) -> Iterator[None]:
    """What one run leaves in the user's modules must not reach the next run on this worker."""
    modules, path = set(sys.modules), list(sys.path)
    try:
        yield
    finally:
        sys.path[:] = path
        roots = (str(folder), str(folder.resolve()))
        for name in set(sys.modules) - modules:
            found = vars(sys.modules[name]) if hasattr(sys.modules[name], "__dict__") else {}
            where = found.get("__file__") or found.get("__path__")
            if any(root in str(where) for root in roots):
                del sys.modules[name]


def _cost(metrics: netsim.Metrics) -> Row:
    cost: Row = {name: getattr(metrics, name) for name in MEASURES[2:]}
    if list(metrics.phases) != ["main"]:
        cost |= {f"rounds.{name}": phase.rounds for name, phase in metrics.phases.items()}
    return cost


def _cell(value: object) -> Cell:
    """Return a value of a built-in type: the sweep's own process cannot import a user's class."""
    plain = jsonable(value)
    for kind in (bool, int, float):
        if isinstance(plain, kind):
            return kind(plain)
    return None if plain is None else "".join(str(plain))


@cache
def _version() -> str | None:
    try:
        return importlib.metadata.version("congest-netsim")
    except importlib.metadata.PackageNotFoundError:
        return None
