"""Cuts the lines of a table into fields, and finds the character to cut at."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice

from graphs._base.errors import GraphError, ReadError, quote, unexpected
from graphs._base.fields import NUMBER
from graphs._base.text import numbered_lines

Row = tuple[int, list[str], str]
"""A line's number, its fields, and the # or % that it starts with, if it does."""

SPACES = " "
SAMPLE = 200

_NAMED = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_EXCEL_HINT = re.compile(r'"?sep=([^\n"])"?[ ,;\t]*\n', re.IGNORECASE)
_TABBED_ROW = re.compile(r"^(?![#%]).*\t", re.MULTILINE)
_WORD = re.compile(r'"((?>(?:[^"]++|"")*))"(?!\S)|(\S+)')
_ATTRIBUTES = re.compile(r"""[^{]*[\s,;](\{(?:['"].*)?\})\s*""")
_WEIGHT_ATTRIBUTE = re.compile(r"""['"]weight['"]: (?:np\.\w+\()?([^,})]+)""")


def rows(text: str, delimiter: str, comments: bool | None) -> Iterator[Row]:
    """Yield the rows that are not blank, and of the comments those that may be rows."""
    lines = numbered_lines(text)
    if _EXCEL_HINT.match(text):
        next(lines)
    for line, content in lines:
        mark = content.lstrip()[:1]
        if not mark:
            continue
        if mark not in "#%" or comments is False:
            mark = ""
        elif comments:
            continue
        if mark:
            try:
                fields = _split(content, delimiter, iter(()), line, comments)
            except ReadError:
                continue
        else:
            fields = _split(content, delimiter, lines, line, comments)
        if any(fields):
            yield line, fields, mark


def _split(
    content: str, delimiter: str, rest: Iterator[tuple[int, str]], line: int, comments: bool | None
) -> list[str]:
    # networkx ends a line with the edge's attributes: 1 2 {'weight': 3}.
    if "{" in content and (attributes := _ATTRIBUTES.fullmatch(content)):
        weight = _WEIGHT_ATTRIBUTE.search(attributes[1])
        ends = _split(content[: attributes.start(1) - 1], delimiter, iter(()), line, comments)
        return [*ends, weight[1] if weight else ""] if len(ends) > 1 else ends
    if delimiter == SPACES:
        words = _quoted_words(content, line) if '"' in content else content.split()
        if len(words) > 2 and "#" in content and comments is not False:
            remark = next((i for i in range(2, len(words)) if words[i].startswith("#")), None)
            return words[:remark]
        return words
    if delimiter == "\t" and "\t" not in content and all(map(NUMBER.fullmatch, content.split())):
        return content.split()  # A line typed by hand into a file of tabs.
    if '"' not in content:
        return [field.strip() for field in content.split(delimiter)]
    source = (part + "\n" for part in chain([content.rstrip(" ")], (more for _, more in rest)))
    try:
        fields = next(csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise unexpected("each quote to be closed just before a separator", content, line) from None
    return [f if '"' + f.replace('"', '""') + '"' in content else f.strip() for f in fields]


def _quoted_words(content: str, line: int) -> list[str]:
    words = []
    for inside, bare in _WORD.findall(content):
        if bare.startswith('"'):
            raise unexpected("each quote to be closed just before a space", content, line)
        words.append(bare or inside.replace('""', '"'))
    return words


def sample(text: str, delimiter: str, comments: bool | None) -> list[Row]:
    """Return the first rows that start with no comment mark, as far as they can be cut."""
    found: list[Row] = []
    try:
        plain = (row for row in rows(text, delimiter, comments) if not row[2])
        found.extend(islice(plain, SAMPLE))
    except ReadError:
        pass
    return found


def stated_delimiter(text: str, given: str | None) -> str | None:
    """Return the delimiter that the user or the file names."""
    if given is None:
        hint = _EXCEL_HINT.match(text)
        return hint[1] if hint else None
    delimiter = _NAMED.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter in '"\r\n\0':
        raise GraphError(f"--delimiter takes one character, tab or space, not {quote(given)}")
    return delimiter


def candidates(text: str, comments: bool | None) -> list[str]:
    """Return the delimiters to try, the likeliest first."""
    tabbed = _TABBED_ROW.search(text, 0, 1 << 20) or (comments is False and "\t" in text)
    return ["\t"] * bool(tabbed) + [";", ",", "|", SPACES]


def guess_delimiter(samples: dict[str, list[Row]]) -> str:
    """Choose among the first rows as cut by each candidate."""
    tables = {delimiter: [row[1] for row in found] for delimiter, found in samples.items()}
    likely = [
        delimiter
        for delimiter, table in tables.items()
        if delimiter != SPACES
        and 2 * sum(len(row) - row.count("") > 1 for row in table) >= max(len(table), 1)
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
            samples[steady[0]][0][0],
        )
    return (steady or likely or [SPACES])[0]


def _spaced_numbers(row: list[str]) -> bool:
    """Return whether the first field holds a whole edge, as in `1 2<tab>3` or `1 2 0,5`."""
    words = row[0].split()
    return len(words) > 1 and all(map(NUMBER.fullmatch, words))
