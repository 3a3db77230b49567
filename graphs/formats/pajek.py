"""Pajek: `*Vertices N` with optional labels, then sections of arcs, edges, lists or a matrix.

A project file (.paj) holds several objects, each under its own heading and with its own
`*Vertices`. The first network is read, and the partitions and vectors of its size become the
attributes of its nodes.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, unexpected
from graphs._base.labels import names_or_ids
from graphs._base.numbered import Numbered, row
from graphs._base.text import last_line, numbered_lines

MARK = re.compile(
    r"(?i)(?>(?:\s*+[%#].*+)*)\s*+\*(?:vertices|network|partition|vector)\b"
    r"|(?:.{0,2000}+\n){0,500}?[ \t]*\* ?vertices\b[ \t:]*+[0-9]"
)
_HEADING = re.compile(r"\* ?([A-Za-z]+):?\s*(.*)")
_CLOSING_QUOTE = re.compile(r'(?<!\\)"(?!\S)')
_CHARACTER = re.compile(r"&#[0-9]{1,7};")
_WORD = re.compile(r'"[^"]*"|\S+')
_LOOKS = re.compile(r"w|s|ap|l[prc]|lphi|la|fos|[ahk][12]")
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "edgelist", "arclist", "matrix")
_OBJECTS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")


@dataclass
class _Section:
    """A heading, and the lines under it."""

    keyword: str
    rest: str
    line: int
    lines: list[tuple[int, str]] = field(default_factory=list)


def read(text: str, draft: Draft) -> None:
    objects = _objects(text)
    networks = [found for found in objects if found[0].keyword == "network" and len(found) > 1]
    if not networks:
        raise ReadError("expected '*Vertices N', found the end of the file", last_line(text))
    _, vertices, *sections = networks[0]
    network = _Network(vertices, draft)
    for section in sections:
        network.read(section)
    if not sections:
        if len(network.names) < network.n:
            wanted = "'*Edges' or '*Arcs'"
            raise ReadError(f"expected {wanted}, found the end of the file", last_line(text))
        draft.warn("the file lists its vertices, and has no '*Edges' or '*Arcs'")
    for heading, *below in objects:
        words = [word for part in below for _, content in part.lines for word in content.split()]
        if heading.keyword in ("partition", "vector") and len(words) == network.n:
            name = heading.rest.strip('"') or heading.keyword
            for place, word in enumerate(words):
                draft.node_attributes.setdefault(place, {})[name] = fields.value(word)
    if any(len(found) > 1 for found in objects if found is not networks[0]):
        draft.warn("the first network was read, with partitions and vectors as node attributes")


def _objects(text: str) -> list[list[_Section]]:
    """Return the sections of each object, its heading first. What precedes a `*` is a preamble."""
    objects = [[_Section("network", "", 1)]]
    for line, content in numbered_lines(text):
        content = content.strip()
        if not content or content.startswith(("%", "#", "/*", "//")):
            continue
        if not (heading := content[0] == "*" and _HEADING.match(content)):
            objects[-1][-1].lines.append((line, content))
            continue
        section = _Section(heading[1].lower(), heading[2], line)
        started = len(objects[-1]) > 1
        if section.keyword in _OBJECTS:
            objects.append([section])
        elif section.keyword == "vertices" and started:
            objects.append([_Section("network", "", line), section])
        elif section.keyword in _EDGE_SECTIONS and not started:
            raise unexpected("'*Vertices N'", content, line)
        elif started or section.keyword == "vertices":
            objects[-1].append(section)
    return objects


class _Network:
    def __init__(self, vertices: _Section, draft: Draft) -> None:
        self.draft = draft
        words = vertices.rest.split() or ["the end of the line"]
        self.n = fields.count(words[0], "vertices", vertices.line)
        draft.limits.check("nodes", self.n, vertices.line)
        self.first_side = 0
        if len(words) > 1 and words[1] != "0" and fields.is_count(words[1]):
            self.first_side = fields.node(words[1], self.n, vertices.line) + 1
        # Pajek numbers from 1, but some programs that write for it start at 0.
        self.first = int(not vertices.lines or vertices.lines[0][1].split()[0] != "0")
        self.names: dict[int, str] = {}
        for line, content in vertices.lines:
            self._vertex(content, line)
        draft.labels = range(self.first, self.first + self.n)
        if any(self.names.values()):
            ids, names = list(map(str, draft.labels)), list(map(self.names.get, range(self.n)))
            draft.labels = names_or_ids(ids, names, draft.warn)

    def _node(self, word: str, line: int) -> int:
        return fields.node(word, self.n, line, self.first)

    def _vertex(self, content: str, line: int) -> None:
        number, text = [*content.split(None, 1), ""][:2]
        node = self._node(number, line)
        if node in self.names:
            raise unexpected('a new vertex such as 7 "label", or *Edges', content, line)
        name, rest = _label(text)
        self.names[node] = _CHARACTER.sub(lambda found: html.unescape(found[0]), name)
        words = _WORD.findall(rest)
        numbers = list(takewhile(fields.NUMBER.fullmatch, words))
        words = words[len(numbers) :]
        attributes: dict[str, Any] = _pairs(words[len(words) % 2 :])  # An odd word is the shape.
        if len(numbers) > 1:
            attributes |= {"x": fields.value(numbers[0]), "y": fields.value(numbers[1])}
        if attributes:
            self.draft.node_attributes[node] = attributes

    def read(self, section: _Section) -> None:
        if section.keyword not in _EDGE_SECTIONS:
            raise unexpected("'*Edges' or '*Arcs'", f"*{section.keyword}", section.line)
        if section.keyword == "matrix":
            return self._matrix(section)
        way = Way.ONE if section.keyword.startswith("arc") else Way.BOTH
        for line, content in section.lines:
            words = _WORD.findall(content) if '"' in content else content.split()
            if words[0].endswith(":") and len(words) > 1:  # The number of a relation.
                words = words[1:]
            source = self._node(words[0], line)
            if section.keyword.endswith("list"):
                for word in words[1:]:  # A minus marks a negative line.
                    weight = -1 if word[0] == "-" else None
                    self.draft.add(source, self._node(word.removeprefix("-"), line), way, weight)
            elif len(words) < 2:
                raise unexpected("two vertex numbers", words[0], line)
            else:
                self._edge(source, self._node(words[1], line), way, words[2:], line)

    def _edge(self, source: int, target: int, way: Way, words: list[str], line: int) -> None:
        # Drawing hints, such as `c Blue`, and times in brackets may stand in the weight's place.
        weighted = bool(words) and not (words[0][0].isalpha() or words[0][0] in '["%')
        pairs = _pairs(words[weighted:])
        asked = self.draft.edge_attributes.choice
        attributes = {k: v for k, v in pairs.items() if k == asked or not _LOOKS.fullmatch(k)}
        if weighted:
            name = "value" if asked == "value" else "weight"
            attributes[name] = words[0].replace(",", ".")
        self.draft.add_described(source, target, way, attributes, line)

    def _matrix(self, section: _Section) -> None:
        cells = [(line, word) for line, content in section.lines for word in content.split()]
        shift = 0 if len(cells) == self.n**2 else self.first_side
        width = self.n - shift
        if len(cells) != (size := (shift or self.n) * width):
            last = cells[-1][0] if cells else section.line
            raise ReadError(f"expected {size:,} values in the matrix, found {len(cells):,}", last)
        for at, (line, word) in enumerate(cells):
            if word != "0" and (weight := fields.weight(word, line)):
                source, target = divmod(at, width)
                self.draft.add(source, shift + target, Way.BOTH if shift else Way.ONE, weight)


def _label(text: str) -> tuple[str, str]:
    """Return a vertex's label and what follows it. Quotes inside a label are seldom escaped."""
    if not text.startswith('"'):
        name, rest = [*text.split(None, 1), "", ""][:2]
        return name, rest
    quotes = text.count('"')
    for closing in _CLOSING_QUOTE.finditer(text, 1, 2000):
        if (quotes - text.count('"', 0, closing.end())) % 2 == 0:  # What is left is in pairs.
            return text[1 : closing.start()].replace('\\"', '"'), text[closing.end() :]
    name, _, rest = text[1:].rpartition('"') if quotes > 1 else (text[1:], "", "")
    return name.replace('\\"', '"'), rest


def _pairs(words: list[str]) -> dict[str, Any]:
    """Return the settings `name value` that may end a line."""
    return {
        name.strip('"'): value.strip('"') if value[0] == '"' else fields.value(value)
        for name, value in zip(words[::2], words[1::2], strict=False)
        if name.strip('"')[:1].isalpha()
    }


def write(graph: Numbered) -> Iterator[str]:
    yield row("*Vertices", graph.n)
    for number, name in enumerate(graph.names(), 1):
        escaped = re.sub(r'["\\]|&(?=#)', lambda found: f"&#{ord(found[0])};", name)
        yield f'{number} "{escaped}"\n'
    yield "*Arcs\n" if graph.directed else "*Edges\n"
    for u, v, weight in graph.edges:
        yield row(u + 1, v + 1, weight)
