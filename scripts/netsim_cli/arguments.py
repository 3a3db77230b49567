"""What the command line passes to a user's program: arguments, and an input for each node."""

import ast
import csv
import inspect
import io
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import networkx as nx

from netsim_cli.failures import InputError
from netsim_cli.labels import label_finder
from netsim_cli.terminal import complain, counted, printable


def literal(text: str) -> Any:
    """Return the Python literal that `text` spells, or else the text."""
    try:
        return ast.literal_eval(text.strip())
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return {"true": True, "false": False}.get(text.strip().lower(), text)


def program_arguments(function: Callable[..., Any], settings: Sequence[str]) -> dict[str, Any]:
    """Return the keyword arguments given as NAME=VALUE, checked against the function."""
    arguments: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, not {setting!r}")
        arguments[name.strip()] = literal(text)
    signature = inspect.signature(function)
    try:
        signature.bind_partial(None)
    except TypeError:
        raise InputError(
            f"the program must take the node first: `async def {function.__name__}(node)`"
        ) from None
    try:
        signature.bind(None, **arguments)
    except TypeError as error:
        names = ", ".join(list(signature.parameters)[1:]) or "none"
        raise InputError(
            f"the program's arguments do not fit: {error}. "
            f"Give them with --set NAME=VALUE; after the node it takes: {names}"
        ) from None
    return arguments


def attribute_inputs(graph: "nx.Graph[Any]", name: str) -> dict[Any, Any]:
    """Return label to input for the nodes that have the attribute `name`."""
    # Copies, since nodes may change their inputs, and a sweep runs on one graph again and again.
    inputs = {label: deepcopy(data[name]) for label, data in graph.nodes(data=True) if name in data}
    if not inputs:
        known = list({key: None for _, data in graph.nodes(data=True) for key in data})
        have = f"They have {', '.join(map(repr, known[:20]))}" if known else "They have none"
        raise InputError(f"--input-attribute: no node has the attribute {name!r}. {have}")
    if lacking := len(graph) - len(inputs):
        complain(printable(f"warning: {name!r} is missing for {counted(lacking, 'node')}"))
    return inputs


def node_inputs(labels: Iterable[Any], file: Path | None, given: Sequence[str]) -> dict[Any, Any]:
    """Return label to input: those in `file`, overridden by those `given` as LABEL=VALUE."""
    names = {str(label) for label in labels}
    find = label_finder(labels)
    inputs = {}
    for name, value in _read(file, names) if file is not None else ():
        label = find(name, str(file))
        if label in inputs:
            raise InputError(f"{file} gives node {name!r} two inputs")
        inputs[label] = value
    for text in given:
        # Labels and values may both hold "=", so look for the one that follows a label.
        splits = [(text[:at], text[at + 1 :]) for at, mark in enumerate(text) if mark == "="]
        if not splits:
            raise InputError(f"--input takes LABEL=VALUE, not {text!r}")
        name, value = next((split for split in splits if split[0] in names), splits[0])
        inputs[find(name, "--input")] = literal(value)
    return inputs


def _read(file: Path, names: set[str]) -> Iterator[tuple[str, Any]]:
    raw = file.read_bytes()
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        raise InputError(f"{file} is not UTF-8 text: save it as UTF-8") from None
    if file.suffix.lower() != ".json" and not text.lstrip().startswith("{"):
        yield from _rows(file, text, names)
        return
    try:
        found = json.loads(text)
    except ValueError as error:
        raise InputError(f"{file} is not valid JSON: {error}") from None
    if not isinstance(found, dict):
        raise InputError(f'{file} must hold one object from label to input, as in {{"0": 5}}')
    yield from found.items()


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
        is_header = index == 0 and name not in names and name.lower() in ("node", "label", "id")
        if not is_header:
            yield name, literal(row[1])
