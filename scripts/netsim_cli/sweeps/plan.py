"""Turns a spec into runs: what each will do, and the cells that say so in its row."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import graphs
from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.base.values import Row, spelled
from netsim.sweeps.rows.results import stamp
from netsim_cli.patterns import is_spelled_out
from netsim_cli.sweeps.files import Bundle, parameter_names
from netsim_cli.sweeps.flags import Flags
from netsim_cli.sweeps.jobs import MEASURES, Job
from netsim_cli.sweeps.spec import Point, Spec, Value
from netsim_cli.textbook import TEXTBOOK

_FIXED = {"spec", "run", "command", "graph", "family", "seed", "seconds", "version", "error"}


@dataclass(frozen=True, slots=True)
class Run:
    cells: Row
    job: Job


@dataclass(frozen=True, slots=True)
class Plan:
    runs: Sequence[Run]
    """A run's number is its place here."""
    files: Mapping[str, bytes]
    stamp: str


def make_plan(spec: Spec, home: Path) -> Plan:
    """Check what can be checked without opening a graph or running a user's code."""
    planner = _Planner(spec, home)
    points = spec.points()
    runs = [planner.run(point) for point in points]
    identity = [spec.command, [[p.seed, p.family, p.values] for p in points]]
    return Plan(runs, planner.bundle.files, stamp(identity, planner.bundle.digests()))


class _Planner:
    def __init__(self, spec: Spec, home: Path) -> None:
        self._spec, self._options = spec, spec.options
        self.bundle = Bundle(home)
        try:
            words = shlex.split(spec.command)
        except ValueError as error:
            raise SweepError(f"command cannot be split into words: {error}") from None
        words = words[1:] if words[0] == "netsim" and len(words) > 1 else words
        self._words = ["run", *words] if ".py:" in words[0] else words
        self._flags = Flags(self._words[0])
        self._parsed: dict[str, tuple[dict[str, Any], dict[str, tuple[str, str]]]] = {}
        self._generators: set[str] = set()

    def run(self, point: Point) -> Run:
        words = [point.fill(word) for word in self._words[1:]]
        options = {key: point.values[key] for key in self._options}
        setting = repr((words, options))
        if setting not in self._parsed:
            values = self._parse(words, options)
            self._parsed[setting] = values, self._files_among(values)
        values, files = self._parsed[setting]
        graph = point.fill(point.family)
        if not self._is_generator(graph, values):
            files = {**files, "graph": (graph, self.bundle.add(graph))}
        cells: Row = {"command": shlex.join([self._flags.name, *words]), "graph": graph}
        if len(self._spec.graphs) > 1:
            cells["family"] = point.family
        for key in self._spec.grid:
            value = point.values.get(key)
            column = f"grid.{key}" if key in _FIXED or key in MEASURES else key
            cells[column] = spelled(value) if isinstance(value, tuple) else value
        cells["seed"] = point.seed
        return Run(cells, Job(self._flags.name, values, graph, point.seed, files))

    def _parse(self, words: list[str], options: dict[str, Value]) -> dict[str, Any]:
        """A key that names an argument of the user's program stands for `set.KEY`."""
        own: list[str] = []
        if "program" in self._flags:
            known = {key: value for key, value in options.items() if key in self._flags}
            program = self._flags.parse(words, known)["program"]
            if "source" in options and program in TEXTBOOK and TEXTBOOK[program].has_source:
                raise SweepError(
                    f"source picks a column of the file: to start {program} from a node, name "
                    "the key `from`. To pick a column, put --source in the command"
                )
            file, _, function = program.rpartition(":")
            if file:
                place = self.bundle.add(file, with_imports=True)
                own = parameter_names(self.bundle.files[place], function)
        named = {
            f"set.{key}" if key in own and key not in self._flags else key: value
            for key, value in options.items()
        }
        try:
            return self._flags.parse(words, named, own)
        except SweepError as error:
            for key in self._spec.grid.keys() - options.keys():
                if "Missing" in str(error) and f"-{key}'" in str(error):
                    raise SweepError(
                        f"{error} The grid's {key} fills the field {{{key}}} and nothing else: "
                        "give the field another name"
                    ) from None
            raise

    def _files_among(self, values: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
        files = {
            name: (str(value), self.bundle.add(str(value)))
            for name, value in values.items()
            if isinstance(value, Path)
        }
        if program := values.get("program", "").rpartition(":")[0]:
            files["program"] = program, self.bundle.add(program, with_imports=True)
        pattern = values.get("pattern")
        if pattern and not is_spelled_out(pattern) and self.bundle.find(pattern):
            files["pattern"] = pattern, self.bundle.add(pattern)
        return files

    def _is_generator(self, graph: str, values: Mapping[str, Any]) -> bool:
        if graph in self._generators:
            return True
        if graph == "-":
            raise SweepError("a sweep cannot read its graph from standard input: name a file")
        if graph in self.bundle.places or self.bundle.find(graph):
            return False
        if not graphs.is_spec(graph) and any(mark in graph for mark in "./\\"):
            return False
        graphs.check_spec(graph, raise_limits=values.get("raise_limits", 1))
        self._generators.add(graph)
        return True
