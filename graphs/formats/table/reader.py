"""Reads the edges of a table, and speaks up about whatever may have been meant otherwise."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, dropwhile

from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, quote, unexpected
from graphs._base.fields import NUMBER, is_count
from graphs._base.labels import typed
from graphs._base.text import last_line
from graphs.formats.table.integers import read_integer_rows
from graphs.formats.table.layout import Layout, find_layout
from graphs.formats.table.options import TableOptions
from graphs.formats.table.rows import SPACES, Row, rows
from graphs.formats.table.weights import Weights, looks_numeric
from graphs.formats.table.writer import unguarded

_SNAP_KIND = re.compile(r"^# (Directed|Undirected) graph", re.MULTILINE)
_SNAP_COUNTS = re.compile(r"^# Nodes: ([0-9]{1,20}),? Edges: ([0-9]{1,20})", re.MULTILINE)
_WAYS = {"directed": Way.ONE, "undirected": Way.BOTH, "mutual": Way.BOTH}


def read(text: str, draft: Draft, options: TableOptions) -> bool:
    """Fill the draft, and return whether the table has a header."""
    layout = find_layout(text, options, draft)
    _Reader(text, draft, options, layout).read()
    _compare_with_comment(text, draft, options)
    return layout.header is not None


class _Reader:
    def __init__(self, text: str, draft: Draft, options: TableOptions, layout: Layout) -> None:
        self.text, self.draft, self.options, self.layout = text, draft, options, layout
        kind = _SNAP_KIND.search(text, 0, 5000)
        self.way = _WAYS[kind[1].lower()] if kind else Way.UNSAID
        self.places: dict[str, int] = {}
        self.weights = Weights()
        self.unfinished = 0 if text.endswith("\n") else last_line(text)
        self.uneven: tuple[int, list[str]] | None = None

    def read(self) -> None:
        layout, draft = self.layout, self.draft
        body = self._body()
        marked: list[Row] = []
        first = None
        for row in body:
            if not row[2]:
                first = row
                break
            marked.append(row)
        if first is None and layout.header and any(_is_tag(row[1][0]) for row in marked):
            self.options = replace(self.options, comments=False)
            return self.read()
        if first is None:
            hint = ". If labels start with # or %, pass --no-comments" if marked else ""
            raise ReadError(f"expected edges, found none{hint}", last_line(self.text))
        self.first = first
        self.width = len(layout.header or first[1])

        doubtful = marked and layout.header
        if doubtful or not read_integer_rows(
            self.text, first[0], self.width, layout, self.way, draft
        ):
            for row in chain([first], body):
                if row[2]:
                    marked.append(row)
                elif row[1] != layout.header:  # Tables joined end to end repeat it.
                    self._add(row[0], row[1])
            self._settle_marked(marked)
            self._check_widths()
            self.weights.check(draft.warn)
            self._set_labels()
        if layout.header is None and self.options.source is None:
            self._doubt_third_column()
        if layout.guessed_headless:
            self._doubt_first_row()

    def _body(self) -> Iterator[Row]:
        table = rows(self.text, self.layout.delimiter, self.options.comments)
        return dropwhile(lambda row: row[0] <= self.layout.after, table)

    def _add(self, line: int, fields: list[str]) -> None:
        layout, places = self.layout, self.places
        size = len(fields)
        if size != self.width:
            self._uneven_row(line, fields)
        source = fields[layout.source] if layout.source < size else ""
        target = fields[layout.target] if layout.target < size else ""
        if not (source and target):
            wanted = f"two nodes, in columns {layout.source + 1} and {layout.target + 1}"
            raise unexpected(wanted, layout.delimiter.join(fields), line)
        way, weight = self.way, None
        if layout.weight is not None and layout.weight < size:
            weight = self.weights.read(fields[layout.weight], line)
        if layout.direction is not None and layout.direction < size:
            way = _WAYS.get(fields[layout.direction].lower(), way)
        u = places.setdefault(source, len(places))
        self.draft.add(u, places.setdefault(target, len(places)), way, weight)

    def _uneven_row(self, line: int, fields: list[str]) -> None:
        header = self.layout.header
        if len(fields) < self.width and line == self.unfinished and len(fields) > 1:
            raise ReadError(f"{self._uneven(fields)}: the file seems cut short", line)
        if header is None:
            shorter = min(self.width, len(fields))
            if any(fields[shorter:]) or any(self.first[1][shorter:]):
                self.uneven = self.uneven or (line, fields)
        elif any(fields[self.width :]):
            raise ReadError(
                f"{self._uneven(fields)}. Put a label that holds the separator in quotes", line
            )

    def _uneven(self, fields: list[str]) -> str:
        model = self.layout.after if self.layout.header else self.first[0]
        found = quote(self.layout.delimiter.join(fields))
        return f"expected {self.width} fields as on line {model}, found {len(fields)} in {found}"

    def _check_widths(self) -> None:
        """Refuse uneven rows that could be adjacency lists, or labels with spaces in them."""
        if self.uneven is None or self.options.source is not None:
            return
        line, fields = self.uneven
        body = (row for _, row, mark in self._body() if not mark)
        if not all(map(_evident, body)) or self._counts_in_first_row():
            raise ReadError(
                f"{self._uneven(fields)}. Quote labels that hold the separator; --header skips "
                "the first line, --source 1 --target 2 reads just those columns, and "
                "--format metis reads lists of neighbours",
                line,
            )
        self.draft.warn(f"line {line}: {self._uneven(fields)}; each line was read as one edge")

    def _settle_marked(self, marked: list[Row]) -> None:
        """Decide whether lines that start with # or % are comments, or edges of hashtags."""
        layout = self.layout
        numeric = all(map(NUMBER.fullmatch, self.places))
        marks = {label[0] for label in self.places}
        for line, fields, mark in marked:
            spaced = not _is_tag(fields[0])
            if len(fields) != self.width or (spaced and not layout.header):
                continue
            # Among numbers, `#N/A 7` is a row, but `#3 7` and `#from to` are not.
            if numeric and (
                spaced
                or NUMBER.fullmatch(fields[0][1:])
                or not any(map(NUMBER.fullmatch, fields))
                or (line < self.first[0] and not layout.header)
            ):
                continue
            if not spaced and (layout.header or mark in marks):
                self._add(line, fields)
            elif line > self.first[0] or not re.match(r"(?i).(source|from|src|node)", fields[0]):
                raise ReadError(
                    f"it is unclear whether {quote(layout.delimiter.join(fields))} is a comment "
                    "or an edge: pass --comments or --no-comments",
                    line,
                )

    def _set_labels(self) -> None:
        labels = list(self.places)
        if self.layout.header and self.layout.delimiter == ",":
            restored = list(map(unguarded, labels))
            labels = restored if len({*restored}) == len(labels) else labels
        words = [label for label in labels if not NUMBER.fullmatch(label)]
        if words and len(labels) > 2 * len(words) and len(words) <= max(2, len(labels) // 100):
            self.draft.warn(f"the labels are numbers but for {quote(words[0])}: is it a node?")
        odd = next((label for label in labels if not label.lstrip("+-").isdigit()), None)
        if odd and not words:
            self.draft.warn(
                f"labels such as {quote(odd)} are kept as text. If they are weights, or ids that "
                "a spreadsheet has reformatted, this is not the graph that was meant"
            )
        for label in labels:
            if "\n" in label:
                self.draft.warn(f"the label {quote(label)} spans lines: is a quote astray?")
                break
        self.draft.labels = typed(labels, self.draft.warn)

    def _counts_in_first_row(self) -> bool:
        fields, draft = self.first[1], self.draft
        return (
            len(fields) <= 3
            and all(map(is_count, fields))
            and (len(fields) == 2 or fields[0] == fields[1])
            and int(fields[-1]) == len(draft) - 1
            and int(fields[0]) >= len(self.places or draft.labels) - 2
        )

    def _doubt_third_column(self) -> None:
        line, fields, _ = self.first
        if len(fields) > 2 and not _evident(fields) and not all(map(is_count, fields[:2])):
            self.draft.warn(
                f"line {line} was read as an edge from {quote(fields[0])} to {quote(fields[1])}, "
                "without the words after them. --source and --target pick the columns"
            )

    def _doubt_first_row(self) -> None:
        line, fields, _ = self.first
        draft, ends = self.draft, (0, 1)
        row = quote(self.layout.delimiter.join(fields))
        if self._counts_in_first_row() and len(draft) > 3:
            doubt = "counts the nodes and edges"
        elif (
            self.places
            and len(draft) > 1
            and not any(map(looks_numeric, fields))
            and (self.layout.delimiter != SPACES or len(draft.labels) < 2 * len(draft))
            and all(draft.sources.count(end) + draft.targets.count(end) == 1 for end in ends)
        ):
            doubt = "names the columns"
        else:
            return
        draft.warn(
            f"line {line}, {row}, was read as an edge. If it {doubt}, pass --header; "
            "--no-header confirms the edge"
        )


def _is_tag(field: str) -> bool:
    """Tell `#ai` from `# ai` and `##`."""
    return field[1:2] not in ("", " ", field[:1])


def _evident(fields: list[str]) -> bool:
    """Return whether the fields after the second cannot be nodes or parts of labels."""
    extras = [field for field in fields[2:] if field]
    if all(map(is_count, fields[:2])):
        return len(extras) < 2 or not all(map(is_count, extras))
    return all(map(looks_numeric, extras))


def _compare_with_comment(text: str, draft: Draft, options: TableOptions) -> None:
    """SNAP's counts are often too low, but only a file that was cut has fewer lines."""
    counts = _SNAP_COUNTS.search(text, 0, 5000)
    if counts is None:
        return
    nodes, edges = int(counts[1]), int(counts[2])
    if len(draft) < edges:
        problem = f"expected {edges:,} edges as its comment says, found {len(draft):,}"
        counted_twice = 2 * len(draft) == edges and len(draft.labels) == nodes
        if not options.trusted and not counted_twice:
            raise ReadError(
                f"{problem}: the file is cut short. --format edgelist reads it as it is",
                last_line(text),
            )
        draft.warn(problem)
    elif len(draft.labels) < nodes:
        draft.warn(f"its comment counts {nodes:,} nodes, but the edges name {len(draft.labels):,}")
