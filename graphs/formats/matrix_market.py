"""Matrix Market: a banner, a size line, then `ROW COLUMN [VALUE]` from 1, or a dense array."""

import re
from collections.abc import Iterator

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import unexpected
from graphs._base.labels import two_sides
from graphs._base.numbered import Numbered, row
from graphs._base.text import last_line, line_at

BANNER = re.compile(r"\s*+%+[ \t]*MatrixMarket(.*)", re.IGNORECASE)
_KIND = re.compile(
    r"matrix (coordinate|array) (pattern|integer|real|double|complex)"
    r"(?: (general|symmetric|skew-symmetric|hermitian))?"
)
_Records = Iterator[tuple[int, list[str]]]


def read(text: str, draft: Draft) -> None:
    layout, values, symmetry = _banner(text)
    records = fields.records(text, "%")
    line, words = next(records, (last_line(text), ["the end of the file"]))
    wanted = ["ROWS", "COLUMNS", "ENTRIES"][: 2 if layout == "array" else 3]
    if len(words) != len(wanted) or not all(map(fields.is_count, words)):
        raise unexpected(f"the size line '{' '.join(wanted)}'", " ".join(words), line)
    rows, columns = int(words[0]), int(words[1])
    if rows != columns and symmetry != "general":
        raise unexpected("a square size for a symmetric matrix", " ".join(words), line)
    shift = 0 if rows == columns else rows
    draft.limits.check("nodes", shift + columns, line)
    way = Way.ONE if symmetry == "general" and rows == columns else Way.BOTH

    if layout == "array":
        skip = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
        _read_array(records, rows, columns, skip, way, text, draft)
    else:
        entries = int(words[2])
        draft.limits.check("edges", entries, line)
        widths = {"pattern": (2, 3), "complex": (4,)}.get(values, (3,))
        for line, words in records:
            if len(words) not in widths:
                form = "'ROW COLUMN'" if values == "pattern" else f"'ROW COLUMN VALUE' ({values})"
                raise unexpected(form, " ".join(words), line)
            draft.add(
                fields.node(words[0], rows, line),
                fields.node(words[1], columns, line) + shift,
                way,
                fields.weight(words[2], line) if len(words) == 3 else None,
            )
        if len(draft) != entries:
            raise fields.miscount("entries", entries, len(draft), text)
    draft.labels = range(1, rows + 1) if rows == columns else two_sides(rows, columns, draft.warn)


def _banner(text: str) -> tuple[str, str, str]:
    banner = BANNER.match(text)
    if banner is None:
        return "coordinate", "pattern", "general"
    kind = _KIND.fullmatch(" ".join(banner[1].lower().split()))
    if kind is None:
        wanted = "a kind such as 'matrix coordinate pattern symmetric'"
        raise unexpected(wanted, banner[1].strip(), line_at(text, banner.end()))
    return kind[1], kind[2], kind[3] or "general"


def _read_array(
    records: _Records, rows: int, columns: int, skip: int | None, way: Way, text: str, draft: Draft
) -> None:
    """Read values column by column: all rows, or those from `skip` below the diagonal."""
    shift = 0 if rows == columns else rows
    cells = ((r, c) for c in range(columns) for r in range(0 if skip is None else c + skip, rows))
    size = rows * columns if skip is None else rows * (rows + 1) // 2 - skip * rows
    found = 0
    for line, words in records:
        if len(words) != 1:
            raise unexpected("one real value", " ".join(words), line)
        found += 1
        cell, value = next(cells, None), fields.weight(words[0], line)
        if cell and value:
            draft.add(cell[0], cell[1] + shift, way, value)
    if found != size:
        raise fields.miscount("values", size, found, text)


def write(graph: Numbered) -> Iterator[str]:
    graph.lose_labels(1)
    real = any(isinstance(weight, float) for _, _, weight in graph.edges)
    values = "real" if real else "integer" if graph.weighted else "pattern"
    yield row(
        "%%MatrixMarket matrix coordinate", values, "general" if graph.directed else "symmetric"
    )
    yield row(graph.n, graph.n, len(graph.edges))
    for u, v, weight in graph.filled_edges():
        # A symmetric matrix is stored by its lower triangle.
        yield row(u + 1, v + 1, weight) if graph.directed else row(v + 1, u + 1, weight)
