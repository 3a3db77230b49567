"""Node labels: as they were typed, and integers where that loses nothing."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from graphs._base.draft import Draft
from graphs._base.errors import ReadError, quote

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_POINT_ZERO = re.compile(r"(?<=\d)\.0+$")
_SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!")


def typed(labels: Sequence[str], warn: Callable[[str], None]) -> list[Any]:
    """Return integers if every label is a plain one, and else the text: `007` is not `7`."""
    if all(map(_PLAIN_INTEGER.fullmatch, labels)):
        return list(map(int, labels))
    doubt_spellings(labels, warn)
    return list(labels)


def doubt_spellings(labels: Iterable[str], warn: Callable[[str], None]) -> None:
    """Speak up about two labels that look like one, and about a spreadsheet's errors."""
    seen: dict[str, str] = {}
    for label in labels:
        plain = _POINT_ZERO.sub("", unicodedata.normalize("NFC", label).strip())
        if seen.setdefault(plain, label) != label:
            warn(f"{seen[plain][:60]!a} and {label[:60]!a} look alike, but are two nodes")
            break
    for error in filter(seen.__contains__, _SPREADSHEET_ERRORS):
        warn(f"the spreadsheet error {error} was read as a node")


def names_or_ids(
    ids: Sequence[str], names: Sequence[str | None], warn: Callable[[str], None]
) -> list[Any]:
    """Label nodes by the names that the file gives them, unless that would merge two nodes."""
    labels = [name or id_ for id_, name in zip(ids, names, strict=True)]
    seen: set[str] = set()
    for label in labels:
        if label in seen:
            warn(f"several nodes are labelled {quote(label)}, so all nodes go by their ids")
            return typed(ids, warn)
        seen.add(label)
    return typed(labels, warn)


def two_sides(
    left: int | Sequence[str], right: int | Sequence[str], warn: Callable[[str], None]
) -> list[str]:
    """Label a bipartite graph whose sides may share names. A side is its names, or its size."""
    warn("the graph has two sides, each numbered apart; their nodes are L1, L2... and R1, R2...")
    return [
        f"{mark}{name}"
        for mark, side in (("L", left), ("R", right))
        for name in (range(1, side + 1) if isinstance(side, int) else side)
    ]


class Declared:
    """The nodes of a format that declares each by an id before or after its edges use it."""

    def __init__(self) -> None:
        self.places: dict[str, int] = {}
        self.names: list[str | None] = []
        self.attributes: list[dict[str, Any]] = []

    def add(self, id_: str, name: str | None, attributes: dict[str, Any], line: int | None) -> None:
        if id_ in self.places:
            raise ReadError(f"expected a new node id, found {quote(id_)} again", line)
        self.places[id_] = len(self.names)
        self.names.append(name)
        self.attributes.append(attributes)

    def place(self, id_: str, line: int | None) -> int:
        if id_ not in self.places:
            raise ReadError(f"expected the id of a declared node, found {quote(id_)}", line)
        return self.places[id_]

    def fill(self, draft: Draft) -> None:
        """Give the draft its labels and its nodes' attributes."""
        draft.labels = names_or_ids(list(self.places), self.names, draft.warn)
        for place, (label, found) in enumerate(zip(draft.labels, self.attributes, strict=True)):
            draft.node_attributes[place] = {
                name: value
                for name, value in found.items()
                if name.lower() not in ("label", "name") or str(value) != str(label)
            }
