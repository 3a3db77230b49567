"""The numbers and counts that line-based formats share."""

import math
import re
from collections.abc import Iterator

from graphs._base.errors import ReadError, unexpected
from graphs._base.text import last_line, numbered_lines

Weight = int | float

NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_PADDED = re.compile(r"[-+]?0[0-9]")


def records(text: str, comment: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and the words of each line that is neither blank nor a comment."""
    for line, content in numbered_lines(text):
        words = content.split()
        if words and words[0][0] not in comment:
            yield line, words


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 100


def count(word: str, what: str, line: int) -> int:
    if not is_count(word):
        raise unexpected(f"the number of {what}", word, line)
    return int(word)


def node(word: str, n: int, line: int, first: int = 1) -> int:
    """Return the place, from 0, of a node in a file that numbers n nodes from `first`."""
    if is_count(word) and 0 <= (place := int(word) - first) < n:
        return place
    raise unexpected(f"a node number from {first} to {n - 1 + first}", word, line)


def weight(word: str, line: int | None) -> Weight:
    if NUMBER.fullmatch(word) and math.isfinite(value := float(word)):
        return int(word) if is_count(word.lstrip("+-")) else value
    raise unexpected("a finite number as the weight", word, line)


def value(text: str) -> Weight | str:
    """Return an attribute of no declared type: a number if it is plainly one, so not `007`."""
    if NUMBER.fullmatch(text) and not _PADDED.match(text) and math.isfinite(float(text)):
        return weight(text, None)
    return text


def miscount(what: str, declared: int, found: int, text: str) -> ReadError:
    verdict = "the file is cut short" if found < declared else "the header is wrong"
    return ReadError(
        f"expected {declared:,} {what} as the header says, found {found:,}: {verdict}",
        last_line(text),
    )
