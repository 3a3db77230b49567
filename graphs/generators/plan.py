"""What a family of graphs is.

A family is a function whose parameters are those of its spec, each annotated `int`, `float`,
`bool` or `str`. Numbers arrive finite and not negative. It checks the rest with `require`, and
returns a `Plan` without doing any real work. The first line of its docstring is shown to users.
A random family takes `seed: int = 0`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx

from graphs._base.errors import GraphError


class Plan(NamedTuple):
    """A graph that is not built yet. Its size, which may be an estimate, is held to the limits."""

    nodes: float
    edges: float
    build: Callable[[], "nx.Graph[Any]"]


Family = Callable[..., Plan]


def require(condition: bool, problem: str) -> None:
    """Refuse the spec unless `condition` holds. The spec is put in front of `problem`."""
    if not condition:
        raise GraphError(problem)


def require_share(**values: float) -> None:
    """Refuse a probability or a fraction above 1."""
    for name, value in values.items():
        require(value <= 1, f"{name} must be between 0 and 1, not {value:g}")


def pairs(n: int) -> int:
    return n * (n - 1) // 2
