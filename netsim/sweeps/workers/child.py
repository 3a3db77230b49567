"""The main loop of a worker process: jobs come in on standard input, answers go out."""

import os
import pickle
import queue
import shutil
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO


def serve(folder: str) -> None:
    """Answer each pickled job twice: once its modules are imported, and with `job(folder)`."""
    jobs_in, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a node program reads or prints must not reach these two pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs_in, jobs, folder), daemon=True).start()
    while True:
        job: Callable[[Path], Any] = pickle.loads(jobs.get())
        _answer(answers, None, folder)
        _answer(answers, job(Path(folder)), folder)


def _listen(pipe: BinaryIO, jobs: "queue.SimpleQueue[bytes]", folder: str) -> None:
    try:
        while True:
            jobs.put(pickle.load(pipe))
    finally:
        _follow_parent(folder)


def _answer(pipe: BinaryIO, answer: object, folder: str) -> None:
    try:
        pickle.dump(answer, pipe)
        pipe.flush()
    except BrokenPipeError:
        _follow_parent(folder)


def _follow_parent(folder: str) -> None:
    """A pipe closes only when the parent was killed: clean up for it, and stop in mid-run."""
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)
