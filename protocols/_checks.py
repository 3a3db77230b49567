"""Checks of the user's arguments that several entry points share."""

import difflib
import math
from collections.abc import Iterable, Sequence
from numbers import Real

import netsim
from netsim import Model, Node, OptionError

_NO_ROUND_LIMIT = 10**15


def is_number(value: object) -> bool:
    """Tell whether `value` is a real number. True and False are not."""
    return isinstance(value, Real) and not isinstance(value, bool)


def is_finite(value: object) -> bool:
    return isinstance(value, Real) and is_number(value) and math.isfinite(value)


def did_you_mean(typed: object, known: Iterable[str]) -> str:
    """Return a question that names the closest of `known`, or "" if none is close."""
    close = difflib.get_close_matches(str(typed), [*map(str, known)], 1, 0.7)
    return f"did you mean {close[0]!r}?" if close else ""


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Refuse a value of the option `name` that is none of `choices`."""
    if value not in choices:
        refusal = f"{name} must be one of {', '.join(choices)}, not {value!r}"
        hint = did_you_mean(value, choices)
        raise OptionError(f"{refusal}: {hint}" if hint else refusal)


def check_names(node: Node, *, dense: bool = False) -> None:
    """Refuse ports, ids that fit in no array and, if `dense`, any but 0..n-1.

    `netsim.needs` says so before a run, but cannot see a program that is a step of another.
    Each node checks only its own id, which is enough: one that objects ends the run.
    """
    if node.ports:
        raise OptionError("this algorithm needs its neighbours' ids, so it cannot run with ports")
    if dense and not 0 <= node.id < node.n:
        raise OptionError(f"this algorithm needs the ids 0..n-1, and a node has the id {node.id}")
    if abs(node.id) >= 2**63:
        raise OptionError(f"this algorithm keeps ids in 64-bit integers, and {node.id} is too long")


def whole_run_options(options: netsim.Options, *, all_to_all: bool) -> netsim.Options:
    """Refuse the options under which the answer would be wrong, and fill in the defaults."""
    options = options.copy()
    if options.get("stop_when") is not None:
        raise OptionError("stop_when would end the run with part of the answer: leave it out")
    if all_to_all and options.setdefault("model", Model.CONGESTED_CLIQUE) != Model.CONGESTED_CLIQUE:
        raise OptionError(
            f"this algorithm needs the congested-clique model, not {options['model']}"
        )
    if options.get("model") == Model.DIRECTED_BROADCAST:
        raise OptionError("this algorithm needs two-way links, which directed-broadcast lacks")
    if options.get("max_rounds") is None and not options.get("faults"):
        # Without faults these algorithms always end, and narrow links can rightly take long.
        options["max_rounds"] = _NO_ROUND_LIMIT
    return options
