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
    r"matrix (coordinate|array) (pattern|(?:unsigned-)?integer|real|double|float|complex)"
    r"(?: (general|symmetric|skew-symmetric|hermitian))?"
)
_SIZE_COMMENT = re.compile(r"(?m)^%+[ \t]*(\d{1,20})[ \t]+(\d{1,20})[ \t]+(\d{1,20})[ \t]*$")
_Records = Iterator[tuple[int, list[str]]]


def read(text: str, draft: Draft) -> None:
    layout, values, symmetry = _banner(text)
    records = fields.records(text, "%")
    line, words = next(records, (last_line(text), ["the end of the file"]))
    if layout == "coordinate" and BANNER.match(text) and (size := _lost_size(text, words, draft)):
        records, words = fields.records(text, "%"), size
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
                fields.node(_index(words[0]), rows, line),
                fields.node(_index(words[1]), columns, line) + shift,
                way,
                draft.edge_attributes.parse(_value(words[2]), line) if len(words) == 3 else None,
            )
        if len(draft) != entries:
            raise fields.miscount("entries", entries, len(draft), text)
    if symmetry == "skew-symmetric" and draft.weights:
        _add_negated_arcs(draft)
    draft.labels = range(1, rows + 1) if rows == columns else two_sides(rows, columns, draft.warn)


def _lost_size(text: str, first: list[str], draft: Draft) -> list[str] | None:
    """Return the size of a file whose size line is a comment, or is missing."""
    comments = _SIZE_COMMENT.findall(text, 0, 20_000)
    if len(first) != 2 and not comments:
        return None
    entries = [words[:2] for _, words in fields.records(text, "%")]
    if len(first) == 3 and first[2] == str(len(entries) - 1):
        return None
    for size in comments:
        if size[2] != str(len(entries)) and size[0] == str(len(entries)) and size[1] == size[2]:
            return [size[1], size[2], size[0]]  # KONECT's order.
        if len(first) == 2 or size[2] == str(len(entries)):
            return list(size)
    if len(first) != 2:
        return None
    draft.warn("it has no size line, so nodes after the last one in an edge cannot be known")
    n = max((int(word) for words in entries for word in words if fields.is_count(word)), default=0)
    return [str(n), str(n), str(len(entries))]


def _index(word: str) -> str:
    """MATLAB and NumPy may write an index as 2.0 or 2.0e+00."""
    if word.isdigit() or not fields.NUMBER.fullmatch(word) or not float(word).is_integer():
        return word
    return str(int(float(word)))


def _value(word: str) -> str:
    """Fortran writes 1.5D+02."""
    return word if word.isdigit() else re.sub(r"(?<=[\d.])[dD](?=[-+\d])", "e", word)


def _add_negated_arcs(draft: Draft) -> None:
    """The entry that mirrors a stored one has the opposite sign."""
    draft.ways[:] = bytes([Way.ONE]) * len(draft)
    if not draft.directed:
        draft.warn("the matrix is skew-symmetric: each edge has the sign of its stored entry")
        return
    for place, weight in list(draft.weights.items()):
        if draft.sources[place] != draft.targets[place]:
            draft.add(draft.targets[place], draft.sources[place], Way.ONE, -weight)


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
        cell, value = next(cells, None), fields.weight(_value(words[0]), line)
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
