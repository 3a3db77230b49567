"""A sweep's progress on standard error: a bar on a terminal, and an occasional line in a log."""

import sys
import time
from datetime import timedelta
from types import TracebackType
from typing import Self

SECONDS_BETWEEN_LINES = 30


class Bar:
    """A context manager whose `update` serves as a sweep's `progress`."""

    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        self.kept: int | None = None
        """The rows that the file held at the start."""
        self.finished = self.total = 0
        self._began = self._said = time.monotonic()
        self._live = sys.stderr.isatty()
        self._bar = Progress(
            BarColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}"),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("checking the spec", total=None)

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._live:
            self._bar.stop()

    def update(self, finished: int, total: int) -> None:
        now = time.monotonic()
        self.finished, self.total = finished, total
        if self.kept is None:
            self.kept, self._began = finished, now
        text = f"{finished:,} of {total:,} runs"
        if self.kept < finished < total:
            # Seeds vary slowest, so the mean so far is a fair guide after one pass of the grid.
            left = (now - self._began) / (finished - self.kept) * (total - finished)
            text += f", about {timedelta(seconds=round(left))} left"
        self._bar.update(self._task, completed=finished, total=total, description=text)
        if not self._live and now - self._said >= SECONDS_BETWEEN_LINES:
            self._said = now
            print(text, file=sys.stderr)
