"""gzip, bzip2, xz and zstd: known by content, and never expanded past the limit on bytes."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from graphs._base.errors import ReadError
from graphs._base.limits import Limits
from graphs._files.libraries import ZSTD, library

CHUNK = 1 << 20
KEPT_UNCOUNTED = 32 * CHUNK
_STEP = 1 << 14
_PADDING = b"\0\r\n\t "
"""What may follow a stream: tapes pad with zeros, and editors and servers add a line break."""


class Method(NamedTuple):
    name: str
    suffix: str
    magic: bytes
    module: str
    decompressor: str


_METHODS = (
    Method("gzip", ".gz", rb"\x1f\x8b", "zlib", ""),
    Method("bzip2", ".bz2", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "bz2", "BZ2Decompressor"),
    Method("xz", ".xz", rb"\xfd7zXZ\x00", "lzma", "LZMADecompressor"),
    Method("zstd", ".zst", rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", ZSTD, "ZstdDecompressor"),
)


def method_of(data: bytes) -> Method | None:
    return next((method for method in _METHODS if re.match(method.magic, data)), None)


def compress(content: bytes, suffix: str) -> bytes:
    """Compress as the suffix says, with no date inside, so that equal graphs give equal files."""
    if suffix == ".gz":
        return gzip.compress(content, 6, mtime=0)
    for method in _METHODS:
        if method.suffix == suffix:
            return bytes(library(method.module, method.name).compress(content))
    return content


def decompress(data: bytes, method: Method, limits: Limits) -> bytes:
    """Return the content. If large, it is measured first, so that refusing it takes no memory."""
    module = library(method.module, method.name)
    start = getattr(module, method.decompressor) if method.decompressor else _Gunzip
    kept, size = [], 0
    for chunk in _streams(start, data, method.name):
        size += len(chunk)
        if size > limits.of("bytes"):
            raise limits.passed("bytes")
        if size <= KEPT_UNCOUNTED:
            kept.append(chunk)
    return b"".join(kept if size <= KEPT_UNCOUNTED else _streams(start, data, method.name))


def damaged(kind: str, error: Exception) -> ReadError:
    cause = " ".join(str(error).split())
    return ReadError(f"expected a whole {kind} file, but it is cut short or damaged ({cause:.100})")


def _streams(start: Callable[[], Any], data: bytes, kind: str) -> Iterator[bytes]:
    """Decompress stream after stream. `bz2.open` and `lzma.open` pass over a damaged second one."""
    source, pending = io.BytesIO(data), b""
    try:
        while pending or (pending := source.read(_STEP)):
            if not (pending := pending.lstrip(_PADDING)):
                continue
            decompressor = start()
            while not decompressor.eof:
                if decompressor.needs_input and not (pending := pending or source.read(_STEP)):
                    raise EOFError("the data ends before its end marker")
                yield decompressor.decompress(pending, CHUNK)
                pending = b""
            pending = decompressor.unused_data
    except MemoryError:
        raise
    except Exception as error:  # Each library has an error of its own, and no common base.
        raise damaged(kind, error) from None


class _Gunzip:
    """Gives zlib the interface that the other three share."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(wbits=31)  # 31 asks for gzip's header and checksum.
        self.needs_input, self.eof, self.unused_data = True, False, b""

    def decompress(self, data: bytes, most: int) -> bytes:
        chunk = self._zlib.decompress(self._zlib.unconsumed_tail + data, most)
        self.needs_input = not self._zlib.unconsumed_tail and len(chunk) < most
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        return chunk
