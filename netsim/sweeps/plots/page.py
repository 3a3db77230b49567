"""The figure that plots are drawn on. Importing this module imports matplotlib."""

import io
from typing import Any

import matplotlib
from matplotlib.figure import Figure

STYLE: Any = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "savefig.bbox": "tight",  # The legend lies below the panel.
    "savefig.dpi": 200,
    "svg.fonttype": "none",
    "svg.hashsalt": "netsim",
    "text.parse_math": False,
    "text.usetex": False,
}


class Page(Figure):
    """Keeps its style wherever it is saved, and shows itself in a notebook without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(STYLE):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=120)
        return content.getvalue()
