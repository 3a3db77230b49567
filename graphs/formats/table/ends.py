"""Weighs which two columns of a table hold the ends of its edges.

The ends of edges are drawn from one set of nodes, and seldom name the same node in one row. A
pair of columns earns points for looking so, and for each column that it passes over being a time,
an id, a layer or a relation. Columns 1 and 2 start ahead, as they are the ends of most tables.
tests/graphs/test_layouts.py holds the points to random graphs in each layout.
"""

import math
import re
from collections import Counter
from functools import cached_property
from itertools import pairwise, zip_longest

from graphs.formats.table import names
from graphs.formats.table.rows import FEW, Table
from graphs.formats.table.weights import looks_numeric

Pair = tuple[int, int]

CLEAR_LEAD = 4
"""By how many points other columns must lead, to be read with no option."""
SAFE_LEAD, LEAST_LEAD = 2.5, 1
"""Columns 1 and 2 are read with a warning if they lead by less than the first, and not at all
if by less than the second."""
_HEAD_START = 3
_WHOLE = re.compile(r"-?[0-9]{1,19}(?:\.0+)?|[0-9]\.[0-9]{6,}e\+[01][0-9]")
DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d.*|\d\d?[-/.]\w{1,3}[-/.]\d\d(\d\d)?( .*)?|\d\d?:\d\d.*")
_UNIX_TIME = re.compile(r"(?:[12][0-9]{9}(?:[0-9]{3}){0,3}|[89][0-9]{8})(?:\.[0-9]+)?")
_YEAR = re.compile(r"(?:1[89]|20)[0-9]{2}(?:\.0|[01][0-9][0-3][0-9])?")


class Column:
    """The cells of a column in a sample of the rows."""

    def __init__(self, cells: list[str]) -> None:
        self.cells = cells
        self.counts = Counter(filter(None, cells))

    @cached_property
    def kind(self) -> str:
        if not self.counts:
            return "blank"
        if all(map(_WHOLE.fullmatch, self.counts)) and all(float(c) % 1 == 0 for c in self.counts):
            return "integers"
        if all(map(looks_numeric, self.counts)):
            return "fractions"
        return "dates" if all(map(DATE.fullmatch, self.counts)) else "words"

    @cached_property
    def numbers(self) -> list[float]:
        return [float(cell) for cell in self.cells if cell] if self.kind == "integers" else []

    @property
    def distinct(self) -> bool:
        return len(self.counts) == len(self.cells)

    @property
    def times(self) -> bool:
        stamps = self.counts and all(map(_UNIX_TIME.fullmatch, self.counts))
        return bool(stamps) or self.kind == "dates"

    @property
    def years(self) -> bool:
        return len(self.cells) > 2 and bool(self.counts) and all(map(_YEAR.fullmatch, self.counts))

    @property
    def rising(self) -> bool:
        return (
            len(self.counts) > 1
            and self.kind == "integers"
            and self.numbers == sorted(self.numbers)
        )

    def likeness(self, other: "Column") -> float:
        """Return from 0 to 1 how much two columns seem to draw on one set of values."""
        ours, theirs = self.counts.keys(), other.counts.keys()
        shared = len(ours & theirs) / max(1, len(ours | theirs))
        if not (self.numbers and other.numbers):
            return math.pow(shared, 0.25)  # Words are not shared by chance, so a few say much.
        lows, highs = ([end(self.numbers), end(other.numbers)] for end in (min, max))
        return max(shared, (min(highs) - max(lows) + 1) / (max(highs) - min(lows) + 1))


def columns(rows: list[list[str]]) -> list[Column]:
    return [Column(list(cells)) for cells in zip_longest(*(r[:40] for r in rows), fillvalue="")]


def weigh(table: Table, found: list[Column]) -> dict[Pair, float]:
    """Return the points of each pair of columns that may be the ends, the best first."""
    header = list(map(names.plain, table.header or []))
    twins = names.twins(table.header or [])
    points: dict[Pair, float] = {}
    for pair in dict.fromkeys([(0, 1), (1, 2), (0, 2), (2, 3), *twins]):
        if pair[1] >= len(found) or (pair[0] == 0 and header[:1] == [""]):  # An index, unnamed.
            continue
        if pair != (0, 1) and found[pair[0]].times != found[pair[1]].times:
            continue
        points[pair] = _as_ends(found[pair[0]], found[pair[1]])
        if pair == (0, 1):
            points[pair] += _HEAD_START
        if pair in twins:
            points[pair] += 2 * CLEAR_LEAD
        else:
            passed = (at for at in range(pair[1]) if at != pair[0])
            points[pair] += min((_as_other(table, found, at, pair) for at in passed), default=0)
        if pair == (1, 2) and len(found) == 4 and not (found[3].times or found[3].years):
            points[pair] += 1.5  # With a weight after them, every column has its part.
        points[pair] += CLEAR_LEAD * _are_roles(header, pair)
        for name in (header[at] for at in pair if at < len(header)):
            other = names.ROW_NUMBER.fullmatch(name) or names.NO_WEIGHT.fullmatch(name)
            points[pair] -= CLEAR_LEAD * bool(other or name in names.WEIGHTS)
    return dict(sorted(points.items(), key=lambda item: -item[1]))


def is_evident(header: list[str], found: list[Column], pair: Pair) -> bool:
    """Return whether two columns look like ends in themselves, and not just better than others."""
    left, right = found[pair[0]], found[pair[1]]
    alike = left.likeness(right) > 0.3 or _are_roles(list(map(names.plain, header)), pair)
    return alike and len(left.cells) >= FEW


def may_start_with_key(found: list[Column]) -> bool:
    """Return whether rows that read well as `u v weight` could as well be `key u v`.

    The key is a time, an id or a layer. Small ones can give the very rows of a weighted graph, so
    points cannot settle this. It is worth a warning unless the weighted graph is an ordinary one.
    """
    key, left, right = found[:3]
    rows = len(key.cells)
    layered = len(key.counts) < min(FEW, rows)
    if rows < 3 or not (key.rising or layered) or right.times or right.years:
        return False
    if {key.kind, left.kind, right.kind} != {"integers"} or _loops(left, right):
        return False
    # Weights seldom fill a range of numbers together with the ends, as nodes do.
    labels = {*left.numbers, *right.numbers}
    gapless = max(labels) - min(labels) < len(labels) + len(labels) // 10
    alike = gapless or left.likeness(right) > 0.3
    if not is_simple(found, (0, 1)):
        return alike or len({*zip(key.cells, left.cells, strict=True)}) < 0.9 * rows
    if min(left.numbers) - max(key.numbers) > rows:  # Too far apart to be one set of nodes.
        return alike or right.distinct or left.likeness(right) > 0
    if not (gapless and is_simple(found, (1, 2))):
        return False
    # A list that puts the lesser end first is no accident, unless both readings do.
    return _ascends(left, right) or not _ascends(key, left)


def _ascends(left: Column, right: Column) -> bool:
    return all(map(float.__lt__, left.numbers, right.numbers))


def _loops(left: Column, right: Column) -> int:
    return sum(map(str.__eq__, left.cells, right.cells))


def is_simple(found: list[Column], pair: Pair) -> bool:
    """Return whether two columns give neither a loop nor a repeated edge."""
    rows = list(zip(found[pair[0]].cells, found[pair[1]].cells, strict=True))
    return len({(u, v) for u, v in rows if u != v}) == len(rows)


def is_table_of_nodes(header: list[str], found: list[Column]) -> bool:
    """Return whether column 1 may list the nodes, and column 2 hold a fact about each."""
    left, right = found[:2]
    first, second = [*map(names.plain, header), None, None][:2]
    shared = bool(left.counts.keys() & right.counts.keys())
    linked = shared and second is not None and names.ROLES.fullmatch(second)  # `id, friend`
    if {first, second} & {*names.WEIGHTS} or (
        first is not None and names.ROW_NUMBER.fullmatch(first)
    ):
        return not linked
    if linked or not left.distinct or len(left.cells) < 3:
        return False
    if first in ("node", "vertex", "name", "label"):
        return not shared or left.likeness(right) < 0.5
    if len(right.counts) == 1:  # A star.
        return len(found) > FEW
    if shared:  # As edges, a few numbered classes would have loops.
        few = 10 * len(right.counts) <= len(right.cells)
        return few and len(found) == 2 and _loops(left, right) > 0
    return left.kind != right.kind or (are_stars(found) and bool(header or found[3:]))


def are_stars(found: list[Column]) -> bool:
    """Return whether the edges are a few separate stars, as rows of `node class` would be."""
    left, right = found[:2]
    apart = left.distinct and not left.counts.keys() & right.counts.keys()
    return apart and 1 < len(right.counts) <= len(right.cells) / 4


def are_numbered_apart(header: list[str], found: list[Column]) -> bool:
    """Return whether the ends may be of two kinds, so that user 1 is not movie 1."""
    left, right = found[:2]
    if len(header) < 2 or names.twins(header) or {left.kind, right.kind} != {"integers"}:
        return False
    plain = [names.plain(name) for name in header[:2]]
    kinds = any(map(names.PEOPLE.search, plain)) and any(map(names.THINGS.search, plain))
    ids = all(name.lower().endswith("id") for name in header[:2]) and not _are_roles(plain, (0, 1))
    loops = _loops(left, right) > 0
    return bool(left.counts.keys() & right.counts.keys()) and (kinds or (ids and loops))


def _are_roles(header: list[str], pair: Pair) -> bool:
    return pair[1] < len(header) and all(names.ROLES.fullmatch(header[at]) for at in pair)


def _as_ends(left: Column, right: Column) -> float:
    """Return the points of two columns for looking like the ends of edges."""
    pairs = list(zip(left.cells, right.cells, strict=True))
    likeness = left.likeness(right)
    points = 4 * likeness * min(1, len(pairs) / 8) - 2 * (left.kind != right.kind)
    points -= 3 * ("" in left.cells or "" in right.cells)
    points -= 5 * sum(column.kind not in ("integers", "words") for column in (left, right))
    if repeats := len(pairs) - len({*pairs}):
        points -= 2 + repeats / len(pairs)
    # Unrelated columns agree in a row as often as chance has it. The ends of edges avoid that.
    loops = _loops(left, right)
    by_chance = sum(n * right.counts[label] for label, n in left.counts.items()) / len(pairs)
    points += min(by_chance, 3) if 4 * loops <= by_chance else -2 - min(2, 8 * loops / len(pairs))
    if len(pairs) > FEW and len(left.numbers) == len(right.numbers) == len(pairs):
        sides = {u < v for u, v in zip(left.numbers, right.numbers, strict=True) if u != v}
        points += 2 * likeness * (len(sides) == 1)  # Programs often write the lesser end first.
    return points


def _as_other(table: Table, found: list[Column], at: int, pair: Pair) -> float:
    """Return the points of a column for being a time, an id, a layer or a relation."""
    column, source = found[at], found[pair[0]]
    few = 2 * len(column.counts) <= len(column.cells)
    if at > pair[0]:  # Between the ends.
        apart = not column.counts.keys() & (source.counts.keys() | found[pair[1]].counts.keys())
        return 2 * few + 1.5 if apart and "words" in (column.kind, source.kind) else -3
    if (column.times and not source.times) or (column.years and not source.years):
        return 4
    if _counts_up(table, at) and not _counts_up(table, pair[0]):
        return 3 if len(column.cells) >= FEW else -1
    if column.kind == "integers":
        ticking = column.rising and len(column.counts) > 3
        if ticking and _tick(column) >= 10 > _tick(source):
            return 4  # A clock that is read every 20 seconds, say.
        # At one time or in one layer, a node has several edges. In a star it never does.
        again = len({*zip(column.cells, source.cells, strict=True)}) < len(column.cells)
        return 1.5 if (column.rising or few) and again else 0.5 if ticking else -2
    if any(column.counts.keys() & other.counts.keys() for other in found[at + 1 :]):
        return 0
    # Ids are all different, and layers are few. Anything in between is rather a kind of node.
    labels = column.distinct or len(column.counts) ** 2 <= len(column.cells)
    return 2 if labels or column.kind != "words" else -3


def _tick(column: Column) -> int:
    return math.gcd(*(int(b - a) for a, b in pairwise(column.numbers)))


def _counts_up(table: Table, at: int) -> bool:
    """Return whether a column numbers the rows, as 0, 1, 2 or e1, e2, e3 do."""
    cells = [row[at] if at < len(row) else "" for _, row, _ in table.head]
    numbers = [re.fullmatch(r"\D*([0-9]{1,18})", cell) for cell in cells]
    return all(a and b and int(b[1]) == int(a[1]) + 1 for a, b in pairwise(numbers))
