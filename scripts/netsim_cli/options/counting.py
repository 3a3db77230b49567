"""The options that say how bits are counted: the rule, and a cut."""

import enum
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import networkx as nx
import typer

import netsim
from netsim_cli.failures import InputError
from netsim_cli.labels import label_finder, split_labels
from netsim_cli.node_files import read_labels


class BitRule(enum.StrEnum):
    CONTENT = "content"
    PREFIX = "prefix"


def counting_options(
    graph: "nx.Graph[Any]",
    bit_rule: Annotated[
        BitRule | None,
        typer.Option(
            help="content (the default) charges for values; prefix also for kinds and lengths."
        ),
    ] = None,
    cut: Annotated[
        list[str] | None,
        typer.Option(
            metavar="A,B,...|FILE",
            help="Count the bits between these nodes and the rest. Repeatable.",
        ),
    ] = None,
) -> netsim.Options:
    options = netsim.Options()
    if bit_rule is not None:
        options["bit_rule"] = bit_rule.value
    if cut:
        options["cut"] = list({label: None for text in cut for label in _side(graph, text)})
    return options


def _side(graph: "nx.Graph[Any]", text: str) -> Iterator[Any]:
    """Yield the labels that one --cut gives."""
    names = {str(label) for label in graph}
    typed = split_labels(text, names)
    are_labels = bool(typed) and names.issuperset(typed)
    if os.path.exists(text) and not os.path.isdir(text):
        if are_labels:
            raise InputError(
                f"--cut {text} names both a file and nodes: write ./{text} for the file, "
                f"or end the labels with a comma"
            )
        yield from read_labels(Path(text), graph)
    elif not typed:
        raise InputError("--cut takes labels, as in 0,1,2, or a file of them")
    elif not are_labels and len(typed) == 1 and ("/" in text or Path(text).suffix[1:].isalpha()):
        raise InputError(f"--cut {text}: there is no such file, and no such node")
    else:
        find = label_finder(graph)
        yield from (find(name, "--cut") for name in typed)
