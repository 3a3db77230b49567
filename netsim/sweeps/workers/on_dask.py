"""The part of a sweep that lives in a Dask worker: it keeps a pool, and hands it tasks.

The pool is kept in this module and not as Dask data. A worker cannot retire while it holds the
only copy of any data, and data that is lost takes the tasks that need it along.
"""

import dataclasses
import pickle
import threading
import time
from collections.abc import Iterable

from netsim.sweeps.base.errors import Stopped
from netsim.sweeps.base.runs import Outcome
from netsim.sweeps.workers.pool import WorkerPool

PROTOCOL = 1
"""Raise this whenever what a driver and a worker send each other changes."""

IDLE_SECONDS = 30
"""A driver that was killed cannot release its pools, so one that goes unused closes itself."""


@dataclasses.dataclass(slots=True)
class _Held:
    pool: WorkerPool
    users: int = 0
    last_used: float = dataclasses.field(default_factory=time.monotonic)


_held: dict[str, _Held] = {}
_lock = threading.Lock()


def install(token: str, parcel: bytes) -> Outcome | None:
    """Make a pool for a pickled `Setup` and `Limits`. Raise if its processes cannot start."""
    from distributed import get_worker

    setup, limits = pickle.loads(parcel)
    # Dask watches the memory of its own process only, and runs are that one's children.
    limits = dataclasses.replace(limits, shared_memory=get_worker().memory_manager.memory_limit)
    _held[token] = _Held(WorkerPool(setup, limits, remote=True))
    threading.Thread(target=_release_when_idle, args=(token,), daemon=True).start()
    return run(token, pickle.dumps(None))


def run(token: str, task: bytes) -> Outcome | None:
    """Return the outcome of a pickled task, or None if the pool or the worker has closed."""
    from distributed import Status, get_worker

    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]

    def unwanted() -> bool:  # Dask cannot interrupt a task, only mark it.
        return state.state == "cancelled" or worker.status in (Status.closing, Status.closed)

    with _lock:
        if (held := _held.get(token)) is None:
            return None
        held.users += 1
    try:
        heard: dict[str, None] = {}
        outcome = held.pool.do(pickle.loads(task), unwanted, heard.setdefault)
        return dataclasses.replace(outcome, warnings=list(heard))
    except Stopped:
        release([token])
        return None
    finally:
        with _lock:
            held.users -= 1
            held.last_used = time.monotonic()


def release(tokens: Iterable[str]) -> None:
    for token in tokens:
        if (held := _held.pop(token, None)) is not None:
            held.pool.close()


def _release_when_idle(token: str) -> None:
    while (held := _held.get(token)) is not None:
        with _lock:
            if not held.users and time.monotonic() - held.last_used > IDLE_SECONDS:
                release([token])
        time.sleep(1)
