"""Finds K_s in the Behrend graph BK(s, p) by guessing its layers (§8).

Marker (i, j) is the j-th node guessed to lie in layer i. A node takes colour j if it is adjacent
to the j-th marker of every layer but j. A cycle through the colours is then a clique.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from netsim import Node, OptionError
from protocols.testers.clock import Clock
from protocols.testers.color_coding import colored_bfs, cycle_steps
from protocols.testers.plan import Copy, DetectionPlan, Method
from protocols.testers.sizes import Sizes


async def behrend_trial(node: Node, clock: Clock, plan: DetectionPlan) -> Copy | None:
    """One attempt. An assisted node's input is its marks, as a bit mask, or its layer."""
    color = node.input
    if plan.method is not Method.GIVEN_LAYERS:
        marks = node.input if plan.method is Method.GIVEN_MARKERS else _draw_marks(node, plan.size)
        with node.phase("markers"):
            heard = await clock.step(marks or None)
        color = _safe_color(heard.values(), plan.size)
    with node.phase("color-coded BFS"):
        return await colored_bfs(node, clock, color, plan.size, clique=True)


def behrend_steps(plan: DetectionPlan, sizes: Sizes) -> list[int]:
    """Return the steps of a trial, in bits."""
    marking = [] if plan.method is Method.GIVEN_LAYERS else [sizes.mask(plan.size**2)]
    return marking + cycle_steps(plan, sizes)


def unassisted_trials(size: int, confidence: float) -> int:
    """Return the trials until all s² markers are right: each is with probability 1/(es)."""
    return math.ceil(Decimal(-math.log1p(-confidence)) * Decimal(math.e * size) ** size**2)


def marker_inputs(markers: Sequence[Hashable], size: int) -> dict[Any, int]:
    """Return each marker's bit mask, from s² labels layer by layer, or from one per layer."""
    if not isinstance(markers, list | tuple | range) or len(markers) not in (size, size**2):
        raise OptionError(
            f"markers must list {size} nodes, one per layer, or {size**2}, layer by layer"
        )
    inputs: dict[Any, int] = {}
    for layer in range(size):
        for guess in range(size):
            label = markers[layer if len(markers) == size else layer * size + guess]
            inputs[label] = inputs.get(label, 0) | 1 << (guess * size + layer)
    return inputs


def layer_inputs(layers: Mapping[Any, int], size: int) -> dict[Any, int]:
    """Return each node's layer, having checked that it is one."""
    if not isinstance(layers, Mapping):
        raise OptionError(f"layers must map labels to layers, not be a {type(layers).__name__}")
    for label, layer in layers.items():
        if layer not in range(size):
            raise OptionError(f"node {label!r} is in layer {layer!r}: layers are 0 to {size - 1}")
    return {label: int(layer) for label, layer in layers.items()}


def _draw_marks(node: Node, size: int) -> int:
    draw, rate = node.rng.random, 1 / node.n
    return sum(1 << mark for mark in range(size**2) if draw() < rate)


def _safe_color(masks: Iterable[int], size: int) -> int | None:
    """Return the least j for which this node is j-safe."""
    adjacent, every_layer = 0, (1 << size) - 1
    for mask in masks:
        adjacent |= mask
    for guess in range(size) if adjacent else ():
        if (adjacent >> guess * size) & every_layer == every_layer ^ (1 << guess):
            return guess
    return None
