"""A sweep's spec: reads it, checks its shape and lists its points."""

import itertools
import math
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netsim.sweeps import (
    SweepError,
    checked_seeds,
    checked_timeout,
    natural,
    refuse_repeats,
    refuse_too_many,
    spelled,
)
from netsim_cli.hints import suggestion

VERSION = 1

_KEYS = ("version", "command", "program", "graph", "seeds", "timeout", "grid")
_FIELD = re.compile(r"\{([A-Za-z_][\w-]*)\}")

Value = bool | int | float | str | tuple[bool | int | float | str, ...]


@dataclass(frozen=True, slots=True)
class Point:
    """One run of a sweep."""

    seed: int
    family: str
    """The spec's `graph` entry, with its fields still open."""
    values: Mapping[str, Value]
    """The grid's values, less those that only another graph has a field for."""

    def fill(self, template: str) -> str:
        values = {**self.values, "seed": self.seed}
        return _FIELD.sub(lambda found: spelled(values[found[1]]), template)


@dataclass(frozen=True, slots=True)
class Spec:
    """A spec whose shape is right. Whether its command takes these options is not checked."""

    command: str
    graphs: tuple[str, ...]
    seeds: Sequence[int]
    grid: Mapping[str, tuple[Value, ...]]
    timeout: float | None

    @property
    def options(self) -> list[str]:
        """The keys of the grid that fill no field."""
        filling = fields(self.command, *self.graphs)
        return [key for key in self.grid if key not in filling]

    def points(self) -> list[Point]:
        """Return every run, in an order that the order of the spec's keys and lists cannot change.

        Seeds vary slowest, so an unfinished sweep covers the whole grid and can be plotted.
        """
        options, axes = self.options, {}
        for family in sorted(self.graphs, key=natural):
            keys = (fields(self.command, family) - {"seed"}).union(options)
            axes[family] = {key: sorted(self.grid[key], key=natural) for key in sorted(keys)}
        size = len(self.seeds) * sum(math.prod(map(len, a.values())) for a in axes.values())
        refuse_too_many(size)
        settings = [
            (family, dict(zip(lists, values, strict=True)))
            for family, lists in axes.items()
            for values in itertools.product(*lists.values())
        ]
        return [Point(seed, *setting) for seed in sorted(self.seeds) for setting in settings]


def fields(*templates: str) -> set[str]:
    return {name for template in templates for name in _FIELD.findall(template)}


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_bytes().decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise SweepError("a spec must be TOML, saved as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise SweepError(f"this is not valid TOML: {error}") from None


def parse(document: Mapping[str, Any]) -> Spec:
    """Check a spec's keys and types."""
    version = document.get("version", VERSION)
    if type(version) is not int or version != VERSION:
        raise SweepError(
            f"this netsim reads specs of version {VERSION}, not {version!r}: upgrade netsim"
        )
    for key in document:
        if key not in _KEYS:
            hint = suggestion(str(key), _KEYS).rstrip("?")
            mark = "?" if hint.startswith(":") else "."
            raise SweepError(f"unknown key {key!r}{hint}{mark} Options and fields go under [grid]")
    grid = document.get("grid", {})
    if not isinstance(grid, Mapping):
        raise SweepError("grid must be a table: write [grid] on a line of its own")
    for key in ("command", "graph", "seeds", "timeout"):
        if key in grid:
            raise SweepError(f"move `{key} = ...` above the line [grid]")
    if "seed" in grid:
        raise SweepError("give seeds above the line [grid], as `seeds = 3` or `seeds = [4, 7]`")
    if "program" in document:
        if "program" in grid:
            raise SweepError("program is given twice")
        grid = {"program": document["program"], **grid}
    command = document.get("command")
    if not isinstance(command, str) or not command.strip():
        raise SweepError('name one command, as in `command = "cliques"`')
    spec = Spec(
        command=command.strip(),
        graphs=_graphs(document.get("graph")),
        seeds=checked_seeds(document.get("seeds", 1)),
        grid={key: _axis(key, values) for key, values in _flattened(grid)},
        timeout=checked_timeout(document.get("timeout")),
    )
    for name in sorted(fields(spec.command, *spec.graphs) - {"seed", *spec.grid}):
        hint = suggestion(name, [*spec.grid, "seed"])
        raise SweepError(f"[grid] gives no values for the field {{{name}}}{hint}")
    return spec


def _graphs(given: object) -> tuple[str, ...]:
    listed = list(given) if isinstance(given, list | tuple) else [given]
    if not listed or not all(isinstance(item, str | Path) and str(item) for item in listed):
        raise SweepError('give a file, a generator or a list of them, as in `graph = "karate"`')
    names = tuple(map(str, listed))
    refuse_repeats("graph", names)
    return names


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    """TOML reads `set.rounds = 5` as a table within the table."""
    for key, values in table.items():
        if isinstance(values, Mapping):
            yield from _flattened(values, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", values


def _axis(key: str, given: object) -> tuple[Value, ...]:
    values: list[Any] = list(given) if isinstance(given, list | tuple | range) else [given]
    if not values:
        raise SweepError(f"{key} has no values, so there would be no runs")
    for value in values:
        for item in value if isinstance(value, list | tuple) else [value]:
            if not isinstance(item, int | float | str):
                raise SweepError(f"{key} must hold numbers, text, true or false, not {item}")
            if isinstance(item, float) and not math.isfinite(item):
                raise SweepError(f"{key} must hold finite numbers, not {item}")
    axis = tuple(tuple(value) if isinstance(value, list) else value for value in values)
    refuse_repeats(key, axis)
    return axis
