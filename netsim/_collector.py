"""Spares a run most of the garbage collector's work, unless its program needs that.

A run keeps many objects alive for a round or two, and Python's default thresholds would spend up
to half of its time looking them over. So we put collections off, and a thread watches the memory
instead. Each time that has grown by half, it collects once. If that finds much, the program does
make cyclic garbage, and the thresholds go back to what they were.

Invariant: the thresholds are put back when the last run ends, whichever thread that is in.
"""

import gc
import mmap
import os
import sys
import threading
from contextlib import ExitStack, suppress

PUT_OFF = (1_000_000, 50, 100)
LOOK_SECONDS = 0.005
GROWTH = 1.5
GROWTH_IN_DOUBT = 1.25
LEAST_GARBAGE = 0.01  # As a share of the objects made since the last collection.


def memory_in_use() -> int | None:
    """Return the bytes of this process, or at least their peak. None if there is no telling."""
    with suppress(OSError), open("/proc/self/statm", "rb", buffering=0) as file:
        return int(file.read(100).split()[1]) * mmap.PAGESIZE
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return None


class _Watcher(threading.Thread):
    def __init__(self, memory: int) -> None:
        super().__init__(name="netsim memory watcher", daemon=True)
        self.thresholds = gc.get_threshold()
        self.limit = GROWTH * memory
        self.runs = 0
        self.finished = threading.Event()

    def run(self) -> None:
        # A few objects may hold much memory. But the first that are found may be older than the
        # run, so we then look again soon.
        doubtful = False
        while not self.finished.wait(LOOK_SECONDS):
            if (memory_in_use() or 0) > self.limit:
                made, found = gc.get_count()[0], gc.collect()
                if found > (0 if doubtful else LEAST_GARBAGE * made):
                    return self.restore()
                doubtful = found > 0
                self.limit = (GROWTH_IN_DOUBT if doubtful else GROWTH) * (memory_in_use() or 0)

    def restore(self) -> None:
        if gc.get_threshold()[0] == PUT_OFF[0]:  # Or else the program has set its own.
            gc.set_threshold(*self.thresholds)


_lock = threading.Lock()
_watcher: _Watcher | None = None


def collecting_lazily() -> ExitStack:
    """Put collections off until exit."""
    global _watcher
    undo = ExitStack()
    with _lock:
        if _watcher is None:
            memory = memory_in_use()
            if memory is None or not (gc.isenabled() and 0 < gc.get_threshold()[0] < PUT_OFF[0]):
                return undo
            watcher = _Watcher(memory)
            watcher.start()
            _watcher = watcher
            gc.set_threshold(*PUT_OFF)
        _watcher.runs += 1
        undo.callback(_leave, _watcher)
    return undo


def _leave(watcher: _Watcher) -> None:
    global _watcher
    with _lock:
        watcher.runs -= 1
        if watcher.runs == 0 and watcher is _watcher:
            _watcher = None
            watcher.finished.set()
            watcher.restore()
            watcher.join()


def _after_fork() -> None:
    """The child has no watcher thread."""
    global _lock, _watcher
    if _watcher is not None:
        _watcher.restore()
    _lock, _watcher = threading.Lock(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
