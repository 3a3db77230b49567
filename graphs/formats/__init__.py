"""One module per file format. A reader fills a `Draft`, and a writer yields text."""

from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from graphs._base.draft import Draft
from graphs._base.errors import GraphError, did_you_mean, quote
from graphs._base.numbered import Numbered
from graphs.formats import (
    arrows,
    dimacs,
    dot,
    gml,
    graph6,
    konect,
    markup,
    matrix_market,
    metis,
    node_link,
    pajek,
    sif,
)
from graphs.formats.table import writer


class Format(NamedTuple):
    suffixes: str
    read: Callable[[str, Draft], None] | None
    """None for what takes options, as tables and JSON do, and for what is not text."""
    write: Callable[[Numbered], Iterator[str]] | None


TABLES = ("edgelist", "csv", "xlsx", "parquet")
"""Formats that say how a table is stored, and leave open what its rows mean."""
SHAPES = ("matrix", "biadjacency", "adjlist", "edge-rows", "bipartite")
"""Formats that say what the rows of a table mean, however it is stored."""
FORMATS = {
    "edgelist": Format(".txt .edges .edgelist .el .tsv", None, writer.write_edge_list),
    "csv": Format(".csv", None, writer.write_csv),
    "xlsx": Format(".xlsx", None, None),
    "parquet": Format(".parquet", None, None),
    "matrix": Format("", None, None),
    "biadjacency": Format("", None, None),
    "adjlist": Format(".adjlist", None, None),
    "edge-rows": Format("", None, None),
    "bipartite": Format("", None, None),
    "arrows": Format("", arrows.read, None),
    "dot": Format(".dot .gv", dot.read, dot.write),
    "sif": Format(".sif", sif.read, None),
    "konect": Format(".konect", konect.read, konect.write),
    "dimacs": Format(".clq .col .dimacs .gr", dimacs.read, dimacs.write),
    "dimacs-binary": Format(".b", None, None),
    "mtx": Format(".mtx", matrix_market.read, matrix_market.write),
    "metis": Format(".graph .metis", metis.read, metis.write),
    "pajek": Format(".net .paj .pajek", pajek.read, pajek.write),
    "gml": Format(".gml", gml.read, gml.write),
    "graphml": Format(".graphml", markup.read, markup.write_graphml),
    "gexf": Format(".gexf", markup.read, markup.write_gexf),
    "graph6": Format(".g6 .graph6", graph6.read, graph6.write),
    "sparse6": Format(".s6 .sparse6", graph6.read, graph6.write_sparse),
    "json": Format(".json .jsonl .ndjson .cyjs", None, node_link.write),
}
PACKED = (".gz", ".bz2", ".xz", ".zst", ".zip")
_ALIASES = {
    "snap": "edgelist",
    "edge-list": "edgelist",
    "matrix-market": "mtx",
    "adjacency-matrix": "matrix",
    "adjacency-list": "adjlist",
    "graphviz": "dot",
    "python": "json",
    "node-link": "json",
    "node-link-json": "json",
}


def format_called(name: str) -> str:
    """Return the format that a user means by its name or its suffix."""
    plain = name.lower().removeprefix(".")
    found = plain if plain in FORMATS else _ALIASES.get(plain) or format_by_suffix(f"x.{plain}")
    if found is None:
        raise GraphError(
            f"there is no format {quote(name)}.{did_you_mean(plain, FORMATS)} "
            f"The formats are {', '.join(FORMATS)}"
        )
    return found


def format_by_suffix(path: str) -> str | None:
    name = PurePath(path.lower())
    suffix = PurePath(name.stem).suffix if name.suffix in PACKED else name.suffix
    return next((key for key, known in FORMATS.items() if suffix in known.suffixes.split()), None)
