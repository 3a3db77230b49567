"""Adjacency matrices as tables: with labels along the top, down the side, both or neither.

A cell that is empty, 0, infinite or a mark of a missing value is no edge. In a two-mode matrix
(`biadjacency`) the rows are one kind of node and the columns another.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, quote, unexpected
from graphs._base.fields import NUMBER
from graphs._base.labels import two_sides, typed
from graphs.formats.table.names import surely_names_ends
from graphs.formats.table.reader import Fit, Reading
from graphs.formats.table.rows import FEW, SPACES, Table, trimmed
from graphs.formats.table.weights import Weights, is_missing, looks_numeric

_HUGE = 1e300
"""Stands for what is too large for a float, until the weights are read and it is refused."""
_MARKS = {"x": 1, "true": 1, "yes": 1, "false": 0, "no": 0, ".": 0, "inf": 0, "infinity": 0, "∞": 0}


class _Values(dict[str, float]):
    """The value of each cell's text, or NaN if it has none. A matrix holds few distinct texts."""

    def __missing__(self, text: str) -> float:
        if looks_numeric(text):
            value = max(-_HUGE, min(float(text.replace(",", ".")), _HUGE))
        else:
            value = 0 if is_missing(text) else _MARKS.get(text.lower(), math.nan)
        self[text] = value
        return value


@dataclass
class _Grid:
    """A table's cells, parted into labels and values in one of the four ways."""

    table: Table
    top: list[str] | None
    side: list[str] | None
    cells: list[list[str]]
    lines: list[int]
    width: int

    @cached_property
    def values(self) -> NDArray[np.float64]:
        values, known = np.zeros((len(self.cells), self.width)), _Values()
        for at, row in enumerate(self.cells):
            values[at, : len(row)] = list(map(known.__getitem__, row))
        return values[:, self.order]

    @cached_property
    def order(self) -> list[int]:
        """Where each node's column is: the columns may be in another order than the rows."""
        place = {name: at for at, name in enumerate(self.top or [])}
        return (
            [place[name] for name in self.side or []] if self.named_alike else [*range(self.width)]
        )

    @cached_property
    def named_alike(self) -> bool:
        return bool(self.top and self.side) and sorted(self.top or []) == sorted(self.side or [])

    @property
    def square(self) -> bool:
        return len(self.cells) == self.width

    @property
    def symmetric(self) -> bool:
        return self.square and bool((self.values == self.values.T).all())

    def fit(self) -> Fit | None:
        """Return how well this is the matrix of a graph with one kind of node."""
        if not self.square or np.isnan(self.values).any():
            return None
        # With a number in the corner, `1 2 3`, `2 3 4` and `3 4 5` would be named alike too.
        if self.named_alike and not NUMBER.fullmatch(self.table.head[0][1][0]):
            return Fit.CLEAR if self.width > 1 else None
        if self.width < 3:
            return None
        diagonal = {*self.values.diagonal()}
        binary = bool(np.isin(self.values, (0, 1)).all())
        if self.symmetric and (diagonal in ({0}, {1}) or binary or self.width >= FEW):
            return Fit.CLEAR
        if self.named_alike and (binary or diagonal == {0} or self.width >= FEW):
            return Fit.CLEAR
        if diagonal == {0}:
            # Unlike labels along the two sides may be two kinds of node. `V1` is no label at all.
            two_modes = self.top and self.side and not _akin(self.top, self.side)
            return Fit.POSSIBLE if two_modes or not (binary or self.width > 3) else Fit.CLEAR
        fractions = bool((self.values[:, 0] % 1).any()) and not self.side
        return Fit.POSSIBLE if binary or fractions or self.width > FEW else None


def _akin(top: list[str], side: list[str]) -> bool:
    """Return whether both name the same nodes, though a program mangled or numbered one."""
    bare = [[re.sub(r"^X(?=\d)|\W", "", name).lower() for name in names] for names in (top, side)]
    return bare[0] == bare[1] or _numbered(top) or _numbered(side)


def _numbered(names: list[str]) -> bool:
    return bool(re.fullmatch(r"[VX]?[01]|\[,?1,?\]", names[0]))


def readings(table: Table, under_header: Table) -> Iterator[Reading]:
    """Offer the table as a matrix, if it looks like one or the user says that it is."""
    asked = table.options.format if table.options.format in ("matrix", "biadjacency") else None
    two_mode = _is_mostly_zeros(table) and not surely_names_ends(under_header.header or [])
    widest = max((len(fields) for _, fields, _ in table.head), default=0)
    # A long and narrow table is not square, which spares a list of edges a second pass.
    narrow = widest < 3 or widest + 2 < len(table.head)
    if narrow and not (asked or two_mode):
        return
    grids = list(_grids(table))
    fits = [(grid, fit) for grid in grids if (fit := grid.fit())]
    clear = [(grid, fit) for grid, fit in fits if fit is Fit.CLEAR]
    # Inside a bare matrix there is a smaller one, but its first row makes no labels.
    labelled = [(grid, fit) for grid, fit in clear if grid.named_alike]
    if labelled and not NUMBER.fullmatch(table.head[0][1][0]):
        clear = labelled
    elif labelled and len(clear) > 1 and not _consecutive(labelled[0][0].side or []):
        clear = clear[:1]
    if asked != "biadjacency":
        for grid, fit in clear or fits:
            header = f" --{'no-' * (not grid.top)}header" * (len(clear or fits) > 1)
            what = "an adjacency matrix" + " with labels" * bool(header and grid.top)
            yield Reading("matrix", what, f"--format matrix{header}", fit, partial(_read, grid))
    likeliest = next((grid for grid in grids if not np.isnan(grid.values).any()), None)
    if asked == "matrix":
        square = next((grid for grid in grids if grid.square), None)
        yield Reading("matrix", "", "", Fit.CLEAR, partial(_read, square or _bare(table, grids)))
    elif asked or (likeliest and not clear and (two_mode or fits)):
        read = partial(_read, likeliest or _bare(table, grids), two_mode=True)
        what = "a matrix between two kinds of node"
        yield Reading("biadjacency", what, "--format biadjacency", Fit.POSSIBLE, read)
    elif two_mode and not fits:
        what = "a matrix with a row or a column that does not belong"
        yield Reading("matrix", what, "take out totals, units and remarks", Fit.POSSIBLE, None)


def _consecutive(names: list[str]) -> bool:
    return names == [str(number) for number in range(1, len(names) + 1)]


def _bare(table: Table, grids: list[_Grid]) -> _Grid:
    """Return the way of parting the table that has the most numbers, to complain about."""
    if not grids:
        raise ReadError("expected a matrix, whose rows are all of one length", table.line)
    return min(grids, key=lambda grid: int(np.isnan(grid.values).sum()))


def _is_mostly_zeros(table: Table) -> bool:
    """Return whether the table is a block of numbers with too many 0s to be a list of edges."""
    rows, known = [fields for _, fields, _ in table.head[1:]], _Values()
    for first in (0, 1):  # Nearly all of a long list of edges would be between nodes 0 and 1.
        bits = [
            row for row in rows if row[3:] and {known[c] for c in row[first : first + 2]} <= {0, 1}
        ]
        if len(bits) > max(3, 0.7 * len(rows)):
            return True
    if len(rows) < 2 or len({*map(len, rows)}) > 1 or len(rows[0]) < 3:
        return False
    block = [known[cell] for row in rows for cell in row[1:]]
    if any(map(math.isnan, block)):
        return False
    firsts, seconds = ([row[at] for row in rows] for at in (0, 1))
    binary = {*block} <= {0, 1}
    if binary and {known[cell] for cell in firsts} <= {0, 1}:
        return True
    if len({*seconds}) == 1 and len(rows[0]) == 3:  # A star with weights.
        return False
    if binary and len({*firsts}) == len(rows) > 2:
        return True
    sparse = 4 * block.count(0) >= len(block) and 0 in map(known.get, seconds)
    if not any(map(looks_numeric, firsts)):  # Labels down the side.
        return len({*firsts}) == len(rows) and (sparse or not table.head[0][1][0])
    # As edges, such rows would be loops and repeats on node 0.
    edges = {pair for pair in zip(firsts, seconds, strict=True) if pair[0] != pair[1]}
    wasted = 1 - len(edges) / len(rows)
    zeros = sum(known[cell] == 0 for cell in seconds) / len(rows)
    return sparse and zeros >= 0.25 and (wasted >= 0.25 or len(rows[0]) > FEW)


def _grids(table: Table) -> Iterator[_Grid]:
    """Yield each way of parting labels from values that the table allows, the likeliest first."""
    rows = [(line, fields) for line, fields, marked in table.rows() if not marked]
    stated = table.options.header
    for has_top, has_side in product((False, True), repeat=2):
        if len(rows) <= has_top or stated not in (None, has_top):
            continue
        body = rows[has_top:]
        side = [fields[0] for _, fields in body] if has_side else None
        cells = [fields[has_side:] for _, fields in body]
        filled = max(len(trimmed(row)) for row in cells)
        top = trimmed(rows[0][1]) if has_top else None
        if top is not None and has_side:
            # The corner has a name, is empty, or is left out as R and aligned text do.
            cornered = not top[:1] or not top[0] or len(rows[0][1]) > max(map(len, cells))
            cornered = cornered or (len(top) == len(cells) + 1 and filled < len(top))
            top = top[1:] if cornered and sorted(top) != sorted(side or []) else top
        width = len(top) if top is not None else max(filled, min(len(cells), max(map(len, cells))))
        lengths = [len(row) for row in cells]
        triangle = lengths in ([*range(width)], [*range(1, width + 1)])
        # Between spaces there are no empty cells, so a short row could have lost any of them.
        padded = table.delimiter != SPACES and (min(lengths) >= width or not rows[0][1][0])
        ragged = {*lengths} != {width} and not (triangle or padded)
        distinct = all(all(names) and len({*names}) == len(names) for names in (top, side) if names)
        small = width * len(cells) <= 8 * len(table.text)
        if distinct and small and filled <= width and width and not ragged:
            lines = [line for line, _ in body]
            yield _Grid(table, top, side, [row[:width] for row in cells], lines, width)


def _read(grid: _Grid, draft: Draft, *, two_mode: bool = False) -> None:
    values, weight = grid.values, grid.table.options.weight
    if weight not in (None, "none", "weight", "value"):
        raise ReadError(f"--weight must be value or none for a matrix, not {quote(weight)}")
    for row, column in np.argwhere(np.isnan(values))[:1]:
        raise unexpected("a number", grid.cells[row][grid.order[column]], grid.lines[row])
    height = len(values)
    if two_mode:
        labels: list[str] = [*(grid.side or []), *(grid.top or [])]
        if not (grid.side and grid.top) or len({*labels}) < len(labels):
            labels = two_sides(grid.side or height, grid.top or grid.width, draft.warn)
        way, shift = Way.BOTH, height
    elif not grid.square:
        raise ReadError(
            f"expected a square matrix, found {height:,} rows of {grid.width:,}. If the rows and "
            "the columns are two kinds of node, pass --format biadjacency",
            grid.lines[-1],
        )
    else:
        named = [names for names in (grid.side, grid.top) if names]
        labels = min(named, key=_numbered) if named else list(map(str, range(height)))
        way, shift = Way.BOTH if grid.symmetric else Way.ONE, 0
    draft.labels = typed(labels, draft.warn)
    present = np.triu(values != 0) if grid.symmetric and not two_mode else values != 0
    rows, columns = np.nonzero(present)
    draft.extend(rows, columns + shift, way)
    if weight != "none" and (weight or (values[present] != 1).any()):
        weights = Weights()
        for place, (row, column) in enumerate(zip(rows.tolist(), columns.tolist(), strict=True)):
            text = grid.cells[row][grid.order[column]]
            value = weights.read(text, grid.lines[row]) if looks_numeric(text) else 1
            draft.weights[place] = value or 0
        weights.check(draft.warn)
