"""Which edge weights the weighted algorithms accept."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from netsim import Node, OptionError


def plain_weight(weight: object, edge: str, *, signed: bool) -> float:
    """Return `weight` as a Python int or float, or raise an OptionError that names `edge`."""
    number = weight.item() if isinstance(weight, np.generic) else weight
    if not (isinstance(number, int) or (isinstance(number, float) and math.isfinite(number))):
        raise OptionError(f"{edge} has weight {weight!r}: weights must be finite ints or floats")
    if number < 0 and not signed:
        raise OptionError(
            f"{edge} has weight {number}: shortest paths need weights of 0 or more, since a "
            "path could cross a negative edge again and again"
        )
    return number


def checked_weights(node: Node, weights: Mapping[int, Any], *, signed: bool) -> dict[int, float]:
    """Return the weights of some of this node's edges, as `plain_weight` gives them."""
    checked = dict(weights)
    for v, weight in checked.items():
        if type(weight) is not int or weight < 0:  # Most need no closer look.
            ends = (
                f"at port {v} of id {node.id}" if node.ports else f"between ids {node.id} and {v}"
            )
            checked[v] = plain_weight(weight, f"the edge {ends}", signed=signed)
    return checked
