"""Decides whether an asyncio task other than a node's own may act for that node.

The rule is that the run must equal one without tasks. So the tasks that act for a node must
nest as calls do: a helper starts to act in the round in which it was made, no other task acts
until it is done, and nobody acts while the node waits on the network. A task that never touches
the node is none of our business.

A breach fails the whole run, since a task's own exception is easily swallowed.
"""

from __future__ import annotations

import asyncio
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from netsim._engine import diagnosis, hangs, stacks

if TYPE_CHECKING:
    from netsim._engine.host import Host
    from netsim._engine.network import Network
    from netsim._engine.process import Process


class Suspects:
    """What one run remembers of the tasks that it did not make."""

    def __init__(self) -> None:
        self.made_in: WeakKeyDictionary[asyncio.Future[Any], int] = WeakKeyDictionary()
        self._failed: dict[int, list[asyncio.Task[Any]]] = {}

    def dismiss(self, process: Process, helper: asyncio.Task[Any]) -> None:
        """A helper is done. If it raised, the node has until its return to look at that."""
        if _has_unseen_error(helper):
            self._failed.setdefault(process.index, []).append(helper)

    def check(self, process: Process) -> None:
        """Raise if one of the node's helpers failed, and nobody looked."""
        for helper in self._failed.pop(process.index, ()):
            if _has_unseen_error(helper):
                raise diagnosis.swallowed(process, helper.exception()) from helper.exception()


def _has_unseen_error(task: asyncio.Task[Any]) -> bool:
    # asyncio keeps this flag in order to log "Task exception was never retrieved".
    return bool(getattr(task, "_log_traceback", False))


def admit(host: Host) -> bool:
    """Let the running task act for the node, or fail the run. Return False if it has ended."""
    process, task = host.process, stacks.current_task()
    if not host.live:
        if host.returned and task is not host.task and not host.hosts.aborted:
            hangs.halt(host, diagnosis.second_task)  # What it sends now would be lost.
        hangs.note_ignored(host)
        return False
    if host.parked or (task is not host.task and hangs.is_node_task(task, host.hosts)):
        hangs.halt(host, diagnosis.second_task)
    if task is None:  # A thread or a callback, such as `asyncio.to_thread` runs.
        return True
    helpers = host.helpers or []
    while helpers and helpers[-1].done():
        host.hosts.suspects.dismiss(process, helpers.pop())
    if task is host.task:
        in_turn = not helpers
    elif task in helpers:
        in_turn = task is helpers[-1]
    else:
        now = process.network.round
        in_turn = host.hosts.suspects.made_in.get(task, now) == now
        helpers.append(task)
    host.helpers = helpers or None
    if not in_turn:
        hangs.halt(host, diagnosis.second_task)
    return True


class _TaskFactory:
    """Makes tasks as the loop did before, and tells each run on the loop of them."""

    def __init__(self, previous: Any) -> None:
        self.previous = previous
        self.networks: list[Network] = []

    def __call__(self, loop: asyncio.AbstractEventLoop, coroutine: Any, **options: Any) -> Any:
        if options.get("eager_start", False) is None:  # Some loops pass what Task does not take.
            del options["eager_start"]
        maker: Any = stacks.current_task()
        if any(hangs.is_node_task(maker, network.hosts) for network in self.networks):
            maker.get_coro().acting = False  # An eager task must not pass for the node's own.
        if self.previous is None:
            task = asyncio.Task(coroutine, loop=loop, **options)
        else:
            task = self.previous(loop, coroutine, **options)
        for network in self.networks:
            network.hosts.suspects.made_in[task] = network.round
        return task


def noting_new_tasks(network: Network) -> ExitStack:
    """Note the round in which each new task is made, until exit. Runs on a loop may overlap."""
    loop, previous = network.hosts.loop, network.hosts.loop.get_task_factory()
    factory = previous if isinstance(previous, _TaskFactory) else _TaskFactory(previous)
    loop.set_task_factory(factory)
    factory.networks.append(network)

    def leave() -> None:
        factory.networks.remove(network)
        if not factory.networks and loop.get_task_factory() is factory:
            loop.set_task_factory(factory.previous)

    undo = ExitStack()
    undo.callback(leave)
    return undo
