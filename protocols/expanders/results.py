"""What a decomposition returns."""

from dataclasses import dataclass
from typing import Any

import netsim


@dataclass(frozen=True, slots=True, kw_only=True)
class Decomposition:
    """A partition of the nodes into connected clusters.

    If `metrics.faulty`, it is unchecked, and nodes that crashed are in no cluster.
    """

    clusters: tuple[tuple[Any, ...], ...]
    """Each cluster's labels in sorted order, the largest cluster first. A node can be alone."""
    inside_edges: tuple[int, ...]
    """The number of edges within each cluster."""
    boundary_edges: tuple[int, ...]
    """The number of edges that leave each cluster."""
    metrics: netsim.Metrics
    seed: int

    @property
    def cut_edges(self) -> int:
        """The number of edges between clusters."""
        return sum(self.boundary_edges) // 2
