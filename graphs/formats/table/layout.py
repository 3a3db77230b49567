"""Works out a table's delimiter, its header and the columns that hold the edges."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

from graphs._base.draft import Draft
from graphs._base.errors import ReadError, quote
from graphs._base.fields import NUMBER
from graphs.formats.table.lookalikes import refuse_lookalikes
from graphs.formats.table.options import TableOptions
from graphs.formats.table.rows import (
    SPACES,
    Row,
    candidates,
    guess_delimiter,
    sample,
    stated_delimiter,
)
from graphs.formats.table.weights import is_missing, looks_numeric

_END_NAMES = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
]
_ALSO_LABELS = [("u", "v"), ("i", "j"), ("start", "end"), ("tail", "head"), ("parent", "child")]
_NUMBERED_NAME = re.compile(r"(node|vertex|id|name|user|person|protein|gene|author|character|v)1")
_WEIGHT_NAMES = (
    "weight",
    "weights",
    "value",
    "cost",
    "distance",
    "length",
    "strength",
    "count",
    "w",
)
_ROW_NUMBER_NAMES = ("", "id", "index", "no", "row", "edge", "edgeid", "unnamed0")
_SNAP_COLUMNS = re.compile(r"^# FromNodeId\s", re.MULTILINE)
_R_ROW_NAMES = re.compile(r'".*"\n"[0-9]+"[ \t,;]')
_UNIX_TIME = re.compile(r"[12][0-9]{9}(?:[0-9]{3})?|[89][0-9]{8}")
_TITLE_ROWS = 30
_PICK = "Pick the two columns with --source and --target"


@dataclass(frozen=True, kw_only=True)
class Layout:
    delimiter: str
    after: int = 0
    """The edges come after this line."""
    header: list[str] | None = None
    source: int = 0
    target: int = 1
    weight: int | None = None
    direction: int | None = None
    """Gephi's column of Directed and Undirected."""
    guessed_headless: bool = False


def find_layout(text: str, options: TableOptions, draft: Draft) -> Layout:
    stated = stated_delimiter(text, options.delimiter)
    tried = [stated] if stated else candidates(text, options.comments)
    samples = {delimiter: sample(text, delimiter, options.comments) for delimiter in tried}
    if options.header is not False and _R_ROW_NAMES.match(text):
        samples = {delimiter: _name_row_names(rows) for delimiter, rows in samples.items()}
    snap = _SNAP_COLUMNS.search(text, 0, 5000)
    header = False if snap and options.header is None else options.header

    named = None if header is False else _named_header(samples, options)
    delimiter = named[0] if named else stated or guess_delimiter(samples)
    rows = samples[delimiter]
    titles = named[1] if named else 0 if snap or delimiter == SPACES else _title_rows(rows)
    rows = rows[titles:]
    at = 0 if named or (header and rows) else -1
    if header is None and not named:
        at = _unnamed_header(rows)
    first = rows[max(at, 0)][0] if rows else 1
    if titles or at > 0:
        draft.warn(f"the text above line {first} was taken for a title, and skipped")
    body = [fields for _, fields, _ in rows[at + 1 :]]
    layout = Layout(
        delimiter=delimiter,
        after=first - 1 if titles else 0,
        guessed_headless=header is None and at < 0,
    )
    if at >= 0:
        line, names, _ = rows[at]
        layout = replace(layout, after=line, header=names)
        if not named and body and _is_title(names, body[0], delimiter):
            layout = replace(layout, header=None)
    if options.source is None and options.target is None and not snap:
        refuse_lookalikes(layout.header, body, first)
    layout = _with_ends(layout, options, body, first)
    if at >= 0 and not named and header is None:
        draft.warn(
            f"line {first} was taken for a header, and the edges from columns {layout.source + 1} "
            f"and {layout.target + 1}. --no-header, --source and --target say otherwise"
        )
    layout = _with_weight(layout, options, body, first)
    if options.weight is None and layout.header is None and layout.weight and _are_times(body):
        draft.warn(
            "column 3 was read as weights, but looks like Unix times. "
            "--weight none leaves it out, and --weight 3 confirms it"
        )
    return layout


def _name_row_names(rows: list[Row]) -> list[Row]:
    """Give a blank name to the column of row names, which R leaves out of its header."""
    if len(rows) < 2:
        return rows
    (line, names, mark), *below = rows
    if any(map(looks_numeric, names)) or any(len(row[1]) != len(names) + 1 for row in below):
        return rows
    return [(line, ["", *names], mark), *below] if len(names) > 1 else rows


def _are_times(body: list[list[str]]) -> bool:
    return bool(body) and all(len(row) > 2 and _UNIX_TIME.fullmatch(row[2]) for row in body)


def _title_rows(rows: list[Row]) -> int:
    """Return how many rows at the top hold a phrase in their first cell, and nothing else."""
    for at, (_, fields, _) in enumerate(rows[:_TITLE_ROWS]):
        if any(fields[1:]):
            return at
        if not re.search(r"[^\W\d]", fields[0]) or (len(fields) > 1 and " " not in fields[0]):
            break
    return 0


def _is_title(fields: list[str], below: list[str], delimiter: str) -> bool:
    """Return whether a row to be skipped is a title or counts, and so names no columns."""
    return len(fields) < 2 or (
        len(fields) != len(below) and (delimiter == SPACES or all(map(NUMBER.fullmatch, fields)))
    )


def _plain(name: str) -> str:
    """Return `From_Node_ID` as `from`."""
    letters = re.sub(r"[\W_]", "", name.lower())
    return re.sub(r"(?<=..)(nodeid|node|id|name|vertex)$", "", letters)


def _end_columns(fields: list[str]) -> tuple[int, int, bool] | None:
    """Return the columns named as an edge's ends, and whether nodes might be named so too."""
    names = list(map(_plain, fields))
    pairs = [*_END_NAMES, *_ALSO_LABELS, ("nodea", "nodeb")]
    pairs += [(name, name[:-1] + "2") for name in names if _NUMBERED_NAME.fullmatch(name)]
    for source, target in pairs:
        if source in names and target in names:
            return names.index(source), names.index(target), (source, target) not in _END_NAMES
    return None


def _named_header(samples: dict[str, list[Row]], options: TableOptions) -> tuple[str, int] | None:
    """Return the delimiter and the row under which known or given column names appear."""
    given = {
        name.casefold()
        for name in (options.source, options.target)
        if isinstance(name, str) and not name.isdecimal()
    }
    for at in range(_TITLE_ROWS):
        for delimiter, rows in samples.items():
            if at >= len(rows):
                continue
            fields = rows[at][1]
            if given & {field.casefold() for field in fields} and len(fields) > 1:
                return delimiter, at
            ends = _end_columns(fields)
            if ends is None or any(map(NUMBER.fullmatch, fields)):
                continue
            names = {fields[ends[0]], fields[ends[1]]}
            above = [row[1] for row in rows[:at]]
            if ends[2] and not options.header:
                if not _unlike_labels(names, [row[1] for row in rows[at + 1 :]]) or any(
                    len(row) == len(fields) and all(row) for row in above
                ):
                    continue
            elif any(len(row) == len(fields) and names & {*row} for row in above):
                continue
            if delimiter != SPACES or not _is_prose(fields, rows[at + 1 :]):
                return delimiter, at
    return None


def _is_prose(fields: list[str], below: list[Row]) -> bool:
    """Return whether a line such as `Flights from Oslo to Rome` has too many words for a header."""
    return len(fields) > 2 and bool(below) and all(len(row[1]) != len(fields) for row in below)


def _unlike_labels(names: set[str], below: list[list[str]]) -> bool:
    """Return whether `node1 node2` or `u v` differs in kind from the labels under it."""
    labels = {field for row in below for field in row[:2]}
    stems = {label.rstrip("0123456789") for label in labels}
    if all(len(name) == 1 for name in names) and any(len(s) == 1 for s in labels & stems):
        return False
    return bool(below) and not stems & {name.rstrip("0123456789") for name in names}


def _unnamed_header(rows: list[Row]) -> int:
    """Return the place of a row of words above a column of numbers, or -1."""
    table = [fields for _, fields, _ in rows]
    if table and len(table[0]) > 2 and table[0] == ["", *map(str, range(len(table[0]) - 1))]:
        return 0  # pandas numbers the columns that have no names.
    words = list(takewhile(lambda row: not any(map(looks_numeric, row[:2])), table))
    below = table[len(words) :]
    labels = [label for row in words for label in row[:2] if label]
    if (
        0 < len(words) <= min(3, len(below))
        and len({*labels}) == len(labels)
        and all(len(row) > 1 and all(map(NUMBER.fullmatch, row[:2])) for row in below)
    ):
        return len(words) - 1
    if len(table) > 1 and not any(map(looks_numeric, table[0])):
        recurs = any(label in row[:2] for label in table[0][:2] if label for row in table[1:])
        for column, name in enumerate(table[0]):
            numeric = all(len(row) > column and looks_numeric(row[column]) for row in table[1:])
            if numeric and not recurs and not (name and is_missing(name)) and (name or not column):
                return 0
    return -1


def _column(choice: str | int, option: str, header: list[str] | None, line: int) -> int:
    text = str(choice)
    for names, name in (
        (header or [], text),
        ([n.casefold() for n in header or []], text.casefold()),
    ):
        if isinstance(choice, str) and name in names:
            return names.index(name)
    if text.isdecimal() and len(text) < 9 and int(text) >= 1:
        return int(text) - 1
    columns = (
        f"one of {', '.join(map(quote, header[:20]))}, or "
        if header
        else "a name in a header row, or "
    )
    raise ReadError(f"{option} must be {columns}a column number from 1, not {quote(choice)}", line)


def _with_ends(layout: Layout, options: TableOptions, body: list[list[str]], line: int) -> Layout:
    header = layout.header
    source, target, _ = _end_columns(header or []) or (0, 1, False)
    if options.source is not None:
        source = _column(options.source, "--source", header, line)
    if options.target is not None:
        target = _column(options.target, "--target", header, line)
    if source == target:
        raise ReadError(f"column {source + 1} cannot be both ends of an edge. {_PICK}", line)
    if header and options.source is None and options.target is None and not _end_columns(header):
        names = list(map(_plain, header))
        extra_words = any(not looks_numeric(f) and not is_missing(f) for r in body for f in r[2:])
        if names[0] in _ROW_NUMBER_NAMES or extra_words or {*names[:2]} & {*_WEIGHT_NAMES}:
            listed = ", ".join(map(quote, header[:20]))
            raise ReadError(f"it is unclear which of {listed} hold the edges. {_PICK}", line)
    return replace(layout, source=source, target=target)


def _with_weight(layout: Layout, options: TableOptions, body: list[list[str]], line: int) -> Layout:
    ends = (layout.source, layout.target)
    names = [_plain(re.sub(r"[(\[].*", "", name)) for name in layout.header or []]
    if "type" in names:
        layout = replace(layout, direction=names.index("type"))
    if options.weight == "none":
        return layout
    if options.weight is not None:
        weight = _column(options.weight, "--weight", layout.header, line)
        if body and all(len(row) <= weight for row in [names, *body]):
            raise ReadError(f"--weight names column {weight + 1}, which is not there", line)
        return replace(layout, weight=weight)
    columns = [names.index(name) for name in _WEIGHT_NAMES if name in names]
    if ends == (0, 1) and (
        not names or (len(names) == 3 and not re.search("time$|timest|date$|year|^id$", names[2]))
    ):
        columns.append(2)
    for column in columns:
        values = [row[column] for row in body if len(row) > column and not is_missing(row[column])]
        numeric = 2 * sum(map(looks_numeric, values)) >= len(values)
        if column not in ends and (numeric or names[column : column + 1] == ["weight"]):
            return replace(layout, weight=column)
    return layout
