"""Rows as CSV and as JSON Lines. In both, a row is exactly one line."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Protocol

from netsim._io.cells import is_formula, one_line
from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.base.values import Cell, Row

# `from_text` takes any apostrophe off, and would read the text "-5" as a number. East Asian
# spreadsheets turn the wide signs into the usual ones.
_ALSO_MARKED = tuple("'-＝＋－＠")
_INTEGER = re.compile(r"-?(0|[1-9][0-9]{0,3999})")
_FLOAT = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+([eE][-+]?[0-9]+)?|[eE][-+][0-9]+)")


class Format(Protocol):
    has_header: bool

    def header(self, columns: Sequence[str]) -> str: ...

    def line(self, columns: Sequence[str], row: Mapping[str, Cell]) -> str: ...

    def columns(self, line: str) -> list[str]: ...

    def row(self, columns: Sequence[str], line: str) -> Row:
        """Raise ValueError unless the line is a whole row."""


class Csv:
    has_header = True

    def header(self, columns: Sequence[str]) -> str:
        return self._join(columns)

    def line(self, columns: Sequence[str], row: Mapping[str, Cell]) -> str:
        return self._join(map(row.get, columns))

    def columns(self, line: str) -> list[str]:
        return [cell.removeprefix("'") for cell in self._split(line)]

    def row(self, columns: Sequence[str], line: str) -> Row:
        cells = self._split(line)
        if len(cells) != len(columns):
            raise ValueError(f"expected {len(columns)} cells, found {len(cells)}")
        return dict(zip(columns, map(from_text, cells), strict=True))

    def _join(self, cells: Iterable[Cell]) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerow(map(to_text, cells))
        return text.getvalue()

    def _split(self, line: str) -> list[str]:
        if len(line) > csv.field_size_limit():
            csv.field_size_limit(len(line))
        try:
            return next(csv.reader([line], strict=True))
        except csv.Error as error:
            raise ValueError(str(error)) from None


class JsonLines:
    has_header = False

    def header(self, columns: Sequence[str]) -> str:
        return ""

    def line(self, columns: Sequence[str], row: Mapping[str, Cell]) -> str:
        return json.dumps({name: row.get(name) for name in columns}, allow_nan=False) + "\n"

    def columns(self, line: str) -> list[str]:
        return []

    def row(self, columns: Sequence[str], line: str) -> Row:
        try:
            row = json.loads(line)
        except (ValueError, RecursionError):
            row = None
        if not isinstance(row, dict) or not all(isinstance(cell, Cell) for cell in row.values()):
            raise ValueError("expected a JSON object of plain values")
        return row


def format_of(path: Path) -> Format:
    match path.suffix.lower():
        case ".csv":
            return Csv()
        case ".jsonl":
            return JsonLines()
    raise SweepError(f"{path}: the name of a results file must end in .csv or .jsonl")


def to_text(cell: Cell) -> str:
    """Return a CSV cell. Text that a spreadsheet would compute gets an apostrophe in front."""
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return json.dumps(cell)
    text = one_line(cell)
    return f"'{text}" if is_formula(text) or text.lstrip().startswith(_ALSO_MARKED) else text


def from_text(text: str) -> Cell:
    """Undo `to_text`. Text that is spelled just like a number comes back as that number."""
    if text.startswith("'"):
        return text[1:]
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    return {"": None, "true": True, "false": False}.get(text.lower(), text)
