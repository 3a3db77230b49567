"""Runs tasks on a Dask cluster, whose workers come and go and are not all sound.

The driver, and not Dask, decides where each run goes. Dask would send runs to a worker that has
not been checked, and when a worker is ended it counts that against every task assigned there,
until they fail. Here each Dask task is one try on one worker. A try that is cut short costs
nothing: its run goes back in the queue.

Invariant: until its verdict, a case is in exactly one of `_waiting`, `_held` and a worker's
`calls`.
"""

import enum
import pickle
import queue
import threading
import time
import uuid
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from netsim.sweeps.base.errors import Stopped, SweepError
from netsim.sweeps.base.runs import Outcome
from netsim.sweeps.workers import on_dask
from netsim.sweeps.workers.blame import Blame, Case
from netsim.sweeps.workers.connection import PROBE, Connection, fault_in
from netsim.sweeps.workers.pool import Limits
from netsim.sweeps.workers.process import POLL_SECONDS
from netsim.sweeps.workers.setup import Setup, Task

ROLL_CALL_SECONDS = 0.5
PATIENCE_SECONDS = 8
"""How long a sweep that has met only unusable workers waits for a better one."""

_FAULTS_ALLOWED = 1  # One failure that another worker does not repeat may be chance.
_MOST_HELD = 256
_LOSSES_WORTH_A_WORD = 5


class _State(enum.Enum):
    PROBING = enum.auto()
    INSTALLING = enum.auto()
    READY = enum.auto()
    LEFT_OUT = enum.auto()


@dataclass(slots=True, eq=False)
class _Worker:
    address: str
    threads: int
    state: _State = _State.PROBING
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    """Names this sweep's pool on the worker."""
    calls: dict[Future[Any], Case | None] = field(default_factory=dict)


class Cluster:
    """One process for each thread of each usable worker. `close` cancels what is left."""

    def __init__(
        self,
        setup: Setup,
        limits: Limits,
        scheduler: object,
        stop: threading.Event,
        notify: Callable[[str], None],
        warn: Callable[[str], None],
        can_import: Callable[[str], bool],
    ) -> None:
        self._parcel = pickle.dumps((setup, limits))
        self._stop, self._notify, self._can_import = stop, notify, can_import
        self._warn = warn  # For what runs warn of. `notify` is for news of the cluster.
        self._workers: dict[str, _Worker] = {}
        self._waiting: deque[Case] = deque()
        self._held: list[Case] = []  # Tried, but with no verdict yet.
        self._answered: queue.SimpleQueue[tuple[_Worker, Future[Any]]] = queue.SimpleQueue()
        self._blame, self._faults = Blame(), Counter[str]()
        self._next_roll_call = 0.0
        self._deserted_since: float | None = None
        self._said_waiting = False
        self._link = Connection(scheduler)

    def outcomes(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
        """Yield the place and the outcome of each task as it finishes."""
        self._waiting.extend(Case(place, task) for place, task in enumerate(tasks))
        left = len(tasks)
        while left:
            if self._stop.is_set():
                raise Stopped
            if time.monotonic() >= self._next_roll_call:
                self._call_the_roll()
            self._hand_out()
            self._hear_answers()
            for verdict in self._verdicts():
                left -= 1
                yield verdict

    def close(self) -> None:
        try:
            workers = list(self._workers.values())
            for worker in workers:
                self._recall(worker)
            hosts = [worker for worker in workers if worker.state is not _State.PROBING]
            ours = [worker for worker in hosts if worker.token]
            self._link.release([w.address for w in ours], [w.token for w in ours])
        finally:
            self._link.close()

    def _call_the_roll(self) -> None:
        present = self._link.workers()
        for address in self._workers.keys() - present.keys():
            self._forget(self._workers[address])
        for address in present.keys() - self._workers.keys():
            worker = self._workers[address] = _Worker(address, present[address])
            self._call(worker, None, eval, PROBE)
        self._link.show_demand(len(self._waiting))
        self._mind_the_wait()
        self._next_roll_call = time.monotonic() + ROLL_CALL_SECONDS

    def _mind_the_wait(self) -> None:
        """Workers may be hours in a batch queue, so give up only if all that came are broken."""
        if self._candidates():
            self._deserted_since, self._said_waiting = None, False
        elif self._deserted_since is None:
            self._deserted_since = time.monotonic()
        elif self._workers and not self._blame.proven:
            if time.monotonic() - self._deserted_since > PATIENCE_SECONDS:
                raise SweepError(
                    f"no worker of {self._link.address} can be used: install this netsim, and "
                    "what your code imports, on the workers"
                )
        elif not self._said_waiting:
            self._said_waiting = True
            self._notify(f"Waiting for a worker to join {self._link.address}.")

    def _candidates(self) -> list[str]:
        return [w.address for w in self._workers.values() if w.state is not _State.LEFT_OUT]

    def _hand_out(self) -> None:
        ready = [worker for worker in self._workers.values() if worker.state is _State.READY]
        # A second task for each thread hides the time that messages take. Near the end it would
        # wait behind a long run while other workers are idle.
        plenty = len(self._waiting) > 8 * sum(worker.threads for worker in ready)
        for worker in sorted(ready, key=lambda worker: len(worker.calls)):
            while len(worker.calls) < worker.threads * (1 + plenty):
                if (case := self._next_case(worker.address)) is None:
                    break
                self._call(worker, case, on_dask.run, worker.token, pickle.dumps(case.task))

    def _next_case(self, worker: str) -> Case | None:
        for case in self._held:
            if self._blame.could_tell(case, worker):
                self._held.remove(case)
                return case
        if self._waiting and (len(self._held) < _MOST_HELD or worker in self._blame.proven):
            return self._waiting.popleft()
        return None

    def _call(
        self, worker: _Worker, case: Case | None, function: Callable[..., Any], *arguments: object
    ) -> None:
        call = self._link.call(worker.address, function, *arguments)
        worker.calls[call] = case
        call.add_done_callback(lambda _: self._answered.put((worker, call)))

    def _hear_answers(self) -> None:
        try:
            worker, call = self._answered.get(timeout=POLL_SECONDS)
            while True:
                if call in worker.calls:  # Otherwise it was recalled.
                    self._hear(worker, call)
                worker, call = self._answered.get_nowait()
        except queue.Empty:
            return

    def _hear(self, worker: _Worker, call: Future[Any]) -> None:
        answer = None if call.cancelled() else call.exception() or call.result()
        for warning in answer.warnings if isinstance(answer, Outcome) else ():
            self._warn(warning)
        if answer is None:  # The worker is closing, or its pool has. If it stays, it starts anew.
            self._forget(worker)
        elif worker.state is _State.PROBING:
            del worker.calls[call]
            if (fault := fault_in(answer)) is not None:
                worker.token = ""  # It has no pool, and could not be told to close one.
                self._leave_out(worker, f"it {fault}")
            else:
                worker.state = _State.INSTALLING
                self._call(worker, None, on_dask.install, worker.token, self._parcel)
        elif not isinstance(answer, Outcome):
            named = "" if isinstance(answer, SweepError) else f"{type(answer).__name__}: "
            self._leave_out(worker, f"{named}{answer}")
        elif self._lacks_a_module(answer):
            self._leave_out(worker, f"it lacks a module that this machine has ({answer.error})")
        elif (case := worker.calls.pop(call)) is None:
            worker.state = _State.READY
        else:
            self._blame.note(case, worker.address, answer)
            self._held.append(case)

    def _lacks_a_module(self, outcome: Outcome) -> bool:
        missing = outcome.cause.missing_module if outcome.cause else None
        return missing is not None and self._can_import(missing)

    def _verdicts(self) -> Iterator[tuple[int, Outcome]]:
        for case in list(self._held):
            if not case.outcomes:  # Its worker was left out just now, and it is waiting again.
                continue
            if (verdict := self._blame.verdict(case, self._candidates())) is not None:
                self._held.remove(case)
                for address, failure in self._blame.at_fault(case, verdict).items():
                    self._reprove(address, failure)
                yield case.place, verdict

    def _reprove(self, address: str, failure: Outcome) -> None:
        worker = self._workers.get(address)
        if worker is None or worker.state is _State.LEFT_OUT:
            return
        self._faults[address] += 1
        fault = f"a run failed there and not on another worker ({failure.error})"
        # A process may die by chance, but an import that fails once will fail again.
        by_import = failure.cause is not None and failure.cause.of_machine and failure.answered
        if by_import or self._faults[address] > _FAULTS_ALLOWED:
            self._leave_out(worker, fault)
        else:
            self._notify(f"warning: the worker {address} may be broken: {fault}.")

    def _leave_out(self, worker: _Worker, reason: str) -> None:
        self._notify(f"warning: left out the worker {worker.address}: {reason.rstrip('.')}.")
        worker.state = _State.LEFT_OUT
        self._recall(worker)
        for case in list(self._held):
            outcome = case.outcomes.get(worker.address)
            if outcome is not None and outcome.error is not None:
                del case.outcomes[worker.address]
                if not case.outcomes:
                    self._held.remove(case)
                    self._waiting.appendleft(case)

    def _forget(self, worker: _Worker) -> None:
        for case in filter(None, worker.calls.values()):
            case.workers_lost += 1
            if case.workers_lost == _LOSSES_WORTH_A_WORD:
                self._notify(
                    f"warning: one run has lost its worker {case.workers_lost} times, and starts "
                    "again. It will never finish if it takes longer than a worker lives."
                )
        self._recall(worker)
        del self._workers[worker.address]

    def _recall(self, worker: _Worker) -> None:
        """Take back what a worker was given."""
        while worker.calls:
            call, case = worker.calls.popitem()
            call.cancel()
            if case is not None and case.outcomes:
                self._held.append(case)
            elif case is not None:
                self._waiting.appendleft(case)
