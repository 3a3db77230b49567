"""Cuts the lines of a table into fields, and finds the character to cut at."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

from graphs._base.errors import GraphError, ReadError, quote, unexpected
from graphs._base.fields import NUMBER
from graphs._base.limits import Limits
from graphs._base.text import numbered_lines
from graphs.formats.table.options import TableOptions

Row = tuple[int, list[str], bool]
"""A line's number, its fields, and whether it starts with # or % and so may be a comment."""

SPACES = " "
FEW = 5
"""Fewer rows than this show patterns by chance, so a pattern in them is no proof."""

_HEAD, _SPREAD = 200, 400
_NAMED = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_EXCEL_HINT = re.compile(r'"?sep=([^\n"])"?[ ,;\t]*\n', re.IGNORECASE)
_TABBED_ROW = re.compile(r"^(?![#%]).*\t", re.MULTILINE)
_SEPARATOR = re.compile(r"[\s,;|]")
_RULE = re.compile(r"[-|+:,;\s]+")
_TUPLES = re.compile(r"\s*\([^()\n]+\) \(")
_WORD = re.compile(r'"((?>(?:[^"]++|"")*))"(?!\S)|(\([^()"]*\)(?!\S)|\S+)')
_ATTRIBUTES = re.compile(r"""[^{]*[\s,;](\{(?:['"].*)?\})\s*""")
ATTRIBUTE = re.compile(r"""['"]([^'"]+)['"]: (?:np\.\w+\()?([^,})]+)""")


@dataclass(frozen=True)
class Table:
    """A text, how to cut it, and what is known of the lines above its data."""

    text: str
    delimiter: str
    options: TableOptions
    after: int = 0
    """The data comes after this line."""
    header: list[str] | None = None
    nodes: int = 0
    """How many nodes a line of counts declares."""

    def rows(self) -> Iterator[Row]:
        """Yield the rows that are not blank, and of the comments those that may be rows."""
        comments = self.options.comments
        lines = islice(numbered_lines(self.text), self.after, None)
        if not self.after and _EXCEL_HINT.match(self.text):
            next(lines)
        if self._is_plain:  # The commonest table needs none of the care below.
            gap = None if self.delimiter == SPACES else self.delimiter
            for line, content in lines:
                if any(fields := content.split(gap)):
                    yield line, fields, False
            return
        for line, content in lines:
            fields, marked = [], comments is not False and content.lstrip()[:1] in ("#", "%")
            if not marked:
                fields = self.split(content, line, lines)
            elif not comments:
                with suppress(ReadError):
                    fields = self.split(content, line)
            if any(fields) and not ("---" in content and _RULE.fullmatch(content)):
                yield line, fields, marked

    @cached_property
    def _is_plain(self) -> bool:
        """Whether there is no quote, comment, bracket or rule, nor a blank beside a delimiter."""
        blanks = "" if self.delimiter == SPACES else " \t\v\f".replace(self.delimiter, "")
        marks = ("---", *'"#%{(', *blanks)
        return self.text.isascii() and not any(mark in self.text for mark in marks)

    def cells(self) -> Iterator[list[str]]:
        """Yield each row of data, less the empty fields that a spreadsheet pads it with."""
        return (trimmed(fields) for _, fields, marked in self.rows() if not marked)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows of data, as far as they can be cut."""
        found: list[Row] = []
        with suppress(ReadError):
            found.extend(islice((row for row in self.rows() if not row[2]), _HEAD))
        return found

    @cached_property
    def sample(self) -> list[list[str]]:
        """Rows from all over the table, in order. The top of a sorted one would mislead."""
        text = self.text
        found: list[list[str]] = []
        if len(self.head) == _HEAD:
            top = self.start_of(self.head[0][0])
            steps = range(top, len(text), max(1, (len(text) - top) // _SPREAD))
            starts = sorted({text.rfind("\n", 0, at) + 1 for at in steps})
            lines = (text[at : text.find("\n", at) + 1] for at in starts)
            with suppress(ReadError):  # A line may lie inside a field in quotes.
                found.extend(replace(self, text="".join(lines), after=0).cells())
        return found or [trimmed(fields) for _, fields, _ in self.head]

    def start_of(self, line: int) -> int:
        start = 0
        for _ in range(line - 1):
            start = self.text.index("\n", start) + 1
        return start

    @property
    def line(self) -> int:
        """The line that a complaint about the whole table names."""
        return self.after if self.header and self.after else self.head[0][0] if self.head else 1

    def below(self, at: int, *, named: bool = False) -> "Table":
        """Return the table under a row of `head`, which is its header if `named`."""
        line, fields, _ = self.head[at]
        last = line + "".join(fields).count("\n")
        return replace(self, after=last, header=fields if named else None)

    def split(self, content: str, line: int, rest: Iterable[tuple[int, str]] = ()) -> list[str]:
        """Cut a line. A field in quotes may go on into the `rest` of the lines."""
        delimiter = self.delimiter
        # networkx ends a line with the edge's attributes: 1 2 {'weight': 3}.
        if "{" in content and (attributes := _ATTRIBUTES.fullmatch(content)):
            name = str(self.options.weight or "weight")
            weight = dict(ATTRIBUTE.findall(attributes[1])).get("weight" if name == "3" else name)
            ends = self.split(content[: attributes.start(1) - 1], line)
            return [*ends, weight or ""] if len(ends) > 1 else ends
        if delimiter == SPACES:
            grouped = '"' in content or content[:1] == "("
            words = _grouped_words(content, line) if grouped else content.split()
            if len(words) > 2 and "#" in content and self.options.comments is not False:
                return words[: next((i for i in range(2, len(words)) if words[i][:1] == "#"), None)]
            return words
        if (
            delimiter == "\t"
            and "\t" not in content
            and all(map(NUMBER.fullmatch, content.split()))
        ):
            return content.split()  # A line typed by hand into a file of tabs.
        if '"' not in content:
            return [field.strip() for field in content.split(delimiter)]
        parts = (part + "\n" for part in chain([content.rstrip(" ")], (more for _, more in rest)))
        if len(self.text) > csv.field_size_limit():
            csv.field_size_limit(min(len(self.text), 2**31 - 1))
        try:
            fields = next(
                csv.reader(parts, delimiter=delimiter, skipinitialspace=True, strict=True)
            )
        except csv.Error:
            wanted = "each quote to be closed just before a separator"
            raise unexpected(wanted, content, line) from None
        return [f if '"' + f.replace('"', '""') + '"' in content else f.strip() for f in fields]


def _grouped_words(content: str, line: int) -> list[str]:
    """Cut at spaces, but not inside quotes, nor inside a node such as networkx's `(0, 1)`."""
    words = []
    for inside, bare in _WORD.findall(content):
        if bare.startswith('"'):
            raise unexpected("each quote to be closed just before a space", content, line)
        words.append(bare or inside.replace('""', '"'))
    return words


def trimmed(fields: list[str]) -> list[str]:
    end = len(fields)
    while end and not fields[end - 1]:
        end -= 1
    return fields[:end]


def as_csv(rows: Iterable[Iterable[object]], limits: Limits) -> str:
    """Return the cells of a workbook or of JSON as text that `Table` cuts into the same cells."""
    lines, room = [], limits.of("bytes")
    for row in rows:
        lines.append(",".join(map(_cell, row)) + "\n")
        if (room := room - len(lines[-1])) < 0:
            raise limits.passed("bytes")
    return "".join(lines)


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)  # A spreadsheet has no integers, nor has a pandas column with a gap.
    text = "" if value is None or value != value else str(value)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,"\n{]', text) else text


def cuts(text: str, options: TableOptions) -> dict[str, Table]:
    """Return the text as cut by each delimiter that it may have, the likeliest first."""
    if options.delimiter is not None:
        tried = [_NAMED.get(options.delimiter.lower(), options.delimiter)]
        if len(tried[0]) != 1 or tried[0] in '"\r\n\0':
            found = quote(options.delimiter)
            raise GraphError(f"--delimiter takes one character, tab or space, not {found}")
    elif hint := _EXCEL_HINT.match(text):
        tried = [hint[1]]
    elif _TUPLES.match(text):
        tried = [SPACES]
    else:
        tabbed = _TABBED_ROW.search(text, 0, 1 << 20) or (
            options.comments is False and "\t" in text
        )
        tried = ["\t"] * bool(tabbed) + [mark for mark in ";,|" if mark in text] + [SPACES]
    return {delimiter: Table(text, delimiter, options) for delimiter in tried}


def guess_delimiter(tried: dict[str, Table]) -> str:
    """Choose among the first rows as cut by each candidate."""
    if len(tried) == 1:
        return next(iter(tried))
    # A line of one word, such as a count or an isolated node, speaks for no delimiter.
    tables = {
        delimiter: [row for _, row, _ in table.head if row[1:] or _SEPARATOR.search(row[0])]
        for delimiter, table in tried.items()
    }
    likely = [
        delimiter
        for delimiter, table in tables.items()
        if delimiter != SPACES
        and 2 * sum(len(row) > 1 for row in table) >= max(len(table), 1)
        and any(len(row) - row.count("") > 1 for row in table)
        and not all(_spaced_numbers(row) for row in table)
    ]
    if "\t" in likely:
        spaced = any(" " in field for row in tables["\t"] for field in row[:2])
        aligned = all(len(row) > 2 and "" in row[:2] for row in tables["\t"])
        mixed = any(len(row) == 1 for row in tables["\t"]) and not any(
            " " in field for row in tables["\t"] if len(row) > 1 for field in row
        )
        return SPACES if mixed or (aligned and not spaced) else "\t"
    steady = [delimiter for delimiter in likely if len({*map(len, tables[delimiter])}) == 1]
    if steady[:2] == [";", ","] and all("," not in "".join(row[:2]) for row in tables[";"]):
        return ";"
    if len(steady) > 1:
        if all(len(row) > 2 and steady[0] not in "".join(row[:2]) for row in tables[steady[1]]):
            return steady[1]
        raise ReadError(
            f"it is unclear whether {steady[0]!r} or {steady[1]!r} separates the fields: "
            "say which with --delimiter",
            tried[steady[0]].line,
        )
    return (steady or likely or [SPACES])[0]


def _spaced_numbers(row: list[str]) -> bool:
    """Return whether the first field holds a whole edge, as in `1 2<tab>3` or `1 2 0,5`."""
    words = row[0].split()
    grouped = re.fullmatch(r"\d{1,3}(\s\d{3}){2,}", row[0])  # One number: 1 600 000 000.
    return len(words) > 1 and all(map(NUMBER.fullmatch, words)) and not grouped
