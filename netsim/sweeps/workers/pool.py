"""The pool of worker processes in which every run takes place, here or on a Dask worker.

A process can be killed when its run hangs or grows too large, and replaced when it dies. The
standard pool and loky cannot stop one task. Pebble can, but is built on `multiprocessing`, which
may start no process inside a Dask worker that has a nanny.
"""

import pickle
import shutil
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from netsim.sweeps.base.errors import Stopped, SweepError
from netsim.sweeps.base.runs import Cause, Outcome
from netsim.sweeps.workers.process import POLL_SECONDS, Died, Process
from netsim.sweeps.workers.setup import Setup, Task

ATTEMPTS = 2
"""A process may die for reasons of its own, so its run gets a second, fresh one."""


@dataclass(frozen=True, slots=True)
class Limits:
    seconds: float | None = None
    """For one run."""
    memory: int | None = None
    """Bytes for the process of one run."""
    shared_memory: int | None = None
    """Bytes for all the processes of a pool together."""


class UnusableError(SweepError):
    """No run could take place on this machine."""


class _TimedOut(Exception):  # noqa: N818
    pass


class _TooLarge(Exception):  # noqa: N818
    pass


class _Crowded(Exception):  # noqa: N818
    """The run fits its limit, but not beside the others."""


class WorkerPool:
    """A sweep's files on one machine, and the processes that use them: one per calling thread."""

    def __init__(self, setup: Setup, limits: Limits, *, remote: bool = False) -> None:
        self._limits = limits
        self._most_bytes = min(filter(None, [limits.memory, limits.shared_memory]), default=None)
        self._folder = tempfile.mkdtemp(prefix="netsim-sweep-")
        self._processes: set[Process] = set()
        self._idle: list[Process] = []
        self._changed = threading.Condition()  # Guards the two above, and the counts below.
        self._running = self._wanting_it_all = 0
        self._clear_out = weakref.finalize(self, _clear_out, self._folder, self._processes)
        self._workplace = pickle.dumps(setup.lay_out(Path(self._folder), remote=remote))

    def close(self) -> None:
        """Kill every process and remove the files. Calls that are under way raise Stopped."""
        with self._changed:
            self._clear_out()

    def do(
        self, task: Task | None, stopped: Callable[[], bool], warn: Callable[[str], None]
    ) -> Outcome:
        """Return what came of a task. With None, only see that a process can start."""

        def heed() -> None:
            if stopped() or not self._clear_out.alive:
                raise Stopped

        deaths, fresh, alone = 0, False, False
        while True:
            with self._turn(alone, heed), self._process(fresh, heed) as lease:
                process, used = lease.process, lease.process.used
                try:
                    outcome = self._attempt(process, task, heed, warn)
                except Died as death:
                    deaths += 1
                    if deaths == ATTEMPTS:
                        return self._gave_up(death, started=process.used)
                except _TimedOut:
                    seconds = self._limits.seconds
                    return Outcome(seconds=seconds, error=f"timed out after {seconds:g} s")
                except _TooLarge:
                    if not used:  # Otherwise earlier runs may be to blame.
                        assert self._most_bytes is not None
                        size = f"{self._most_bytes / 1e6:,.0f} MB"
                        return Outcome(error=f"needed more memory than its limit of {size}")
                except _Crowded:
                    alone = True
                else:
                    lease.keep = True
                    return outcome
            fresh = True

    def _attempt(
        self,
        process: Process,
        task: Task | None,
        heed: Callable[[], None],
        warn: Callable[[str], None],
    ) -> Outcome:
        if not process.ready:  # Starting up is not the run's time.
            if (error := process.ask(self._workplace, heed, warn).error) is not None:
                raise UnusableError(f"a worker process cannot load what is swept: {error}")
            process.ready = True
        if task is None:
            return Outcome()
        began, process.used = time.monotonic(), True

        def watch() -> None:
            heed()
            self._hold_to_memory(process, finished=False)
            if self._limits.seconds and time.monotonic() - began > self._limits.seconds:
                raise _TimedOut

        outcome = process.ask(pickle.dumps(task), watch, warn)
        self._hold_to_memory(process, finished=True)
        return outcome

    def _gave_up(self, death: Died, *, started: bool) -> Outcome:
        if not started:
            raise UnusableError(f"a worker process dies as it starts ({death})")
        error = f"its worker died in each of {ATTEMPTS} attempts ({death})"
        return Outcome(error=error, cause=Cause(str(death), of_machine=True))

    def _hold_to_memory(self, process: Process, *, finished: bool) -> None:
        if self._most_bytes is None:
            return
        process.weigh()
        if process.peak_bytes > self._most_bytes:
            raise _TooLarge
        if finished or self._limits.shared_memory is None:
            return
        with self._changed:
            if sum(each.bytes for each in self._processes) <= self._limits.shared_memory:
                return
            if self._idle:
                self._discard(self._idle.pop())
            elif process is max(self._processes, key=lambda each: each.bytes):
                raise _Crowded

    @contextmanager
    def _turn(self, alone: bool, heed: Callable[[], None]) -> Iterator[None]:
        """Let runs go side by side, except that one which is to be `alone` keeps others out."""
        with self._changed:
            self._wanting_it_all += alone
        try:
            with self._changed:
                while self._running if alone else self._wanting_it_all:
                    heed()
                    self._changed.wait(POLL_SECONDS)
                self._running += 1
            try:
                yield
            finally:
                with self._changed:
                    self._running -= 1
        finally:
            with self._changed:
                self._wanting_it_all -= alone
                self._changed.notify_all()

    @contextmanager
    def _process(self, fresh: bool, heed: Callable[[], None]) -> Iterator["_Lease"]:
        """Lend a process. It is killed afterwards, unless the borrower says to keep it."""
        with self._changed:
            heed()  # Under the lock, so that none starts after `close`.
            while self._idle and (fresh or not self._idle[-1].alive):
                self._discard(self._idle.pop())
            lease = _Lease(self._idle.pop() if self._idle else Process(self._folder))
            self._processes.add(lease.process)
        try:
            yield lease
        finally:
            with self._changed:
                if lease.keep:
                    self._idle.append(lease.process)
                else:
                    self._discard(lease.process)

    def _discard(self, process: Process) -> None:
        self._processes.discard(process)
        process.kill()


@dataclass(slots=True)
class _Lease:
    process: Process
    keep: bool = False


def _clear_out(folder: str, processes: set[Process]) -> None:
    while processes:
        processes.pop().kill()
    shutil.rmtree(folder, ignore_errors=True)
