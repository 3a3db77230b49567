"""Runs jobs in child processes, which can be killed when a job hangs and replaced when they die.

The standard process pool can do neither: it cannot stop one job, and one death breaks it.
"""

import json
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from netsim.sweeps.base.errors import Stopped

ATTEMPTS = 2
"""A worker may die for reasons of its own, so its job gets a second, fresh one."""

_POLL_SECONDS = 0.05
_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from netsim.sweeps.workers.child import serve; serve(sys.argv[2])"
)


@dataclass(frozen=True, slots=True)
class Lost:
    """Stands for the answer of a job that gave none."""

    reason: str
    seconds: float | None = None


class _Died(Exception):  # noqa: N818
    pass


class WorkerPool:
    """A sweep's files on one machine, and the workers that use them: one per calling thread."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = files
        self._folder = tempfile.mkdtemp(prefix="netsim-sweep-")
        self._idle: list[_Worker] = []
        # On Dask nobody calls this: the cluster drops the workshop when its client has gone.
        self.close = weakref.finalize(self, _clear_out, self._folder, self._idle)
        for name, content in files.items():
            path = Path(self._folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)

    def __reduce__(self) -> tuple[Any, ...]:
        return WorkerPool, (self._files,)

    def do(self, job: bytes, timeout: float | None, stopped: Callable[[], bool]) -> Any:
        """Return what the pickled function gives for the folder of files, or a `Lost`."""
        for attempt in range(ATTEMPTS):
            if stopped():
                raise Stopped
            worker = self._take(fresh=attempt > 0)
            try:
                answer = worker.ask(job, timeout, stopped)
            except _Died:
                cause = _describe_exit(worker.kill())
            except TimeoutError:
                worker.kill()
                return Lost(f"timed out after {timeout:g} s", timeout)
            except BaseException:
                worker.kill()
                raise
            else:
                self._idle.append(worker)
                return answer
        return Lost(f"its worker died in each of {ATTEMPTS} attempts ({cause})")

    def _take(self, fresh: bool) -> "_Worker":
        while not fresh:
            try:
                worker = self._idle.pop()
            except IndexError:
                break
            if worker.alive:
                return worker
            worker.kill()
        return _Worker(self._folder)


class _Worker:
    def __init__(self, folder: str) -> None:
        # One core per job: numpy would otherwise start a thread per core in every worker.
        environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
        with _deaf_to_ctrl_c():
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, json.dumps(list(map(str, sys.path))), folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=environment,
            )
        assert self._process.stdin is not None
        self._jobs = self._process.stdin
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(
            target=_collect, args=(self._process.stdout, self._answers), daemon=True
        ).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, job: bytes, timeout: float | None, stopped: Callable[[], bool]) -> Any:
        try:
            pickle.dump(job, self._jobs)
            self._jobs.flush()
        except OSError:
            raise _Died from None
        self._wait(None, stopped)  # Starting up is not the job's time.
        return self._wait(None if timeout is None else time.monotonic() + timeout, stopped)

    def _wait(self, deadline: float | None, stopped: Callable[[], bool]) -> Any:
        while True:
            with suppress(queue.Empty):
                return self._answers.get(timeout=_POLL_SECONDS)
            if stopped():
                raise Stopped
            if not self.alive:
                raise _Died
            if deadline is not None and time.monotonic() > deadline:
                raise TimeoutError

    def kill(self) -> int:
        """End the process if it still runs, and return its exit status."""
        self._process.kill()
        status = self._process.wait()
        with suppress(OSError):
            self._jobs.close()
        return status


def _collect(pipe: IO[bytes], answers: "queue.SimpleQueue[Any]") -> None:
    with pipe, suppress(EOFError, pickle.UnpicklingError):
        while True:
            answers.put(pickle.load(pipe))


def _clear_out(folder: str, idle: list[_Worker]) -> None:
    while idle:
        idle.pop().kill()
    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process started here inherits the mask, so Ctrl-C is for the sweep alone to act on."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _describe_exit(status: int) -> str:
    if status >= 0:
        return f"exit status {status}"
    if -status == signal.SIGKILL:
        return "killed, perhaps for lack of memory"
    return signal.strsignal(-status) or f"signal {-status}"
