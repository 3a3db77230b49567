"""One worker process, as its parent sees it."""

import json
import os
import pickle
import queue
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from netsim.sweeps.base.runs import Outcome

POLL_SECONDS = 0.05

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from netsim.sweeps.workers.child import serve; serve(sys.argv[2])"
)
_KILOBYTES = re.compile(rb"^Vm(HWM|RSS):\s*(\d+)", re.MULTILINE)


class Died(Exception):  # noqa: N818
    """The process ended by itself. The text says how."""


class Process:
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
        self._requests = self._process.stdin
        self._answers: queue.SimpleQueue[Outcome | str] = queue.SimpleQueue()
        self.ready = False
        """Whether it has loaded the swept function."""
        self.used = False
        """Whether it has been given a run, which may have left memory behind."""
        self.bytes = self.peak_bytes = 0
        """Its resident memory at the last `weigh`, and the most that it has had."""
        threading.Thread(
            target=_collect, args=(self._process.stdout, self._answers), daemon=True
        ).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(
        self, request: bytes, watch: Callable[[], None], warn: Callable[[str], None]
    ) -> Outcome:
        """Send a pickle and wait for the answer, calling `watch`, which may raise, meanwhile."""
        with suppress(OSError):  # It has died, which the wait will show.
            pickle.dump(request, self._requests)
            self._requests.flush()
        while True:
            with suppress(queue.Empty):
                answer = self._answers.get(timeout=POLL_SECONDS)
                if isinstance(answer, Outcome):
                    return answer
                warn(answer)
            watch()
            if not self.alive and self._answers.empty():
                raise Died(_describe_exit(self._process.returncode))

    def weigh(self) -> None:
        """Update `bytes` and `peak_bytes`. Only Linux tells of a peak between two looks."""
        if sys.platform == "linux":
            with suppress(OSError, KeyError):
                status = Path(f"/proc/{self._process.pid}/status").read_bytes()
                sizes = {name: 1024 * int(size) for name, size in _KILOBYTES.findall(status)}
                self.bytes = sizes[b"RSS"]
                self.peak_bytes = max(self.peak_bytes, sizes.get(b"HWM", 0))
        else:
            import psutil

            with suppress(psutil.Error):
                self.bytes = psutil.Process(self._process.pid).memory_info().rss
        self.peak_bytes = max(self.peak_bytes, self.bytes)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._requests.close()


def _collect(pipe: IO[bytes], answers: "queue.SimpleQueue[Outcome | str]") -> None:
    with pipe, suppress(EOFError, pickle.UnpicklingError):
        while True:
            answers.put(pickle.load(pipe))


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
