"""Runs tasks on this machine: a thread for each job hands them to the pool."""

import os
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from netsim.sweeps.base.runs import Outcome
from netsim.sweeps.workers.pool import Limits, WorkerPool
from netsim.sweeps.workers.process import POLL_SECONDS
from netsim.sweeps.workers.setup import Setup, Task


class ThisMachine:
    """Up to `jobs` processes, by default one per core. None outlives `close`."""

    def __init__(
        self,
        setup: Setup,
        limits: Limits,
        jobs: int | None,
        stop: threading.Event,
        warn: Callable[[str], None],
    ) -> None:
        self._pool, self._jobs, self._stop = WorkerPool(setup, limits), jobs or _cores(), stop
        self._warn = warn
        self._threads: list[threading.Thread] = []

    def outcomes(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
        """Yield the place and the outcome of each task as it finishes."""
        waiting = deque(enumerate(tasks))
        finished: queue.SimpleQueue[tuple[int, Outcome] | Exception | str] = queue.SimpleQueue()

        def work() -> None:
            while True:
                try:
                    place, task = waiting.popleft()
                except IndexError:
                    return
                try:
                    finished.put((place, self._pool.do(task, self._stop.is_set, finished.put)))
                except Exception as error:
                    return finished.put(error)

        for _ in range(min(self._jobs, len(tasks))):
            self._threads.append(threading.Thread(target=work, name="netsim-sweep", daemon=True))
            self._threads[-1].start()
        left = len(tasks)
        while left:
            with suppress(queue.Empty):  # On Windows, Ctrl-C cannot end a wait with no time-out.
                answer = finished.get(timeout=POLL_SECONDS)
                if isinstance(answer, Exception):
                    raise answer
                if isinstance(answer, str):
                    self._warn(answer)
                else:
                    left -= 1
                    yield answer

    def close(self) -> None:
        self._pool.close()
        for thread in self._threads:
            if thread.is_alive():
                thread.join()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
