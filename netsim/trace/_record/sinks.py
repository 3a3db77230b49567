"""Where the lines of a trace go: a file, and a caller's function."""

import gzip
import inspect
import json
import os
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from io import BufferedIOBase

from netsim.trace._format.events import Event
from netsim.trace._format.parser import Parser

GZIP_LEVEL = 3  # Higher levels cost more time than the run itself.
GZIP_FLUSH_BYTES = 2**18  # Bounds what a killed process loses, which zlib alone does not.


class FileSink:
    """A trace file. Its bytes depend on the lines alone: gzip gets no name and no time."""

    def __init__(self, path: str | os.PathLike[str], header: str) -> None:
        self._path = os.fspath(path)
        self._files = ExitStack()
        self._file: BufferedIOBase = self._files.enter_context(open(path, "wb"))  # noqa: SIM115
        self._unflushed = self._most_unflushed = 0
        if self._path.lower().endswith(".gz"):
            self._most_unflushed = GZIP_FLUSH_BYTES
            zipper = gzip.GzipFile("", "wb", GZIP_LEVEL, self._file, mtime=0)
            self._file = self._files.enter_context(zipper)
        self.write([header], flush=True)

    def write(self, lines: Iterable[str], *, flush: bool = False) -> None:
        """Append lines, each with its line break. After a failure, do nothing."""
        if self._file.closed:
            return
        try:
            self._unflushed += self._file.write("".join(lines).encode())
            if flush or self._unflushed > self._most_unflushed:
                self._file.flush()
                self._unflushed = 0
        except OSError as error:
            with suppress(OSError):
                self._files.close()
            raise OSError(error.errno, error.strerror, self._path) from None

    def close(self) -> None:
        self._files.close()


class CallbackSink:
    """Hands a function the same events that a reader of the file would get."""

    def __init__(self, callback: Callable[[Event], object], parser: Parser) -> None:
        self._callback, self._parser = callback, parser
        self._lines: deque[str] = deque()
        self._failed = False

    def write(self, lines: Iterable[str]) -> None:
        self._lines.extend(lines)

    async def drain(self) -> None:
        """Make the calls that are due. A function that has raised is not called again."""
        try:
            while self._lines and not self._failed:
                outcome = self._callback(self._parser.event(json.loads(self._lines.popleft())))
                if inspect.isawaitable(outcome):
                    await outcome
        except Exception:
            self._failed = True
            raise
