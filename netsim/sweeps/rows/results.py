"""The results file: one row per run, which survives a kill at any moment.

Every row starts with a `spec` stamp and a `run` number, so the file alone says which sweep it
belongs to and what is left to do. Rows are appended. When the file must change in any other way,
a whole new one takes its place.
"""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.base.values import Row
from netsim.sweeps.rows.formats import Format, format_of
from netsim.sweeps.rows.locks import exclusive

VERSION = 1

_STAMP = re.compile(r"v(\d{1,6})-(\w+)-(\w+)")
# As a sweep writes it, or as a spreadsheet saves it again.
_OPENING = re.compile(r'(sep=.\s+)?"?spec"?[,;\t]"?run\b|\{\s*"spec":\s*"v\d+-')


def holds_results(path: str | os.PathLike[str]) -> bool:
    """Return whether a file starts as a sweep's results do, whatever its name."""
    try:
        if not os.path.isfile(path):  # Reading a pipe would wait, or take its content.
            return False
        with open(path, "rb") as file:
            start = file.read(100)
    except OSError:
        return False
    return bool(_OPENING.match(start.decode(json.detect_encoding(start), "ignore")))


def stamp(runs: object, files: object) -> str:
    """Return the `spec` cell: the format's version, and digests of the runs and of their files."""
    texts = (json.dumps(part, sort_keys=True).encode() for part in (runs, files))
    return "-".join([f"v{VERSION}", *(hashlib.sha256(text).hexdigest()[:10] for text in texts)])


@dataclass(slots=True)
class Table:
    columns: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def widen(self, names: Sequence[str]) -> bool:
        """Put each new name before the known one that follows it. Return whether any was new."""
        if set(self.columns).issuperset(names):
            return False
        place = len(self.columns)
        for name in reversed(names):
            if name in self.columns:
                place = self.columns.index(name)
            else:
                self.columns.insert(place, name)
        return True


def read_results(path: Path) -> Table:
    """Return the rows of a file, less a last line that is still being written."""
    form = format_of(path)
    whole, tail = _split(path.read_bytes())
    table = _parse(path, form, whole)
    if tail.strip():
        try:
            table.rows.append(form.row(table.columns, tail.decode()))
            table.widen(list(table.rows[-1]))
        except ValueError:
            pass
    for row in table.rows[:1]:
        _refuse_newer(path, row)
    return table


class Results:
    """The rows of one sweep, kept in step with their file. Get it from `open_results`."""

    def __init__(self, path: Path, shown: Path, spec: str) -> None:
        self._path, self._spec, self._form = path, spec, format_of(shown)
        whole, tail = _split(path.read_bytes() if path.exists() else b"")
        self.table = _parse(shown, self._form, whole)
        if not self._looks_like_results(tail):
            raise SweepError(f"{shown} exists and is not a sweep's results: choose another output")
        for row in self.table.rows:
            _refuse_other_sweep(shown, row, spec)
        self._appendable = bool(self.table.rows) and not tail

    def _looks_like_results(self, tail: bytes) -> bool:
        columns, rows = self.table.columns, self.table.rows
        if columns and columns[:2] != ["spec", "run"]:
            return False
        if rows:
            return all(
                _STAMP.fullmatch(str(row.get("spec"))) and type(row.get("run")) is int
                for row in rows
            )
        start = (self._spec if columns else self._form.opening({"spec": self._spec})).encode()
        if self._form.has_header and not columns:
            start += b",run,"
        return tail.startswith(start) or start.startswith(tail)

    def add(self, run: int, cells: Row) -> Row:
        """Write a run's row, and return it."""
        row: Row = {"spec": self._spec, "run": run, **cells}
        self.table.rows.append(row)
        wider = self.table.widen(list(row))
        if self._appendable and not (wider and self._form.has_header):
            with self._path.open("ab") as file:
                file.write(self._form.line(self.table.columns, row).encode())
        else:
            self.rewrite()
        return row

    def forget_failures(self) -> None:
        """Drop the rows with an error. The file keeps them until it is next written."""
        kept = [row for row in self.table.rows if not row.get("error")]
        self._appendable &= len(kept) == len(self.table.rows)
        self.table.rows = kept

    def repair(self) -> None:
        """Remove a torn last line, if no new row has done so."""
        if self.table.rows and not self._appendable:
            self.rewrite()

    def rewrite(self) -> None:
        columns = self.table.columns
        draft = self._path.with_name(f".{self._path.name}.new")
        try:
            with draft.open("w", encoding="utf-8", newline="") as file:
                file.write(self._form.header(columns))
                file.writelines(self._form.line(columns, row) for row in self.table.rows)
                file.flush()
                os.fsync(file.fileno())
            if self._path.exists():
                shutil.copymode(self._path, draft)
            draft.replace(self._path)
        finally:
            draft.unlink(missing_ok=True)
        self._appendable = True


@contextmanager
def open_results(path: Path, spec: str) -> Iterator[Results]:
    """Take over a results file, which must be absent, empty, or from the sweep stamped `spec`."""
    format_of(path)
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        raise SweepError(f"cannot write {path}: it is read-only, or not a file")
    real = path.resolve()
    with exclusive(real):
        yield Results(real, path, spec)


def _split(content: bytes) -> tuple[bytes, bytes]:
    """Return the finished lines, and what follows them."""
    end = content.rfind(b"\n") + 1
    return content[:end], content[end:]


def _parse(path: Path, form: Format, content: bytes) -> Table:
    table = Table()
    for number, raw in enumerate(content.split(b"\n"), 1):
        if not raw.strip():
            continue
        try:
            line = raw.decode("utf-8-sig").removesuffix("\r")
            if form.has_header and not table.columns:
                table.columns = form.columns(line)
            else:
                table.rows.append(form.row(table.columns, line))
                table.widen(list(table.rows[-1]))
        except ValueError as error:
            cause = "expected UTF-8" if isinstance(error, UnicodeError) else error
            raise SweepError(
                f"{path}, line {number}: {cause}. It is damaged, or not a sweep's results"
            ) from None
    return table


def _refuse_newer(path: Path, row: Row) -> None:
    found = _STAMP.fullmatch(str(row.get("spec")))
    if found and int(found[1]) > VERSION:
        raise SweepError(f"{path} holds results of version {found[1]}: upgrade netsim")


def _refuse_other_sweep(path: Path, row: Row, spec: str) -> None:
    if row["spec"] == spec:
        return
    _refuse_newer(path, row)
    same_runs = str(row["spec"]).split("-")[1] == spec.split("-")[1]
    cause = (
        "was written before a program or graph file of this spec changed"
        if same_runs
        else "holds the results of a different spec"
    )
    raise SweepError(f"{path} {cause}. It is left as it is: choose another output, or remove it")
