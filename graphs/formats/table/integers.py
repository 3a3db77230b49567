"""The quick way through the commonest large file: two plain integers a line, then numbers."""

import re

import numpy as np

from graphs._base.draft import Draft, Integers, Way
from graphs._base.fields import Weight
from graphs._base.text import blocks
from graphs.formats.table.rows import SPACES, Table

_INTEGER = "(?:[1-9][0-9]{0,17}+|0)"
_NUMBER = r"-?[0-9]{1,18}(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?"


def read_integer_rows(table: Table, width: int, column: int | None, way: Way, draft: Draft) -> bool:
    """Read the table, whose weights are in `column`, or return False having read nothing."""
    text, delimiter = table.text, table.delimiter
    if not table.head or delimiter not in " \t,;|" or not 2 <= width < 9:
        return False
    start = table.start_of(table.head[0][0])
    gap = {SPACES: "[ \t]+", "\t": "(?:\t| +)"}.get(delimiter, re.escape(delimiter))
    row = gap.join([_INTEGER, _INTEGER, *[_NUMBER] * (width - 2)])
    rows = re.compile(f"(?: *+{row} *+\n++)+")
    parts, size = [], 0
    weights: list[Weight] = []
    for block in blocks(text, start):
        if not rows.fullmatch(block.strip("\n") + "\n"):
            return False
        spaced = block.replace(delimiter, " ")
        if width > 2:
            words = spaced.split()
            if column is not None and column < width:
                weights += [
                    int(w) if w.lstrip("-").isdigit() else float(w) for w in words[column::width]
                ]
            for rest in range(width, 2, -1):
                del words[2::rest]
            spaced = " ".join(words)
        parts.append(np.fromstring(spaced, np.int64, sep=" "))
        size += len(parts[-1]) // 2
        if size > draft.limits.of("edges"):
            raise draft.limits.passed("edges")
    labels, places = _renumber(np.concatenate(parts))
    draft.labels = labels.tolist()
    draft.extend(places[::2], places[1::2], way)
    draft.weights = dict(enumerate(weights))
    return True


def _renumber(ends: Integers) -> tuple[Integers, Integers]:
    """Return the distinct labels, and the place of each end among them."""
    if ends.max() >= 4 * len(ends):
        return np.unique(ends, return_inverse=True)
    used = np.zeros(ends.max() + 1, bool)  # Dense labels need no sorting.
    used[ends] = True
    return np.flatnonzero(used), (np.cumsum(used) - 1)[ends]
