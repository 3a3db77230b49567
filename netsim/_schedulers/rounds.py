"""The round barrier: all nodes run, and when each of them waits the next round begins.

The barrier jumps to the next round in which anything is due, and wakes only the nodes whose
wait is over. A run's time therefore follows its activity, and not n × rounds.

Invariant: a round opens in a fixed order. Crashes strike, messages arrive and are read, deadlines
pass, and only then is room looked for, so a message that is read on arrival frees its place.
"""

import asyncio
import warnings

from netsim._engine import diagnosis
from netsim._engine.deadlocks import deadlock
from netsim._engine.network import Network
from netsim._model.errors import SimulationWarning
from netsim._model.metrics import Progress
from netsim._schedulers.round_links import RoundLinks

MOST_SILENT_ROUNDS = 1024  # Rounds in which nobody wakes must not starve the event loop.


class RoundBarrier:
    def __init__(self, links: RoundLinks) -> None:
        self._links = links
        self._crashes = {} if links.adversary is None else links.adversary.crashes
        self._active_rounds = 0
        self._warned = False

    def prepare(self, network: Network) -> None:
        self._crash(network)
        network.close_leaving()

    async def run(self, network: Network) -> None:
        hosts, links = network.hosts, self._links
        await hosts.resume()
        while not network.is_over():
            now, following = network.round, self._following_round(network)
            self._check_limit(network, following)
            if links.falling_behind is not None and not self._warned:
                self._warned = True
                text = diagnosis.falling_behind(network, *links.falling_behind)
                warnings.warn(text, SimulationWarning, stacklevel=1)
            network.costs.charge_rounds(now, following)
            phase = network.costs.current.name
            if network.observer is not None:
                await network.observer.barrier(now, following, phase)
            if network.settings.progress is not None:
                messages = network.costs.totals()[0]
                network.settings.progress(Progress(following, messages, phase, network.live))

            network.round = following
            links.free_room()
            if self._crashes and self._crash(network):
                await asyncio.sleep(0)  # The crashed nodes leave their waits and their phases.
            network.close_leaving()
            links.deliver(following)
            network.timers.expire(following)
            if network.blocked:
                network.serve_blocked()
            if hosts.woken or not self._active_rounds % MOST_SILENT_ROUNDS:
                await hosts.resume()

    def _following_round(self, network: Network) -> int:
        """Return the next round in which anything happens."""
        if network.blocked and (self._links.read_from or network.leaving):
            return network.round + 1  # Places come free, which a node may be waiting for.
        due = [self._links.next_arrival(), network.timers.earliest()]
        for when, nodes in self._crashes.items():
            if any(network.processes[node].host.live for node in nodes):
                due.append(when)
        following = min([when for when in due if when is not None], default=None)
        if following is None:
            network.close_leaving()
            raise deadlock(network)
        return following

    def _check_limit(self, network: Network, following: int) -> None:
        self._active_rounds += 1
        limit = network.settings.max_rounds
        if limit is None:
            if self._active_rounds > (default := 100_000 + 20 * network.topology.n):
                raise diagnosis.round_limit(network, default, own=False)
        elif following > limit:
            raise diagnosis.round_limit(network, limit, own=True)

    def _crash(self, network: Network) -> bool:
        """Crash the nodes whose time has come, and tell whether there were any."""
        nodes = sorted(self._crashes.pop(network.round, ()))
        for node in nodes:
            network.crash(node)
        return bool(nodes)
