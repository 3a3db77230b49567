"""Bounds on a cluster's conductance, computed centrally: a check on a run, and no part of one.

As in the decomposition, a node's volume is its degree in the whole graph. With L the cluster's
Laplacian and D those degrees, let λ be the second eigenvalue of D^(-1/2) L D^(-1/2). Cheeger's
inequality puts the conductance between λ/2 and √(2λ), and sweeping along λ's eigenvector finds
a real cut that is no worse than the second.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

_BASIS = 120
"""Vectors that Lanczos's method keeps. It is exact for a cluster with no more nodes than this."""
_RESTARTS = 40
_TOLERANCE = 1e-9


class Bounds(NamedTuple):
    lower: float
    upper: float
    """The conductance of a cut that exists."""


def conductance_bounds(graph: "nx.Graph[Any]", cluster: Sequence[Any]) -> Bounds | None:
    """Return bounds for a connected cluster, or None for a single node, which has no cut."""
    size = len(cluster)
    if size < 2:
        return None
    links = graph.to_undirected(as_view=True).adj
    place = {label: at for at, label in enumerate(cluster)}
    degrees = np.array([len(links[v]) - (v in links[v]) for v in cluster], np.float64)
    pairs = [(place[v], place[u]) for v in cluster for u in links[v] if u != v and u in place]
    tails, heads = np.array(pairs, np.int64).reshape(-1, 2).T
    roots = np.sqrt(degrees)

    def laplacian(vector: Vector) -> Vector:
        values = vector / roots
        return np.bincount(tails, values[tails] - values[heads], size) / roots

    eigenvalue, vector = _second_eigenpair(laplacian, roots / np.linalg.norm(roots))
    order = np.argsort(vector / roots, kind="stable")
    rank = order.argsort()
    # An edge enters the cut with its first end, and leaves it with the second.
    crossing = np.bincount(rank[tails], np.sign(rank[heads] - rank[tails]), size).cumsum()[:-1]
    volumes = degrees[order].cumsum()[:-1]
    upper = float((crossing / np.minimum(volumes, degrees.sum() - volumes)).min())
    return Bounds(min(max(0.0, eigenvalue / 2), upper), upper)


def _second_eigenpair(matrix: Callable[[Vector], Vector], first: Vector) -> tuple[float, Vector]:
    """Return the least eigenvalue across `first`, less its possible error, and its vector."""
    vector = np.random.default_rng(0).standard_normal(len(first))
    for _ in range(_RESTARTS):
        basis = np.zeros((min(len(first), _BASIS), len(first)))
        basis[0], images = first, []
        for row in range(1, len(basis)):
            for _ in range(2):  # Once leaves rounding errors that grow.
                vector = vector - basis[:row].T @ (basis[:row] @ vector)
            if np.linalg.norm(vector) < _TOLERANCE:
                break
            basis[row] = vector / np.linalg.norm(vector)
            images.append(vector := matrix(basis[row]))
        spanned = basis[1 : len(images) + 1]
        values, vectors = np.linalg.eigh(spanned @ np.array(images).T)
        vector = vectors[:, 0] @ spanned
        error = float(np.linalg.norm(matrix(vector) - values[0] * vector))
        if error < _TOLERANCE:
            break
    return float(values[0]) - error, vector
