"""Tables whose rows are not edges: lists of neighbours, and edges laid out along two long rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, quote
from graphs._base.fields import NUMBER, Weight, is_count, weight
from graphs._base.labels import typed
from graphs.formats.table import reader
from graphs.formats.table.ends import Column, columns
from graphs.formats.table.names import named_ends, surely_names_ends
from graphs.formats.table.reader import Fit, Reading
from graphs.formats.table.rows import FEW, Table, as_csv
from graphs.formats.table.weights import looks_numeric

Lists = Sequence[Sequence[str]]

_WEIGHTED = re.compile(rf"\(?([^\s,:()]+)(?:[,:] ?|\()({NUMBER.pattern})\)?")
_PACKED = re.compile(r"[^\s,;|\[\]{}'\"]+")


def readings(whole: Table, table: Table) -> Iterator[Reading]:
    """Offer the table as lists of neighbours or as long rows, if it looks so or is said to be."""
    asked = table.options.format
    sample = table.sample
    heads = [row[0] for row in sample]
    wide = any(len(row) != 2 for row in sample) and not named_ends(table.header or [])
    packed = bool(re.search("[ ,;|]", "".join(row[1] for row in sample if len(row) == 2)))
    # In lists each node heads one row. Most lists of edges fail that, and are spared a second pass.
    once = len({*heads}) == len(heads) and (wide or packed)
    if asked == "adjlist" or once or (wide and len(sample) == len(table.head)):
        lists = _lists(table)
        # What was guessed to be a header may be the first list.
        if (
            table.after > whole.after
            and whole.options.header is None
            and _fit(_lists(whole)) is Fit.CLEAR
        ):
            lists = _lists(whole)
        if (fit := _fit(lists) if len(lists) > 1 else None) or asked == "adjlist":
            what, read = "a node and its neighbours on each row", partial(_read, table, lists)
            yield Reading("adjlist", what, "--format adjlist", fit or Fit.CLEAR, read)
    if asked == "edge-rows" or (fit := _fit_as_long_rows(whole, table.header)):
        what, read = "sources in one row and targets in the next", partial(_read_across, whole)
        fit = Fit.CLEAR if asked == "edge-rows" else fit
        yield Reading("edge-rows", what, "--format edge-rows", fit or Fit.CLEAR, read)


def _lists(table: Table) -> Lists:
    """Return the rows as a node and then its neighbours."""
    rows = [[cell for cell in row if cell] for row in table.cells()]
    heads = {row[0] for row in rows}
    if all(len(row) <= 2 for row in rows):  # The neighbours may share a cell, as in "[2, 3]".
        unpacked = [[row[0], *_PACKED.findall("".join(row[1:]))] for row in rows]
        known = [sum(cell in heads for row in way for cell in row[1:]) for way in (rows, unpacked)]
        if known[1] > known[0] and 2 * known[1] > sum(len(row) - 1 for row in unpacked):
            return unpacked
    if all(is_count(cell) for row in rows for cell in row) and not _mutual(rows):
        for first in (0, 1):  # A row's place may stand for its node.
            numbered = [[str(node), *row] for node, row in enumerate(rows, first)]
            if len(rows) > 3 and _mutual(numbered) and all(map(_plain_list, numbered)):
                return numbered
    return rows


def _neighbors(row: Sequence[str], weighted: bool) -> list[tuple[str, str | None]]:
    if not weighted:
        return [(cell, None) for cell in row[1:]]
    return [(found[1], found[2]) for cell in row[1:] if (found := _WEIGHTED.fullmatch(cell))]


def _is_weighted(lists: Lists) -> bool:
    """Return whether each neighbour is written with a weight, as `2,7`, `b:7` or `b(7)`."""
    heads = {row[0] for row in lists}
    cells = [cell for row in lists for cell in row[1:]]
    if not cells or not all(map(_WEIGHTED.fullmatch, cells)) or not heads.isdisjoint(cells):
        return False
    nodes = [[node for node, _ in _neighbors(row, True)] for row in lists]
    # In a matrix with decimal commas, `0,0` would name one node again and again.
    simple = 2 * sum(len({*row}) for row in nodes) > len(cells)
    return simple and any(node in heads for row in nodes for node in row)


def _mutual(lists: Lists) -> bool:
    arcs = {(row[0], node) for row in lists for node in row[1:]}
    return bool(arcs) and all((v, u) in arcs for u, v in arcs)


def _plain_list(row: Sequence[str]) -> bool:
    return len({*row}) == len(row)


def _fit(lists: Lists) -> Fit | None:
    heads, widths = {row[0] for row in lists}, {*map(len, lists)}
    if len(heads) < len(lists) or widths <= {1} or widths == {2}:
        return None
    if _is_weighted(lists):
        return Fit.CLEAR
    later = [cell for row in lists for cell in row[2:]]
    closed = all(cell in heads for row in lists for cell in row[1:])
    # Weights would now and then equal an end of their edge, which a neighbour seldom does.
    plain = sum(map(_plain_list, lists)) >= 0.9 * len(lists)
    if len(lists) > 2 and _mutual(lists) and (plain or len(widths) > 1):
        return Fit.CLEAR
    if closed and len(widths) > 1 and (plain or 1 in widths) and (len(lists) > 3 or 1 in widths):
        # Rows of two and three could be edges, of which some have a weight.
        return Fit.CLEAR if widths != {2, 3} or not all(map(is_count, later)) else Fit.POSSIBLE
    if not later or not plain:
        return None
    if not all(map(is_count, heads)):  # Words are not shared by chance.
        nodes = heads | {row[1] for row in lists if len(row) > 1}
        shared = sum(cell in nodes for cell in later) / len(later)
        seconds = any(row[1] in heads for row in lists if len(row) > 1)
        return Fit.POSSIBLE if shared >= 0.5 and seconds and len(lists) > 2 else None
    if not all(map(is_count, later)) or len(lists) < FEW:
        return None
    found = columns([list(row) for row in lists])
    if len(widths) > 1:
        alike = Column(later).likeness(found[1])
        return None if alike < 0.3 else Fit.CLEAR if len(widths) > 3 else Fit.POSSIBLE
    alike = min(column.likeness(found[0]) for column in found[1:])
    return Fit.POSSIBLE if closed and alike > (0.5 if len(found) > 3 else 0.85) else None


def _read(table: Table, lists: Lists, draft: Draft) -> None:
    choice = table.options.weight
    if choice not in (None, "none", "weight", "value"):
        raise ReadError(f"--weight must be value or none for lists, not {quote(choice)}")
    if not lists:
        raise ReadError("expected a node and its neighbours, found no rows")
    weighted = _is_weighted(lists)
    places: dict[str, int] = {}
    # An edge that both of its ends list is one edge that goes both ways, not a repeated one.
    unanswered: dict[tuple[int, int, Weight | None], int] = {}
    for row in lists:
        u = places.setdefault(row[0], len(places))
        for neighbor, text in _neighbors(row, weighted):
            v = places.setdefault(neighbor, len(places))
            value = None if text is None else weight(text, None)
            if (listed := unanswered.pop((v, u, value), None)) is not None:
                draft.ways[listed] = Way.BOTH
            else:
                unanswered[u, v, value] = len(draft)
                draft.add(u, v, Way.UNSAID, value)
    draft.labels = typed(list(places), draft.warn)


def _fit_as_long_rows(table: Table, header: list[str] | None) -> Fit | None:
    """Look for PyTorch's `edge_index`, with perhaps a row of weights and a name for each row."""
    rows = table.sample if len(table.head) < FEW else []
    if len(rows) not in (2, 3) or len({*map(len, rows)}) > 1 or len(rows[0]) < 4:
        return None
    if surely_names_ends([row[0] for row in rows]):
        return Fit.CLEAR
    sources, targets = Column(rows[0]), Column(rows[1])
    mixed = any(0 < sum(map(looks_numeric, row)) < len(row) for row in rows)
    if (
        mixed
        or (header and len(rows[0]) <= FEW)
        or sources.kind != targets.kind
        or sources.kind not in ("integers", "words")
    ):
        return None
    if len(rows[0]) > FEW and len(rows) == 2:
        return Fit.CLEAR if sources.likeness(targets) > 0.3 else Fit.POSSIBLE
    # In a row of an edge, a weight or a time is of another size than the nodes.
    numbers = sources.numbers + targets.numbers
    dense = not numbers or max(numbers) - min(numbers) < len(numbers)
    loops = any(map(str.__eq__, *rows[:2]))
    shared = sources.counts.keys() & targets.counts.keys() or len(sources.counts) == 1
    return Fit.POSSIBLE if len(rows[0]) > FEW or (dense and shared and not loops) else None


def _read_across(table: Table, draft: Draft) -> None:
    rows = list(table.cells())
    if len(rows) not in (2, 3) or len({*map(len, rows)}) > 1:
        raise ReadError("expected two rows of one length, or three with weights", table.line)
    header = surely_names_ends([row[0] for row in rows])
    options = replace(table.options, delimiter=",", comments=False, header=header, format=None)
    if not header:
        options = replace(options, source=1, target=2)
    reader.read(as_csv(zip_longest(*rows), draft.limits), draft, options, ())
