"""Graphviz DOT, by the grammar of "The DOT Language" in Graphviz's manual.

pydot takes minutes for 100,000 edges, and pygraphviz needs Graphviz and a C compiler. A node goes
by its id, as its `label` is only a caption. Ports are passed over, and clusters are flattened.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import GraphError, ReadError, quote, unexpected
from graphs._base.labels import typed
from graphs._base.numbered import Numbered
from graphs._base.text import line_at

_SKIPPED = r"(?:\s++|//.*+|#.*+|/\*(?s:.*?)\*/)*+"
_NAME = r"(?:[A-Za-z_0-9.]|[^\x00-\x7f\s])++"
_QUOTED = r'"(?:[^"\\]++|\\(?s:.))*+"'
_TOKEN = re.compile(rf"{_SKIPPED}(--|->|{fields.NUMBER.pattern}(?![\w.])|{_NAME}|{_QUOTED}|\S|\Z)")
_ID = re.compile(r'[\w.]|[-+][\d.]|".|[^\x00-\x7f]', re.DOTALL)
_HYPHENATED = re.compile(r"-[\d.]")
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_LOOKS = ("penwidth", "arrowsize", "fontsize", "labelfontsize", "labeldistance", "labelangle")
MARK = re.compile(
    rf"(?i){_SKIPPED}(?:strict\b{_SKIPPED})?(?:di)?graph\b"
    rf"{_SKIPPED}(?:{_NAME}|{_QUOTED})?{_SKIPPED}\{{(?!')"
)

Attributes = dict[str, str]


def read(text: str, draft: Draft) -> None:
    try:
        _Parser(text, draft).file()
    except RecursionError:
        raise ReadError("its subgraphs are nested too deeply") from None


class _Parser:
    """Each method reads one rule of the grammar. `token` is the next one to be read."""

    def __init__(self, text: str, draft: Draft) -> None:
        self.text, self.draft = text, draft
        self.start = self.end = self.counted = self.depth = 0
        self.line = 1
        self.places: dict[str, int] = {}
        self.subgraphs: dict[str, dict[int, None]] = {}
        self.token = ""
        self.advance()

    def advance(self) -> str:
        passed, found = self.token, _TOKEN.match(self.text, self.end)
        assert found is not None
        self.token, (self.start, self.end) = found[1], found.span(1)
        return passed

    def accept(self, token: str) -> bool:
        return self.token.lower() == token and bool(self.advance())

    def fail(self, wanted: str) -> ReadError:
        line = line_at(self.text, min(self.start, len(self.text) - 1))
        if not self.token:
            return ReadError(f"expected {wanted}, found the end of the file", line)
        return unexpected(wanted, self.token, line)

    def file(self) -> None:
        self.accept("strict")
        self.arrow = "->" if self.token.lower() == "digraph" else "--"
        if not (self.accept("graph") or self.accept("digraph")):
            raise self.fail("graph or digraph")
        if self.token != "{":
            self.id()
        self.block({}, {})
        self.accept(";")
        if self.token.lower() in ("strict", "graph", "digraph"):
            self.draft.warn("the file holds several graphs, and the first was read")
        elif self.token:
            raise self.fail("the end of the file")
        self.draft.labels = typed(list(self.places), self.draft.warn)

    def block(self, for_nodes: Attributes, for_edges: Attributes) -> dict[int, None]:
        """Read `{ statements }` under copies of the defaults, and return the nodes named in it."""
        if not self.accept("{"):
            raise self.fail("{")
        self.depth += 1
        if self.depth > self.draft.limits.of("levels of nesting"):
            raise self.draft.limits.passed("levels of nesting", line_at(self.text, self.start))
        defaults = {"node": dict(for_nodes), "edge": dict(for_edges), "graph": {}}
        members: dict[int, None] = {}
        while not self.accept("}"):
            if self.token.lower() in defaults:
                kind = self.advance().lower()
                if self.token != "[":
                    raise self.fail(f"[ after the keyword {kind}")
                defaults[kind].update(self.attributes())
            elif not self.accept(";"):
                self.statement(defaults["node"], defaults["edge"], members)
        self.depth -= 1
        return members

    def statement(
        self, for_nodes: Attributes, for_edges: Attributes, members: dict[int, None]
    ) -> None:
        self.line += self.text.count("\n", self.counted, self.start)
        line, self.counted = self.line, self.start
        is_subgraph = self.token.lower() in ("{", "subgraph")
        ends = [self.operand(for_nodes, for_edges)]
        while self.token in ("--", "->"):
            if self.token != self.arrow:
                raise self.fail(f"{self.arrow} in a {'di' * (self.arrow == '->')}graph")
            self.advance()
            ends.append(self.operand(for_nodes, for_edges))
        given = self.attributes()
        members.update((node, None) for end in ends for node in end)
        if len(ends) == 1 and not is_subgraph:
            for node in ends[0]:
                self.describe(node, given)
        given = {name: value for name, value in (for_edges | given).items() if name not in _LOOKS}
        one_way = self.arrow == "->" and given.get("dir") not in ("both", "none")
        for tails, heads in pairwise(ends):
            self.draft.limits.check("edges", len(self.draft) + len(tails) * len(heads), line)
            for u, v in product(tails, heads):
                self.draft.add_described(u, v, Way.ONE if one_way else Way.BOTH, given, line)

    def operand(self, for_nodes: Attributes, for_edges: Attributes) -> list[int]:
        """Read a subgraph or `a, b`, and return its nodes. A setting, `name = value`, has none."""
        if self.accept("subgraph") and self.token != "{":
            members = self.subgraphs.setdefault(self.id(), {})
            if self.token == "{":
                members.update(self.block(for_nodes, for_edges))
            return list(members)
        if self.token == "{":
            return list(self.block(for_nodes, for_edges))
        nodes: list[int] = []
        while not nodes or self.accept(","):
            name = self.id()
            if self.accept("="):
                self.id()
                return []
            while self.accept(":"):
                self.id()
            if name not in self.places:
                self.describe(self.places.setdefault(name, len(self.places)), for_nodes)
            nodes.append(self.places[name])
        return nodes

    def describe(self, node: int, attributes: Attributes) -> None:
        if attributes:
            known = self.draft.node_attributes.setdefault(node, {})
            known.update((name, fields.value(text)) for name, text in attributes.items())

    def attributes(self) -> Attributes:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                name = self.id()
                found[name] = self.id() if self.accept("=") else "true"
                if self.token in (",", ";"):
                    self.advance()
        return found

    def id(self) -> str:
        if self.token == "<":
            return self.html()
        if not _ID.match(self.token) or self.token.lower() in _KEYWORDS:
            raise self.fail("a name, a number or a text in quotes")
        if self.token[0] != '"':
            # Graphviz would read `a-1` as the two nodes a and -1, which nobody means.
            if _HYPHENATED.match(self.text, self.end):
                raise self.fail("quotes around a name that has a hyphen")
            return self.advance()
        parts = [self.advance()]
        while self.accept("+"):
            if self.token[:1] != '"' or len(self.token) < 2:
                raise self.fail("a text in quotes")
            parts.append(self.advance())
        return "".join(part[1:-1] for part in parts).replace("\\\n", "").replace('\\"', '"')

    def html(self) -> str:
        depth = 0
        for angle in _ANGLE.finditer(self.text, self.start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                self.token, self.end = self.text[self.end : angle.start()], angle.end()
                return self.advance()
        raise self.fail("a > for each <")


def write(graph: Numbered) -> Iterator[str]:
    names = graph.names()
    for name in names:
        if re.search(r'\\("|$)', name):
            raise GraphError(f"this format cannot hold the label {quote(name)}: save as .json")
    names = ['"' + name.replace('"', '\\"') + '"' for name in names]
    yield "digraph {\n" if graph.directed else "graph {\n"
    for name in names:
        yield f"  {name};\n"
    for u, v, weight in graph.edges:
        extra = "" if weight is None else f' [weight="{weight}"]'
        yield f"  {names[u]} {'->' if graph.directed else '--'} {names[v]}{extra};\n"
    yield "}\n"
