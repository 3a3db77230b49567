"""Refuses tables whose first two columns would read as edges, but are something else."""

import re

from graphs._base.errors import ReadError, quote
from graphs._base.fields import NUMBER, is_count
from graphs.formats.table.rows import SAMPLE
from graphs.formats.table.weights import looks_numeric

Table = list[list[str]]

_NODE_AND_COLON = re.compile(r"[^\s:]+:|[0-9]+: [0-9]+")
_OPEN_BRACKET = re.compile(r"[(\[{][^)\]}]*")


def refuse_lookalikes(header: list[str] | None, body: Table, line: int) -> None:
    """Check a table's first rows, when the user has picked no columns."""
    if not body:
        return
    if other := _other_shape(header, body):
        raise ReadError(
            f"expected one edge a row, but this looks like {other}. "
            "If the rows are edges, pass --source 1 --target 2",
            line,
        )
    if all(len(row) > 2 and re.fullmatch(r"<?[-=]+>?", row[1]) for row in body):
        raise ReadError(
            f"expected a node in column 2, found {quote(body[0][1])}: pass --source 1 --target 3",
            line,
        )
    if header is None:
        _refuse_single_fields(body, line)
        _refuse_other_columns(body, line)


def _other_shape(header: list[str] | None, body: Table) -> str | None:
    if _is_matrix(header, body):
        return "an adjacency matrix"
    if header is None and all(_NODE_AND_COLON.fullmatch(row[0]) for row in body):
        return "lists of neighbours, each after a node and a colon"
    if header is None and all(_OPEN_BRACKET.fullmatch(row[0]) for row in body):
        return "pairs in brackets, which would become part of the labels"
    return None


def _is_matrix(header: list[str] | None, body: Table) -> bool:
    top, rest = (header, body) if header else (body[0], body[1:])
    labelled = len(rest) > 1 and [row[0] for row in rest] in (
        top[1 : len(rest) + 1],
        top[: len(rest)],
    )
    labelled = labelled and all(len(row) > 2 and all(map(looks_numeric, row[1:])) for row in rest)
    square = len(body) > 2 and all(min(len(row), SAMPLE) == len(body) for row in body)
    bare = square and (
        all(row[at] in ("0", "0.0") for at, row in enumerate(body))
        or all(NUMBER.fullmatch(cell) and float(cell) in (0, 1) for row in body for cell in row)
    )
    return (labelled and min(len(top) - 1, SAMPLE - 1) <= len(rest) <= len(top)) or bare


def _refuse_single_fields(body: Table, line: int) -> None:
    first = body[0]
    if len(first) > 1:
        return
    if is_count(first[0]) and len(body) > 1 and all(len(row) > 1 for row in body[1:]):
        hint = "If it is a count, --header skips it"
    elif all(len(row) == 1 and re.search("[,;\t]", row[0]) for row in body):
        hint = "If each row is a single cell in quotes, split it into columns and save it again"
    else:
        return
    raise ReadError(
        f"expected two nodes, in columns 1 and 2, found {quote(first[0])}. {hint}", line
    )


def _refuse_other_columns(body: Table, line: int) -> None:
    """Catch `ann knows bob` and `2020-01-01 ann bob`, where column 3 holds one of the ends."""
    if not all(len(row) == 3 and row[2] and not looks_numeric(row[2]) for row in body):
        return
    first, second, third = ({row[column] for row in body} for column in range(3))
    if not first & second and bool(first & third) != bool(second & third):
        source = 1 if first & third else 2
        raise ReadError(
            f"it is unclear which columns hold the edges, as {source} and 3 share labels and "
            f"1 and 2 do not: pass --source {source} --target 3, or --source 1 --target 2",
            line,
        )
