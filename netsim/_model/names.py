"""The ids that nodes get, and what a program may demand of them.

Ids are drawn from the seed with a generator of their own, so they leave `node.rng` alone.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from random import Random
from typing import Any, TypeVar

from netsim._model.checks import whole_number
from netsim._model.errors import OptionError
from netsim._model.hints import closest

P = TypeVar("P", bound=Callable[..., Any])

KINDS = ("ordered", "reversed", "shuffled", "sparse", "anonymous")
CUSTOM = "custom"  # What reports call a mapping.


def kind_of(ids: object) -> str:
    """Check the `ids` option, and return its name."""
    if isinstance(ids, Mapping):
        return CUSTOM
    if not isinstance(ids, str) or ids not in KINDS:
        close = closest(ids, KINDS) if isinstance(ids, str) else None
        raise OptionError(
            f"ids must be one of {', '.join(KINDS)}, or map labels to ids, not {ids!r}"
            + (f": did you mean {close!r}?" if close else "")
        )
    return str(ids)


def draw_ids(labels: Sequence[Any], ids: object, seed: int) -> Sequence[int]:
    """Return the id of each of the sorted `labels`. Anonymous nodes have theirs, unseen."""
    kind, n = kind_of(ids), len(labels)
    if isinstance(ids, Mapping):
        return _given_ids(labels, ids)
    if kind == "reversed":
        return range(n - 1, -1, -1)
    if kind == "shuffled":
        return Random(f"ids/{seed}").sample(range(n), n)
    if kind == "sparse":
        rng = Random(f"ids/{seed}")
        drawn: dict[int, None] = {}
        while len(drawn) < n:
            drawn[rng.randrange(n**3)] = None
        return list(drawn)
    return range(n)


def _given_ids(labels: Sequence[Any], ids: Mapping[Any, Any]) -> list[int]:
    owners: dict[int, Any] = {}
    for label in labels:
        if label not in ids:
            raise OptionError(f"ids gives node {label!r} no id")
        number = whole_number(f"the id of node {label!r}", ids[label])
        if number in owners:
            raise OptionError(f"ids gives both {owners[number]!r} and {label!r} the id {number}")
        owners[number] = label
    if len(ids) > len(labels):
        known = set(labels)
        stranger = next(label for label in ids if label not in known)
        raise OptionError(f"ids names node {stranger!r}, which is not in the graph")
    return list(owners)


_NEEDS = {
    "ids": 'nodes that have ids, so it cannot run with ids="anonymous"',
    "dense ids": 'the ids 0..n-1, as with ids="ordered", "reversed" or "shuffled"',
    "neighbor ids": "each node to know its neighbours' ids, so it cannot run with ports",
}


def needs(*what: str, because: str) -> Callable[[P], P]:
    """Mark a node program, so that a run in which it would go wrong is refused before it starts.

    `what` is any of "ids" (nodes are not anonymous), "dense ids" (they are 0..n-1) and
    "neighbor ids" (no ports). `because` completes the OptionError's sentence.

        @netsim.needs("dense ids", because="node 0 starts")
        async def program(node): ...
    """
    if not what or not set(what) <= _NEEDS.keys():
        raise OptionError(f"a program can need {', '.join(map(repr, _NEEDS))}, not {what!r}")

    def mark(program: P) -> P:
        marks = {**getattr(program, "netsim_needs", {}), **dict.fromkeys(what, because)}
        vars(program)["netsim_needs"] = marks
        return program

    return mark


def check_needs(program: Any, *, anonymous: bool, dense: bool, ports: bool) -> None:
    """Raise OptionError if the run lacks something that `needs` has marked the program with."""
    while isinstance(program, partial) and not hasattr(program, "netsim_needs"):
        program = program.func
    met = {"ids": not anonymous, "dense ids": dense and not anonymous, "neighbor ids": not ports}
    for need, because in getattr(program, "netsim_needs", {}).items():
        if not met[need]:
            name = getattr(program, "__name__", "this program")
            raise OptionError(f"{name} needs {_NEEDS[need]}: {because}")
