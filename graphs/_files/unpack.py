"""From a path to the bytes of a graph file, through any compression, archive or workbook."""

import io
import os
import re
import stat
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePosixPath
from typing import IO

from graphs._base.errors import GraphError, ReadError, listing, quote
from graphs._base.limits import Limits
from graphs._files import sheets
from graphs._files.compression import CHUNK, KEPT_UNCOUNTED, damaged, decompress, method_of
from graphs.formats.table.names import named_ends

_LAYERS = 4
_PAPERWORK = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.[^./]|readme|licen[cs]e|citation|meta\.)|\.(html?|md|pdf|png|jpe?g|bib)$"
)
_SURELY_A_GRAPH = re.compile(
    r"(?i)(^|/)out\.[^/]*$|\.(mtx|edges|gml|graphml|gexf|net|clq|col|graph|g6)$"
)
_LIKELY_A_GRAPH = re.compile(r"(?i)\.(dot|gv|paj|edgelist|adjlist|gr|s6)$")
_EDGES = re.compile(r"(?i)(?<![a-z])(edges?|edgelist|links?|arcs|ties|relationships)(?![a-z])")
_NODES = re.compile(r"(?i)(?<![a-z])(nodes?|nodelist|vertices|vertex)(?![a-z])")
_TABLE = re.compile(r"(?i)(^[^.]*|\.(csv|tsv|txt|nodes|parquet|xlsx))(\.(gz|bz2|xz|zst))?$")
_MOST_TO_LOOK_INTO = 8


@dataclass(frozen=True)
class Content:
    """What a file holds, once it is unpacked."""

    data: bytes
    name: str | None = None
    """Its name in the archive or workbook, if it came from one."""
    converted_from: str | None = None
    """xlsx or parquet, if `data` is the CSV that was made of such a file."""
    nodes: "Content | None" = None
    """A table of nodes that came with it."""


def read_bytes(path: str, limits: Limits) -> bytes:
    """Return the content of a file, or of standard input if `path` is "-"."""
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise ReadError("expected a graph to be piped in")
        return _read_stream(sys.stdin.buffer, limits)
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        if not stat.S_ISREG(status.st_mode):
            return _read_stream(file, limits)
        limits.check("bytes", status.st_size)
        return file.read()


def _read_stream(stream: IO[bytes], limits: Limits) -> bytes:
    with tempfile.SpooledTemporaryFile(KEPT_UNCOUNTED) as spool:
        for chunk in iter(partial(stream.read, CHUNK), b""):
            spool.write(chunk)
            if spool.tell() > limits.of("bytes"):
                raise limits.passed("bytes")
        spool.seek(0)
        return spool.read()


def unpack(content: Content, member: str | None, limits: Limits) -> Content:
    """Return the innermost content. `member` picks a file of the outermost archive."""
    for _ in range(_LAYERS + 1):
        data, wanted = content.data, member if content.name is None else None
        try:
            if content.converted_from is None and (method := method_of(data)):
                kind = method.name
                inner = Content(decompress(data, method, limits))
            elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                kind = "zip or xlsx"
                inner = _unzip(data, wanted, limits)
            elif data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
                kind = "tar"
                inner = _untar(data, wanted, limits)
            elif data.startswith(b"PAR1\x15"):  # PAR1 alone is also the name of a gene.
                kind = "Parquet"
                inner = Content(sheets.parquet(data, limits), converted_from="parquet")
            elif wanted is not None:
                raise ReadError("--member picks a file in a zip or tar archive, and this is none")
            else:
                nodes = content.nodes and unpack(replace(content.nodes, nodes=None), None, limits)
                return replace(content, nodes=nodes)
        except (GraphError, MemoryError):
            raise
        except Exception as error:  # The libraries raise errors of any type on damaged files.
            raise damaged(kind, error) from None
        content = replace(
            inner, name=inner.name or content.name, nodes=inner.nodes or content.nodes
        )
    raise ReadError(f"it is packed more than {_LAYERS} times over: unpack it first")


def _unzip(data: bytes, member: str | None, limits: Limits) -> Content:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:

        def checked(name: str) -> zipfile.ZipInfo:
            entry = archive.getinfo(name)
            limits.check("bytes", entry.file_size)
            # zipfile puts no bound on what its other methods expand to in one step.
            bounded = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if entry.flag_bits & 1 or not bounded:
                raise ReadError(
                    f"{quote(name)} is encrypted or not packed by deflate: unzip it first"
                )
            return entry

        def read(name: str) -> bytes:
            with archive.open(checked(name)) as file:
                return b"".join(iter(partial(file.read, CHUNK), b""))

        names = [name for name in archive.namelist() if not name.endswith("/")]
        if "xl/workbook.xml" in names:
            for name in names:
                checked(name)
            tables = sheets.worksheets(data, archive, limits)
            return _pick(list(tables), tables.__getitem__, member, "xlsx")
        if "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= {*names}:
            raise ReadError("this is an office file other than xlsx: save the edges as CSV")
        if names and all(name.endswith(".npy") for name in names):
            raise ReadError("this is an npz file of NumPy or SciPy: save the edges as CSV")
        return _pick(names, read, member)


def _untar(data: bytes, member: str | None, limits: Limits) -> Content:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        entries = {entry.name: entry for entry in archive if entry.isfile()}

        def read(name: str) -> bytes:
            limits.check("bytes", entries[name].size)
            file = archive.extractfile(entries[name])
            assert file is not None
            return file.read()

        return _pick(list(entries), read, member)


def _pick(
    names: list[str], read: Callable[[str], bytes], member: str | None, kind: str | None = None
) -> Content:
    """Return the file that `member` names, or else the one obvious graph and its table of nodes."""
    if not names:
        raise ReadError("the workbook is empty" if kind else "the archive is empty")
    if member is not None:
        fits = [n for n in names if n == member] or [n for n in names if _base(n) == member]
        if len(fits) != 1:
            raise ReadError(f"--member {quote(member)} must name one of {listing(names)}")
        return Content(read(fits[0]), fits[0], kind)

    contents = [name for name in names if not _PAPERWORK.search(name)]
    tables = [name for name in contents if kind or _TABLE.search(_base(name))]
    signs: list[Callable[[str], object]] = [
        lambda name: True,
        _SURELY_A_GRAPH.search,
        _LIKELY_A_GRAPH.search,
        lambda name: _EDGES.search(_base(name)),
        lambda name: name in tables and len(tables) <= _MOST_TO_LOOK_INTO and _has_ends(read(name)),
    ]
    fits = names
    for sign in signs:
        if len(fits) == 1:
            break
        fits = list(filter(sign, contents))
        if len(fits) > 1 and sign is not signs[0]:  # Two graphs: a weaker sign cannot part them.
            break
    if len(fits) != 1:
        what = "sheet" if kind else "file"
        raise ReadError(
            f"it is unclear which {what} is the graph. Pick one with --member: {listing(names)}"
        )
    nodes = [name for name in tables if name != fits[0] and _NODES.search(_base(name))]
    if len(nodes) != 1:
        return Content(read(fits[0]), fits[0], kind)
    return Content(read(fits[0]), fits[0], kind, Content(read(nodes[0]), nodes[0], kind))


def _base(name: str) -> str:
    return PurePosixPath(name).name


def _has_ends(data: bytes) -> bool:
    """Return whether a table's first line names the ends of edges."""
    first = data[:1000].decode("utf-8-sig", "replace").partition("\n")[0]
    return named_ends(re.split(r"[,;\t|]", first)) is not None
