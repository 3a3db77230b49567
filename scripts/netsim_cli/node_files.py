"""Files that speak of a graph's nodes by label: a value for each, or a list of them."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from netsim_cli.failures import InputError
from netsim_cli.labels import label_finder, split_labels
from netsim_cli.literals import literal

_HEADINGS = ("node", "label", "id")


def read_values(file: Path, labels: Iterable[Any], noun: str) -> dict[Any, Any]:
    """Return label to value, from a JSON object or rows of label,value. A value is a `noun`."""
    find = label_finder(labels)
    text = _text(file)
    if file.suffix.lower() == ".json" or text.lstrip().startswith("{"):
        found = _json(file, text)
        if not isinstance(found, dict):
            raise InputError(f'{file} must hold one object from label to {noun}, as in {{"0": 5}}')
        pairs: Iterable[tuple[str, Any]] = found.items()
    else:
        pairs = _rows(file, text, {str(label) for label in labels})
    values = {}
    for name, value in pairs:
        label = find(name, str(file))
        if label in values:
            raise InputError(f"{file} gives node {name!r} two {noun}s")
        values[label] = value
    return values


def read_labels(file: Path, labels: Iterable[Any]) -> list[Any]:
    """Return the nodes that a file lists, as a JSON list or on lines of one or more labels."""
    names = {str(label) for label in labels}
    text = _text(file)
    lines = [line for line in io.StringIO(text, newline=None).read().split("\n") if line.strip()]
    starts_as_list = text.lstrip().startswith("[") and lines[0] not in names
    if file.suffix.lower() == ".json" or starts_as_list:
        found = _json(file, text)
        if not isinstance(found, list):
            raise InputError(f"{file} must hold one list of labels, as in [0, 1, 2]")
        typed = [str(item) for item in found]
    else:
        if lines and lines[0] not in names and lines[0].strip().lower() in _HEADINGS:
            del lines[0]
        typed = [name for line in lines for name in _names_on(line, names)]
    if not typed:
        raise InputError(f"{file} lists no node")
    find = label_finder(labels)
    return [find(name, str(file)) for name in typed]


def _names_on(line: str, names: set[str]) -> list[str]:
    """A label may hold a separator itself, so take the first reading that leaves only labels."""
    marks = [mark for mark in "\t,; " if mark in line] or [","]
    readings = [split_labels(line, names, mark) for mark in marks]
    return next((typed for typed in readings if names.issuperset(typed)), readings[0])


def _text(file: Path) -> str:
    raw = file.read_bytes()
    try:
        return raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        raise InputError(f"{file} is not UTF-8 text: save it as UTF-8") from None


def _json(file: Path, text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        raise InputError(f"{file} is not valid JSON: {error}") from None


def _rows(file: Path, text: str, names: set[str]) -> Iterator[tuple[str, Any]]:
    first = next(iter(text.strip().splitlines()), "")
    delimiter = next((mark for mark in "\t;," if mark in first), " ")
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, row) for row in reader if any(row)]
    except csv.Error as error:
        raise InputError(f"{file}, line {reader.line_num}: {error}") from None
    for index, (line, row) in enumerate(rows):
        if len(row) < 2 or any(row[2:]):
            raise InputError(f"{file}, line {line}: expected a label and one value, not {row}")
        name = row[0] if row[0] in names else row[0].strip()
        is_header = index == 0 and name not in names and name.lower() in _HEADINGS
        if not is_header:
            yield name, literal(row[1])
