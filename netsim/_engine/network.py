"""The barrier: runs a task per node, and ends a round when all of them wait."""

from __future__ import annotations

import asyncio
import inspect
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import suppress
from operator import attrgetter
from types import CoroutineType
from typing import Any

from netsim._adversary.fault_injector import FaultInjector
from netsim._engine import diagnosis
from netsim._engine.links import Lane, Links
from netsim._engine.lockstep import Board, Lockstep
from netsim._engine.node import Node
from netsim._engine.phase_costs import PhaseCosts
from netsim._engine.process import Process
from netsim._engine.waits import Waits
from netsim._model.metrics import Metrics, Progress
from netsim._model.observer import ChannelName, Observer
from netsim._model.options import Model, Settings
from netsim._model.topology import Topology

Program = Callable[..., Awaitable[Any]]


class Network:
    """One run. Make it on the event loop that will run it."""

    def __init__(self, topology: Topology, settings: Settings, observer: Observer | None) -> None:
        self.topology, self.settings, self.observer = topology, settings, observer
        self.loop = asyncio.get_running_loop()
        self.bandwidth = settings.bandwidth
        self.all_to_all = settings.model is Model.CONGESTED_CLIQUE
        self.broadcast_only = settings.model is Model.DIRECTED_BROADCAST
        self.fate: FaultInjector | None = None
        if settings.faults:
            self.fate = FaultInjector(settings.faults, topology, settings.seed, self.all_to_all)
        self.round = 0
        self.ledger = PhaseCosts()
        self.root = Lane((), 0)
        self.lanes: dict[ChannelName, Lane] = {(): self.root}
        self.channel_words: set[str] = set()
        self.links = Links(topology.n, settings.queue_size, self.fate, observer)
        self.lockstep = Lockstep(self.links, self.root, self.fate is not None)
        self.waits = Waits()
        self.processes = [Process(self, node) for node in range(topology.n)]
        self.running = 0  # Nodes that have yet to wait or return in this round.
        self.woken: list[Process] = []
        self.outputs: dict[int, Any] = {}
        self.crashed: set[int] = set()
        self.stopped_early = False
        self._tasks: dict[int, asyncio.Task[None]] = {}
        self._live = 0
        self._leaving: list[int] = []
        self._stop = False
        self._active_rounds = 0
        self._error: BaseException | None = None
        self._quiet: asyncio.Future[None] = self.loop.create_future()

    async def run(self, program: Program, args: Sequence[Any], nodes: Iterable[int]) -> Metrics:
        """Run `program` on `nodes` to the end. No task outlives this call."""
        error = None
        try:
            self._start(program, args, nodes)
            while await self._barrier():
                pass
        except BaseException as caught:
            error = caught
            raise
        finally:
            metrics = self._metrics()
            observer, self.observer = self.observer, None
            try:
                if error is not None and metrics.faulty:
                    with suppress(AttributeError):
                        error.add_note(diagnosis.faults_struck(metrics))
                if observer is not None:
                    observer.ended(metrics, error, self.stopped_early)
            finally:
                await self._shut_down()
        return metrics

    def _start(self, program: Program, args: Sequence[Any], nodes: Iterable[int]) -> None:
        chosen = [self.processes[node] for node in nodes]
        self._live = len(chosen)
        self._crash()
        self._close_finished()
        self._open_fast_path()
        for process in chosen:
            if process.live:
                self._tasks[process.id] = self.loop.create_task(self._host(process, program, args))
        self.running = self._live

    async def _host(self, process: Process, program: Program, args: Sequence[Any]) -> None:
        """The task of one node."""
        try:
            running = program(Node(process, self.root), *args)
            if type(running) is not CoroutineType and not inspect.isawaitable(running):
                raise diagnosis.not_async(process, running)
            output = await running
            if process.live:
                self._retire(process, output)
        except GeneratorExit:
            raise
        except KeyboardInterrupt:
            self._cancel_tasks()  # Or each node that spins would need a Ctrl-C of its own.
            raise
        except BaseException as error:
            if not process.live or self._error is not None:
                return
            if isinstance(error, asyncio.CancelledError):
                self._error = diagnosis.cancelled(process)
            else:
                self._error = error
                with suppress(Exception):  # Some exceptions take no notes, or cannot be printed.
                    diagnosis.annotate(process, error, program)
            self.end_round()

    def _retire(self, process: Process, output: Any) -> None:
        if type(output) is CoroutineType:
            output.close()
            raise diagnosis.forgot_await(process)
        if process.unawaited > 0:
            raise diagnosis.forgot_await(process)
        if process.parked:
            raise diagnosis.second_task(process)
        if self.settings.stop_when is not None and self.settings.stop_when(output):
            self._stop = True
        if self.observer is not None:
            self.observer.returned(self.round, process.id, output)
        process.live = False
        self.outputs[process.id] = output
        self._leaving.append(process.id)
        self._live -= 1
        self.running -= 1
        if not self.running:
            self.end_round()

    def end_round(self) -> None:
        """Called by the last node to wait or return in a round, and by any that fails."""
        if not self._quiet.done():
            self._quiet.set_result(None)

    async def _barrier(self) -> bool:
        """Wait for the round to end and open the next. Return False if the run is over."""
        if self.running:
            await self._quiet
            self._quiet = self.loop.create_future()
        elif not self._active_rounds % 1024:
            await asyncio.sleep(0)  # Rounds in which nobody wakes must not starve the loop.
        if self._error is not None:
            raise self._error
        if not self._live or self._stop:
            self.stopped_early = self._live > 0
            return False
        now, lockstep = self.round, self.lockstep
        textbook = lockstep.holds(now, self.topology.n)
        if not textbook:
            lockstep.spill_all(now, self.processes)
        following = self._following_round()
        self._check_limit(following)
        self.ledger.charge_rounds(now, following)
        if self.observer is not None:
            await self.observer.barrier(now, following, self.ledger.current.name)
        if self.settings.progress is not None:
            phase, messages = self.ledger.current.name, self.ledger.totals()[0]
            self.settings.progress(Progress(following, messages, phase, self._live))
        self.round = following
        self.links.read_now.clear()
        board: Board | None = None
        if textbook:
            board = lockstep.hand_over(self.processes)
        else:
            if self.fate is not None and following in self.fate.crashes:
                self._crash()
                await asyncio.sleep(0)  # The cancelled tasks leave their phases.
            self._close_finished()
            self._serve_waits()
        self._open_fast_path()
        self._wake(board)
        return True

    def _following_round(self) -> int:
        """Return the next round in which anything happens."""
        freed = self.waits.blocked and (self.links.read_now or self._leaving)
        if self.lockstep.listeners or freed:
            return self.round + 1
        due = [self.links.calendar.earliest(), self.waits.timers.earliest()]
        if self.fate is not None:
            crashes = self.fate.crashes.items()
            due += [when for when, nodes in crashes if any(self.processes[v].live for v in nodes)]
        following = min((when for when in due if when is not None), default=None)
        if following is None:
            self._close_finished()
            raise diagnosis.deadlock(self)
        return following

    def _check_limit(self, following: int) -> None:
        self._active_rounds += 1
        limit = self.settings.max_rounds
        if limit is None:
            if self._active_rounds > (default := 100_000 + 20 * self.topology.n):
                raise diagnosis.round_limit(self, default, own=False)
        elif following > limit:
            raise diagnosis.round_limit(self, limit, own=True)

    def _crash(self) -> None:
        for node in sorted(self.fate.crashes.pop(self.round, ())) if self.fate else ():
            process = self.processes[node]
            if not process.live:
                continue
            process.live = False
            self._live -= 1
            self._leaving.append(node)
            self.crashed.add(node)
            self.waits.abandon(process)
            if node in self._tasks:
                self._tasks[node].cancel()
            if self.observer is not None:
                self.observer.crashed(self.round, node)

    def _close_finished(self) -> None:
        for node in self._leaving:
            self.links.closed[node] = True
        self._leaving.clear()

    def _serve_waits(self) -> None:
        """Deliver what arrives in this round, and end the waits that are over."""
        now, links, waits = self.round, self.links, self.waits
        for lane, receivers in links.deliver(now).items():
            for receiver in receivers:
                readers = waits.readers.get((lane, receiver))
                if readers is not None:
                    for read in readers[:]:
                        if read.take():
                            read.finish()
        for listener in self.lockstep.listeners:
            listener.inbox = links.take(self.root, listener.id, None)
        for wait in waits.timers.due.pop(now, ()):
            wait.expire()
        for room in [room for room in waits.blocked if room.full_link() is None]:
            if self.observer is not None:
                self.observer.found_room(now, room.process.id, room.lane.name, room.targets)
            room.finish()

    def _open_fast_path(self) -> None:
        safe = self.fate is None and self._live == self.topology.n and not self.root.heads
        self.lockstep.lane = self.root if safe else None

    def _wake(self, board: Board | None) -> None:
        if self.lockstep.tick.cancelled():
            raise diagnosis.cancelled(self.lockstep.listeners[0])
        self.running = self.lockstep.release(board) + len(self.woken)
        self.woken.sort(key=attrgetter("id"))
        for process in self.woken:
            if process.wakeup is None or process.wakeup.cancelled():
                raise diagnosis.cancelled(process)
            process.wakeup.set_result(None)
        self.woken.clear()

    def _metrics(self) -> Metrics:
        self.lockstep.spill_all(self.round, self.processes)
        messages, bits = self.ledger.totals()
        return Metrics(
            rounds=self.round,
            messages=messages,
            bits=bits,
            bandwidth=self.bandwidth,
            max_message_bits=self.ledger.widest,
            phases=self.ledger.phases(),
            unread=self.links.unread(self.lanes.values()),
            dropped=self.fate.dropped if self.fate else 0,
            delayed=self.fate.delayed if self.fate else 0,
            crashed=tuple(self.topology.labels[node] for node in sorted(self.crashed)),
        )

    def _cancel_tasks(self) -> None:
        self.lockstep.lane = None
        self.lockstep.tick.cancel()
        for node, task in self._tasks.items():
            self.processes[node].live = self.processes[node].parked = False
            task.cancel()

    async def _shut_down(self) -> None:
        """Cancel the tasks that are left and see them out, even if cancelled meanwhile."""
        pending = [task for task in self._tasks.values() if not task.done()]
        if pending:
            self._cancel_tasks()
        interruption = None
        while pending:
            try:
                await asyncio.wait(pending)
            except asyncio.CancelledError as error:
                interruption = error
            pending = [task for task in pending if not task.done()]
        # Undo the reference cycles, so that memory is freed without the garbage collector.
        self._tasks, self.processes = {}, []
        if interruption is not None:
            raise interruption
