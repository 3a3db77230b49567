"""The ways in which a run can name its nodes and size its messages."""

from random import Random


def odd_ids(graph, seed, bits=70):
    """Ids that trip up careless code: negative, 0, 1 (which equals True), n, and very long."""
    n, rng = len(graph), Random(seed)
    pool = {*range(-2, n + 2), *(rng.getrandbits(bits) - 2 ** (bits - 1) for _ in range(n))}
    return dict(zip(graph, rng.sample(sorted(pool), n), strict=True))


NAMINGS = {
    "reversed": lambda graph, seed: {"ids": "reversed"},
    "shuffled": lambda graph, seed: {"ids": "shuffled"},
    "sparse": lambda graph, seed: {"ids": "sparse"},
    "odd": lambda graph, seed: {"ids": odd_ids(graph, seed)},
    "ports": lambda graph, seed: {"ports": True},
    "odd ports": lambda graph, seed: {"ids": odd_ids(graph, seed), "ports": True},
    "prefix": lambda graph, seed: {"bit_rule": "prefix"},
    "all": lambda graph, seed: {"ids": "sparse", "ports": True, "bit_rule": "prefix"},
}
"""Each gives the options for a run on a graph."""


def neighbor(result, label, name):
    """Return the label of the neighbour that the node `label` calls `name`."""
    return result.labels[name] if result.ports is None else result.ports[label][name]
