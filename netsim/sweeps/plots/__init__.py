"""From rows to a figure: `summary` makes curves of them, and `drawing` draws those."""

from netsim.sweeps.plots.drawing import draw, figure, require_matplotlib, signed
from netsim.sweeps.plots.summary import Curve, Estimate, Summary, summarize, wilson

__all__ = [
    "Curve",
    "Estimate",
    "Summary",
    "draw",
    "figure",
    "require_matplotlib",
    "signed",
    "summarize",
    "wilson",
]
