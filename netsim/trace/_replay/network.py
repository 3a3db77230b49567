"""A network in which one node runs, and a trace plays all the others.

The node uses the engine's own waits and queues. Only the far ends of its links are replaced.
"""

import asyncio
from collections.abc import Sequence
from typing import Any

from netsim._engine.links import Full, Lane, Links, Parcel, Port
from netsim._engine.network import Network
from netsim._engine.node import Node
from netsim._model.errors import SimulationError
from netsim._model.observer import Arrivals, Observer
from netsim._model.options import Settings
from netsim._model.topology import Topology
from netsim.trace._format.header import Header
from netsim.trace._replay.node_history import Channel, NodeHistory


class Neighborhood(Topology):
    """The graph as one node knows it: n, and its own edges."""

    def __init__(self, header: Header, me: int) -> None:
        import networkx as nx

        ids = header.ids
        graph: nx.Graph[int] = nx.DiGraph() if header.directed else nx.Graph()
        graph.add_nodes_from(range(len(ids)))
        self._weights: dict[int, Any] = {}
        for index, (one, other) in enumerate(header.edges):
            u, v = ids[one], ids[other]
            if me in (u, v):
                graph.add_edge(u, v)
                if v == me or not header.directed:
                    self._weights[u + v - me] = header.weights[index] if header.weights else 1
        super().__init__(graph, directed=header.directed)
        self.labels = header.labels

    def weights(self, node: int) -> dict[int, Any]:
        return dict(sorted(self._weights.items()))


class RecordedLinks(Links):
    """Links that have room just when the recorded ones had.

    Between two sends of one round no queue changes, so the round and the count of sends tell
    which of the recorded answers apply, however often the node or its debugger asks.
    """

    def __init__(self, history: NodeHistory, n: int, queue_size: int) -> None:
        super().__init__(n, queue_size, None, None)
        self._history = history
        self._sends = 0
        self._barrier_task = asyncio.current_task()

    def post(
        self, now: int, port: Port, lane: Lane, targets: Sequence[int], payload: Any, pieces: int
    ) -> Arrivals:
        full = self.full_link(now, port, lane, targets)
        if full is not None:
            raise Full(full)
        self._sends += 1
        return ((targets, now + pieces),)

    def full_link(self, now: int, port: Port, lane: Lane, targets: Sequence[int]) -> int | None:
        if asyncio.current_task() is self._barrier_task:  # It asks for a node that awaits room.
            return None if (now, lane.name, tuple(targets)) in self._history.room else targets[0]
        found = self._history.full.get((now, self._sends, lane.name), [])
        for to in found:
            if to in targets:
                found.remove(to)
                found.append(to)  # So that the next refusal names the next recorded queue.
                return to
        return None


def replay_network(header: Header, history: NodeHistory, me: int, observer: Observer) -> Network:
    """Build the network for node `me`. Run it in the task that called this."""
    topology = Neighborhood(header, me)
    settings = Settings(
        seed=header.seed,
        model=header.model,
        bandwidth=header.bandwidth,
        queue_size=header.queue_size,
        max_rounds=history.last_round,
        inputs={me: history.real(header.inputs.get(history.label), "its input")},
        faults=None,
        stop_when=None,
        on_emit=None,
        progress=None,
    )
    network = Network(topology, settings, observer)
    network.links = links = RecordedLinks(history, topology.n, header.queue_size)
    node = Node(network.processes[me], network.root)

    def lane(channel: Channel) -> Lane:
        try:
            return node.channel(*channel)._lane
        except SimulationError:
            raise history.refusal("the name of a channel is damaged") from None

    for when, sender, channel, payload in history.incoming:
        links.calendar.add(when, Parcel(sender, lane(channel), (me,), payload, 1, when, None))
    for when, _, _ in history.room:  # An empty parcel makes the barrier stop in that round.
        links.calendar.add(when, Parcel(me, network.root, (), None, 0, when, None))
    return network
