"""Rows of format version 1: finds the run of each, so that such results resume and grow.

Every row of a version 1 file has the same stamp, `v1-RUNS-FILES`. RUNS is a digest of the whole
grid, and a row's `run` is its place in that. FILES is one digest of the bytes of all the files.
"""

import hashlib
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from netsim.sweeps import (
    RULES,
    UNNAMED_FILES,
    Row,
    Run,
    Sources,
    code_cell,
    imported_by,
    own_column,
    spelled,
)
from netsim_cli.sweeps.spec import Spec

_NOT_SENT = {"netsim", "protocols", "graphs", "netsim_cli", *sys.stdlib_module_names}


def migrate(spec: Spec, runs: Sequence[Run], sources: Sources, rows: Sequence[Row]) -> list[Row]:
    """Return the rows, with those of version 1 that are runs of this spec brought up to date."""
    old = [row for row in rows if str(row["spec"]).startswith("v1-")]
    if not old:
        return list(rows)
    grid = _digest([spec.command, [[p.seed, p.family, p.values] for p in spec.points()]])
    names = [name for name in runs[0].settings if name != "family"]
    by_settings = {_settings(run.settings, names): run for run in runs}

    def run_of(row: Row) -> Run | None:
        number = int(str(row["run"]))
        if str(row["spec"]).startswith(f"v1-{grid}-") and 0 <= number < len(runs):
            return runs[number]
        theirs = list(row)[2 : list(row).index("seed")] if "seed" in row else []
        if any(row[name] is not None for name in theirs if name not in (*names, "family")):
            return None  # It has a setting that this grid lacks.
        return by_settings.get(_settings(row, names))

    found = {id(row): run for row in old if (run := run_of(row)) is not None}
    stamps = {run.stamp for run in found.values()}
    # The files may have been those of the whole grid, or only of the part that has rows.
    unchanged = {_Files(some).digest for some in (runs, [r for r in runs if r.stamp in stamps])}
    modules = sources.digests(_Files(runs).modules & sources.modules.keys())

    def updated(row: Row, run: Run) -> Row:
        files = str(row["spec"]).rpartition("-")[2]
        code = {**modules, **run.code} if files in unchanged else {UNNAMED_FILES: files}
        cells = {name: cell for name, cell in row.items() if name != "error"}
        # Version 1 had one kind of ids and one bit rule: the defaults, as in this run's command.
        rules = {name: run.expected[name] for name in RULES if name not in run.settings}
        cells |= rules | {"spec": run.stamp, own_column("code", run.settings): code_cell(code)}
        return cells | {"error": row.get("error")}

    return [updated(row, found[id(row)]) if id(row) in found else row for row in rows]


def _settings(cells: Mapping[str, object], names: Iterable[str]) -> tuple[str, ...]:
    """In a CSV file, 7 and "7" are one, and so are nothing and empty text."""
    return tuple("" if cells.get(name) is None else spelled(cells[name]) for name in names)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]


class _Files:
    """The FILES of a stamp. Each named file had a numbered folder, and a program's folder also
    held the modules beside it that it imports."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self.modules: set[str] = set()
        self._digests: dict[str, str] = {}
        named: dict[str, int] = {}
        for run in runs:
            files = run.arguments["job"].files
            for name in sorted(files, key=lambda name: (name != "program", name == "graph")):
                typed, path = files[name]
                if typed not in named:
                    folder = named[typed] = len(named)
                    source = self._add(f"{folder}/{Path(typed).name}", Path(path))
                    if name == "program":
                        self._add_imports(folder, Path(path).parent, source)
        self.digest = _digest(self._digests)

    def _add(self, place: str, path: Path) -> bytes:
        content = path.read_bytes()
        self._digests[place] = hashlib.sha256(content).hexdigest()
        return content

    def _add_imports(self, folder: int, root: Path, source: bytes) -> None:
        for name in set(imported_by(source)) - _NOT_SENT:
            for path in [*root.glob(f"{name}.py"), *root.glob(f"{name}/**/*.py")]:
                place = f"{folder}/{path.relative_to(root).as_posix()}"
                if place not in self._digests:
                    self.modules.add(str(path))
                    self._add_imports(folder, root, self._add(place, path))
