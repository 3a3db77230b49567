"""Where jobs run: on this machine or on a Dask cluster, behind one `Executor` interface.

Either way a thread of the executor hands each job to a `WorkerPool`, so time-outs and deaths are
dealt with in one place.
"""

import itertools
import logging
import os
import pickle
import queue
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from netsim.sweeps.base.errors import Stopped, SweepError, missing_extra
from netsim.sweeps.workers.pool import Lost, WorkerPool

K = TypeVar("K")
T = TypeVar("T")

CONNECT_SECONDS = 10
_IN_FLIGHT = 4096
_POLL_SECONDS = 0.1


@dataclass(frozen=True, slots=True)
class Pool:
    executor: Executor
    workshop: object
    """A `WorkerPool`, or the executor's handle for one."""
    do: Callable[[Any, bytes, float | None], Any]
    stop: threading.Event
    deaths: tuple[type[Exception], ...] = ()
    """What the executor raises for a job whose own workers kept dying."""

    def answers(
        self, jobs: Iterable[tuple[K, Callable[[Path], T]]], timeout: float | None
    ) -> Iterator[tuple[K, T | Lost]]:
        """Yield each job's key and answer as it finishes. A job must be picklable."""
        waiting = iter(jobs)
        keys: dict[Future[T], K] = {}
        finished: queue.SimpleQueue[Future[T]] = queue.SimpleQueue()
        while True:
            for key, job in itertools.islice(waiting, _IN_FLIGHT - len(keys)):
                future = self.executor.submit(self.do, self.workshop, pickle.dumps(job), timeout)
                keys[future] = key
                future.add_done_callback(finished.put)
                if not finished.empty() or self.stop.is_set():
                    break
            if not keys:
                return
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if self.stop.is_set():
                    raise Stopped from None
            else:
                yield keys.pop(future), self._answer(future)
                if self.stop.is_set() and finished.empty():
                    raise Stopped

    def _answer(self, future: Future[T]) -> T | Lost:
        try:
            return future.result()
        except self.deaths:
            return Lost("its Dask worker died in every attempt")
        except ImportError as error:
            raise SweepError(f"{error}: install this netsim on every worker") from None
        except CancelledError:
            raise ConnectionError(
                "the scheduler went away. Finished rows are kept: run the sweep again to resume"
            ) from None


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_pool(files: Mapping[str, bytes], jobs: int, stop: threading.Event) -> Iterator[Pool]:
    """Run `jobs` processes here. None of them outlives the block."""
    over = threading.Event()

    def do(workshop: WorkerPool, job: bytes, timeout: float | None) -> Any:
        return workshop.do(job, timeout, over.is_set)

    workshop, threads = WorkerPool(files), ThreadPoolExecutor(jobs, "netsim-sweep")
    try:
        yield Pool(threads, workshop, do, stop)
    finally:
        over.set()
        threads.shutdown(cancel_futures=True)
        workshop.close()


@contextmanager
def dask_pool(files: Mapping[str, bytes], address: str, stop: threading.Event) -> Iterator[Pool]:
    """Run one process per worker thread of a cluster. Leaving the block cancels what is left."""
    try:
        import distributed
    except ImportError:
        raise missing_extra("a scheduler", "Dask", "dask") from None
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise SweepError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            logging.getLogger("netsim").warning("Waiting for a worker to join %s.", address)
        # A task and not scattered data: the scheduler can then make it again if every worker
        # that holds it dies. Each worker fetches it once.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            workshop = client.submit(_unpack, pickle.dumps(dict(files)), pure=False)
        executor = client.get_executor(pure=False)
        yield Pool(executor, workshop, _do_on_dask, stop, (distributed.KilledWorker,))


def _unpack(files: bytes) -> WorkerPool:
    return WorkerPool(pickle.loads(files))


def _do_on_dask(workshop: WorkerPool, job: bytes, timeout: float | None) -> Any:
    from distributed import Status, get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def unwanted() -> bool:  # Dask cannot interrupt a task, only mark it.
        return task.state == "cancelled" or worker.status in (Status.closing, Status.closed)

    try:
        return workshop.do(job, timeout, unwanted)
    except Stopped:  # Nobody wants the answer, and a traceback would keep the workshop alive.
        return Lost("its Dask worker was shut down")
