"""Pajek: `*Vertices N` with optional labels, then sections of arcs, edges, lists or a matrix."""

import html
import re
from collections.abc import Iterator

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, unexpected
from graphs._base.labels import names_or_ids
from graphs._base.numbered import Numbered, row
from graphs._base.text import last_line, numbered_lines

_VERTEX = re.compile(r'\S+(?:\s+(?:"((?:\\"(?=.*")|[^"])*)"|([^"\s]\S*))(?:\s.*)?)?')
_CHARACTER = re.compile(r"&#[0-9]{1,7};")
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_PROJECT_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(text: str, draft: Draft) -> None:
    _Reader(draft).read(text)


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.n = self.first_side = self.cells = 0
        self.section = ""
        self.names: dict[int, str | None] = {}

    def read(self, text: str) -> None:
        for line, content in numbered_lines(text):
            words = content.split()
            if not words or words[0][0] == "%":
                continue
            if words[0][0] == "*":
                self._end_section(line)
                if not self._start_section(words, line):
                    break
            elif self.section == "*vertices":
                self._vertex(content.strip(), words[0], line)
            elif self.section == "*matrix":
                self._matrix_row(words, line)
            elif self.section:
                self._edges(words, line)
            else:
                raise unexpected("'*Vertices N'", content, line)
        self._end_section(last_line(text))
        if self.section not in _EDGE_SECTIONS:
            wanted = "'*Edges' or '*Arcs'" if self.section else "'*Vertices N'"
            raise ReadError(f"expected {wanted}, found the end of the file", last_line(text))
        self.draft.labels = range(1, self.n + 1)
        if any(self.names.values()):
            ids, names = list(map(str, self.draft.labels)), list(map(self.names.get, range(self.n)))
            self.draft.labels = names_or_ids(ids, names, self.draft.warn)

    def _start_section(self, words: list[str], line: int) -> bool:
        """Return False where the first network of a project file ends."""
        keyword = words[0].lower()
        if self.section in _EDGE_SECTIONS and keyword in (*_PROJECT_SECTIONS, "*network"):
            self.draft.warn(f"only the first network was read, up to line {line}")
            return False
        if not self.section and keyword == "*vertices" and len(words) > 1:
            self.n = fields.count(words[1], "vertices", line)
            self.draft.limits.check("nodes", self.n, line)
            if len(words) > 2 and words[2] != "0" and fields.is_count(words[2]):
                self.first_side = fields.node(words[2], self.n, line) + 1
            self.section = keyword
        elif self.section and keyword in _EDGE_SECTIONS:
            self.section, self.cells = keyword, 0
        elif self.section or keyword != "*network":
            wanted = "'*Edges' or '*Arcs'" if self.section else "'*Vertices N'"
            raise unexpected(wanted, " ".join(words), line)
        return True

    def _end_section(self, line: int) -> None:
        size = (self.first_side or self.n) * (self.n - self.first_side)
        if self.section == "*matrix" and self.cells != size:
            raise ReadError(f"expected {size:,} values in the matrix, found {self.cells:,}", line)

    def _vertex(self, content: str, number: str, line: int) -> None:
        node, vertex = fields.node(number, self.n, line), _VERTEX.fullmatch(content)
        if vertex is None or node in self.names:
            raise unexpected('a new vertex such as 7 "label", or *Edges', content, line)
        name = (vertex[1] or vertex[2] or "").replace('\\"', '"')
        self.names[node] = _CHARACTER.sub(lambda found: html.unescape(found[0]), name)

    def _edges(self, words: list[str], line: int) -> None:
        way = Way.ONE if self.section.startswith("*arcs") else Way.BOTH
        if words[0].endswith(":") and len(words) > 1:  # The number of a relation.
            words = words[1:]
        source = fields.node(words[0], self.n, line)
        if self.section.endswith("list"):
            for word in words[1:]:
                self.draft.add(source, fields.node(word, self.n, line), way)
            return
        if len(words) < 2:
            raise unexpected("two vertex numbers", words[0], line)
        # Drawing hints, such as `c Blue`, and times in brackets may stand in the weight's place.
        weighted = len(words) > 2 and not (words[2][0].isalpha() or words[2][0] == "[")
        weight = fields.weight(words[2], line) if weighted else None
        self.draft.add(source, fields.node(words[1], self.n, line), way, weight)

    def _matrix_row(self, words: list[str], line: int) -> None:
        width = self.n - self.first_side
        for word in words:
            if self.cells >= (self.first_side or self.n) * width:
                raise unexpected("the end of the matrix", word, line)
            if weight := fields.weight(word, line):
                source, target = divmod(self.cells, width)
                way = Way.BOTH if self.first_side else Way.ONE
                self.draft.add(source, self.first_side + target, way, weight)
            self.cells += 1


def write(graph: Numbered) -> Iterator[str]:
    yield row("*Vertices", graph.n)
    for number, name in enumerate(graph.names(), 1):
        escaped = re.sub(r'["\\]|&(?=#)', lambda found: f"&#{ord(found[0])};", name)
        yield f'{number} "{escaped}"\n'
    yield "*Arcs\n" if graph.directed else "*Edges\n"
    for u, v, weight in graph.edges:
        yield row(u + 1, v + 1, weight)
