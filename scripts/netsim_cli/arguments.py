"""What the command line passes to a user's program: arguments, and an input for each node."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import networkx as nx

from netsim_cli.failures import InputError
from netsim_cli.labels import label_finder
from netsim_cli.literals import literal
from netsim_cli.node_files import read_values
from netsim_cli.terminal import complain, counted, printable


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
    inputs = {} if file is None else read_values(file, labels, "input")
    for text in given:
        # Labels and values may both hold "=", so look for the one that follows a label.
        splits = [(text[:at], text[at + 1 :]) for at, mark in enumerate(text) if mark == "="]
        if not splits:
            raise InputError(f"--input takes LABEL=VALUE, not {text!r}")
        name, value = next((split for split in splits if split[0] in names), splits[0])
        inputs[find(name, "--input")] = literal(value)
    return inputs
