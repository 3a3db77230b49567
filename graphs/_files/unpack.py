"""From a path to the bytes of a graph file, through any compression or archive."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import PurePosixPath
from typing import IO

from graphs._base.errors import ReadError, quote
from graphs._base.limits import Limits

_CHUNK = 1 << 20
_KEPT_UNCOUNTED = 32 * _CHUNK
_LAYERS = 4
_BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")
_PAPERWORK = re.compile(r"(?i)(^|/)(__MACOSX/|\.[^./]|readme|licen[cs]e|meta\.)|\.(html?|md|pdf)$")
_SURELY_A_GRAPH = re.compile(
    r"(?i)(^|/)out\.[^/]*$|\.(mtx|edges|gml|graphml|gexf|net|clq|col|graph|g6)$"
)
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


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
    with tempfile.SpooledTemporaryFile(_KEPT_UNCOUNTED) as spool:
        for chunk in iter(partial(stream.read, _CHUNK), b""):
            spool.write(chunk)
            if spool.tell() > limits.of("bytes"):
                raise limits.passed("bytes")
        spool.seek(0)
        return spool.read()


def unpack(data: bytes, member: str | None, limits: Limits) -> tuple[bytes, str | None]:
    """Return the innermost content, and its name in the archive if it came from one."""
    inner = None
    for _ in range(_LAYERS + 1):
        wanted = member if inner is None else None
        try:
            if data.startswith(b"\x1f\x8b"):
                kind = "gzip"
                data = _gather(partial(_gunzip, data), limits)
            elif _BZIP2.match(data):
                kind = "bzip2"
                data = _gather(partial(_streams, bz2.BZ2Decompressor, data), limits)
            elif data.startswith(b"\xfd7zXZ\0"):
                kind = "xz"
                data = _gather(partial(_streams, lzma.LZMADecompressor, data), limits)
            elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                kind = "zip"
                data, inner = _unzip(data, wanted, limits)
            elif data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
                kind = "tar"
                data, inner = _untar(data, wanted, limits)
            elif member is not None and inner is None:
                raise ReadError("--member picks a file in a zip or tar archive, and this is none")
            else:
                return data, inner
        except ReadError:
            raise
        except (*_DAMAGE, NotImplementedError, ValueError, OverflowError) as error:
            raise ReadError(
                f"expected a whole {kind} file, but it is cut short or damaged ({error!s:.100})"
            ) from None
    raise ReadError(f"it is packed more than {_LAYERS} times over: unpack it first")


def _gather(chunks: Callable[[], Iterator[bytes]], limits: Limits) -> bytes:
    """Join the chunks. Large content is measured first, so that refusing it takes no memory."""
    kept, size = [], 0
    for chunk in chunks():
        size += len(chunk)
        if size > limits.of("bytes"):
            raise limits.passed("bytes")
        if size <= _KEPT_UNCOUNTED:
            kept.append(chunk)
    return b"".join(kept if size <= _KEPT_UNCOUNTED else chunks())


def _gunzip(data: bytes) -> Iterator[bytes]:
    with gzip.open(io.BytesIO(data)) as file:
        yield from iter(partial(file.read, _CHUNK), b"")


def _streams(
    start: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor], data: bytes
) -> Iterator[bytes]:
    """Decompress stream after stream. `bz2.open` and `lzma.open` pass over a damaged second one."""
    source, pending = io.BytesIO(data), b""
    while pending or (pending := source.read(1 << 14)):
        if not (pending := pending.lstrip(b"\0")):
            continue
        decompressor = start()
        while not decompressor.eof:
            if decompressor.needs_input and not (pending := pending or source.read(1 << 14)):
                raise EOFError("the data ends before its end marker")
            yield decompressor.decompress(pending, _CHUNK)
            pending = b""
        pending = decompressor.unused_data


def _unzip(data: bytes, member: str | None, limits: Limits) -> tuple[bytes, str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        if "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= {*names}:
            raise ReadError("this is a spreadsheet or office file: save the edges as CSV")
        entry = archive.getinfo(_choose(names, member))
        limits.check("bytes", entry.file_size)
        # zipfile puts no bound on what its other methods expand to in one step.
        bounded = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if entry.flag_bits & 1 or not bounded:
            raise ReadError(
                f"{quote(entry.filename)} is encrypted or not packed by deflate: unzip it first"
            )
        with archive.open(entry) as file:
            return b"".join(iter(partial(file.read, _CHUNK), b"")), entry.filename


def _untar(data: bytes, member: str | None, limits: Limits) -> tuple[bytes, str]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        entries = {entry.name: entry for entry in archive if entry.isfile()}
        entry = entries[_choose(list(entries), member)]
        limits.check("bytes", entry.size)
        file = archive.extractfile(entry)
        assert file is not None
        return file.read(), entry.name


def _choose(names: list[str], member: str | None) -> str:
    if not names:
        raise ReadError("the archive is empty")
    listing = ", ".join(map(quote, names[:12])) + (", ..." if len(names) > 12 else "")
    if member is not None:
        fits = [n for n in names if n == member] or [
            name for name in names if PurePosixPath(name).name == member
        ]
        if len(fits) != 1:
            raise ReadError(f"--member {quote(member)} must name one of {listing}")
        return fits[0]
    contents = [name for name in names if not _PAPERWORK.search(name)]
    for fits in (names, contents, [name for name in contents if _SURELY_A_GRAPH.search(name)]):
        if len(fits) == 1:
            return fits[0]
    raise ReadError(f"it is unclear which file is the graph. Pick one with --member: {listing}")
