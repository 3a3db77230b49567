"""Opens a file or a generator spec."""

import os
import warnings
from dataclasses import replace
from typing import Any

import networkx as nx

from graphs._base.draft import Draft, paused_collector
from graphs._base.errors import GraphError, GraphWarning, ReadError, did_you_mean
from graphs._base.limits import Limits
from graphs._base.text import decode
from graphs._files.recognize import marked_format, recognize
from graphs._files.unpack import read_bytes, unpack
from graphs.formats import FORMATS, TABLES, dimacs, format_by_suffix, format_called
from graphs.formats.table import reader as table
from graphs.formats.table.options import TableOptions
from graphs.generators import FAMILIES
from graphs.generators.specs import generate, is_spec


def load(
    source: str | os.PathLike[str],
    *,
    directed: bool = False,
    format: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    weight_column: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    member: str | None = None,
    raise_limits: float = 1,
) -> "nx.Graph[Any]":
    """Return the graph in a file, on standard input ("-"), or described by a generator spec.

    The graph is simple, and undirected unless `directed` is set. Labels are integers if all
    are plain integers, and else the text as typed. Numeric weights are kept as `weight`. For a
    file, `graph.graph` holds its `format`, the numbers of `self_loops` dropped and of
    `repeated_edges` merged, and `directions_dropped`.

    Format, compression, encoding and a table's layout are worked out from the file. A choice
    that could be wrong comes with a GraphWarning, and an unclear or damaged file raises
    GraphError. These settle such matters:

    - `format`: edgelist, csv, konect, dimacs, dimacs-binary, mtx, metis, pajek, gml, graphml,
      gexf, graph6, sparse6 or json.
    - `source_column`, `target_column`, `weight_column`: a name, or a number from 1. The weight
      column "none" leaves weights out.
    - `header`: whether a table's first row names its columns.
    - `delimiter`: the character between a table's fields; a space means any run of blanks.
    - `comments`: whether a table's lines that start with # or % are comments.
    - `encoding`: such as "cp1251".
    - `member`: the file to read in a zip or tar archive.
    - `raise_limits`: a factor for the limits on nodes, edges, bytes and nesting.
    """
    limits = Limits(raise_limits)
    options = TableOptions(
        source=source_column,
        target=target_column,
        weight=weight_column,
        header=header,
        delimiter=delimiter,
        comments=comments,
    )
    format = None if format is None else format_called(format)
    path = os.fspath(source)
    if is_spec(source):
        if options != TableOptions() or format or encoding or member:
            raise GraphError(
                f"{path} is a generator, so the options for reading files do not apply"
            )
        with paused_collector():
            made = generate(path, limits)
            if made.is_directed() == directed:
                return made
            return made.to_directed() if directed else made.to_undirected()

    if "\0" in path:
        raise GraphError(f"{path!r} is not a file name")
    name = "standard input" if path == "-" else path
    draft = Draft(limits)
    try:
        data, inner = unpack(read_bytes(path, limits), member, limits)
        name += f" ({inner})" if inner else ""
        with paused_collector():
            format = _parse(data, inner or path, format, encoding, options, draft)
            del data
            if weight_column == "none":
                draft.weights.clear()
            graph = draft.build(directed=directed)
    except ReadError as error:
        where = name if error.line is None else f"{name}, line {error.line}"
        raise GraphError(f"{where}: {error}") from None
    except FileNotFoundError:
        raise GraphError(f"{name}: no such file or generator.{_suggestion(path)}") from None
    except OSError as error:
        raise GraphError(f"{name}: {error.strerror or error}") from None
    graph.graph["format"] = format
    for text in draft.warnings:
        warnings.warn(f"{name}: {text}", GraphWarning, stacklevel=2)
    return graph


def _parse(
    data: bytes,
    name: str,
    format: str | None,
    encoding: str | None,
    options: TableOptions,
    draft: Draft,
) -> str:
    """Fill the draft, and return the format that was read."""
    if format == "dimacs-binary" or (format in (None, "dimacs") and dimacs.is_binary(data)):
        _refuse_table_options(options, "dimacs-binary")
        dimacs.read_binary(data, draft)
        return "dimacs-binary"
    text = decode(data, encoding, draft.warn)
    if not text or text.isspace():
        raise ReadError("expected a graph, but the file is empty")
    found = format or recognize(text, name, draft)
    read = FORMATS[found].read
    if read is None:
        headed = table.read(text, draft, replace(options, trusted=format in TABLES))
        return format or ("csv" if headed or format_by_suffix(name) == "csv" else "edgelist")
    _refuse_table_options(options, found)
    try:
        read(text, draft)
    except ReadError as error:
        if format is None and marked_format(text) is None:
            hint = f"It was read as {found}; --format names another format"
            raise ReadError(f"{error}. {hint}", error.line) from None
        raise
    return found


def _refuse_table_options(options: TableOptions, format: str) -> None:
    if options not in (TableOptions(), TableOptions(weight="none")):
        raise ReadError(
            f"columns, header, delimiter and comments are options for tables, and this is "
            f"{format}. If it is a table, pass --format edgelist"
        )


def _suggestion(path: str) -> str:
    if path.startswith(("http://", "https://")):
        return " Download it first: addresses are not fetched."
    folder, name = os.path.split(path)
    try:
        neighbors = os.listdir(folder or ".")[:2000]
    except OSError:
        neighbors = []
    return did_you_mean(name, neighbors if folder else [*FAMILIES, *neighbors])
