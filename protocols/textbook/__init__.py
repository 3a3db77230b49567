"""Textbook algorithms, as node programs: `netsim.run(graph, textbook.mis)`.

They name other nodes by id, which `result.labels` turns into labels. Any ids will do, and with
`ports=True` they name a neighbour by its port. Each ends by messages and reads all that it is
sent, so it can be a step of a larger protocol, at any bandwidth and queue size. They tolerate
delays, but not lost messages or crashes.
"""

from protocols._exports import publish as _publish
from protocols.textbook.boruvka import mst
from protocols.textbook.entry import simulate
from protocols.textbook.paths import Route, bfs, shortest_paths
from protocols.textbook.symmetry import coloring, leader, mis

__all__ = ["Route", "bfs", "coloring", "leader", "mis", "mst", "shortest_paths", "simulate"]

_publish(__name__)
