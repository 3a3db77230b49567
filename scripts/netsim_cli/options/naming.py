"""The options that say what nodes are called: ids and ports."""

from pathlib import Path
from typing import Annotated, Any

import networkx as nx
import typer

import netsim
from netsim_cli.failures import InputError
from netsim_cli.hints import suggestion
from netsim_cli.node_files import read_values

ID_KINDS = ("ordered", "reversed", "shuffled", "sparse", "anonymous")


def _kind_or_file(text: str) -> str | Path:
    """A kind wins over a file of its name. A sweep sends its workers every value that is a Path."""
    is_word = text.isalpha() and not Path(text).is_file()
    if text not in ID_KINDS and is_word:
        raise typer.BadParameter(f"{text!r} is no file and no kind{suggestion(text, ID_KINDS)}")
    return text if text in ID_KINDS else Path(text)


def naming_options(
    graph: "nx.Graph[Any]",
    ids: Annotated[
        Any,
        typer.Option(
            metavar="KIND|FILE",
            parser=_kind_or_file,
            help="The nodes' ids: ordered (the default), reversed, shuffled, sparse, anonymous, "
            "or a file of label,id rows or a JSON object.",
        ),
    ] = None,
    ports: Annotated[
        bool,
        typer.Option("--ports", help="Nodes know their neighbours only as ports 0..degree-1."),
    ] = False,
) -> netsim.Options:
    options = netsim.Options()
    if ids is not None:
        options["ids"] = _read_ids(graph, ids) if isinstance(ids, Path) else ids
    if ports:
        options["ports"] = True
    return options


def _read_ids(graph: "nx.Graph[Any]", file: Path) -> dict[Any, int]:
    """Return label to id. netsim itself refuses a node with no id, and an id that two share."""
    ids = read_values(file, graph, "id")
    for label, value in ids.items():
        if type(value) is not int:
            raise InputError(f"{file}: the id of node {label!r} is {value!r}, not a whole number")
    return ids
