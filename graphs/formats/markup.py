"""GraphML and GEXF, read by local tag names so that any namespace or version will do.

networkx's readers know only certain namespaces, and expand entities.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from xml.parsers import expat

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, unexpected
from graphs._base.labels import Declared
from graphs._base.numbered import Numbered
from graphs._base.text import line_at

_CUSTOM_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)[^\W\d][\w.:-]*+;")
_NO_ENTITIES = "expected no XML entities: they are never expanded. Write their text out"
_DIRECTED = {"directed": Way.ONE, "true": Way.ONE, "1": Way.ONE}


@dataclass(slots=True)
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)
    """The data that a node or edge carries, by the name of its key."""

    def need(self, name: str) -> str:
        if name not in self.attributes:
            raise ReadError(f"expected this <{self.tag}> to have the attribute {name}", self.line)
        return self.attributes[name]


def read(text: str, draft: Draft) -> None:
    _Reader(draft).read(text)


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.parser = expat.ParserCreate()
        self.skipped_lines = self.graphs = 0
        self.open: list[_Element] = []
        self.keys: dict[str, str] = {}
        self.default_weight = ""
        self.nodes = Declared()
        self.edges: list[tuple[str, str, Way, str, int]] = []
        self.root = ""

    def read(self, text: str) -> None:
        body = text.lstrip()
        self.skipped_lines = text.count("\n", 0, len(text) - len(body))
        # Under a DOCTYPE, expat drops an entity that it does not know without a word.
        if "<!DOCTYPE" in text and (used := _CUSTOM_ENTITY.search(text)):
            raise ReadError(_NO_ENTITIES, line_at(text, used.start()))
        parser = self.parser
        parser.EntityDeclHandler = self._refuse_entity
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        try:
            parser.Parse(body, True)
        except expat.ExpatError as error:
            wanted = f"a whole <{self.open[-1].tag[:60]}>" if self.open else "a whole document"
            raise ReadError(
                f"expected {wanted}, but the XML is cut short or damaged "
                f"({expat.ErrorString(error.code)})",
                error.lineno + self.skipped_lines,
            ) from None
        self._finish()

    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def _refuse_entity(self, *_: object) -> None:
        raise ReadError(_NO_ENTITIES, self._line())

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        local = {key.rpartition(":")[2]: value for key, value in attributes.items()} | attributes
        element = _Element(name.rpartition(":")[2], local, self._line())
        if not self.open:
            self.root = element.tag
            if self.root not in ("graphml", "gexf"):
                raise unexpected("<graphml> or <gexf>", f"<{name}>", element.line)
        elif element.tag == "graph" and len(self.open) == 1:
            self.graphs += 1
        elif element.tag == "hyperedge":
            raise ReadError("expected edges between two nodes, found a <hyperedge>", element.line)
        self.open.append(element)
        if len(self.open) > self.draft.limits.of("levels of nesting"):
            raise self.draft.limits.passed("levels of nesting", element.line)

    def _text(self, text: str) -> None:
        if self.open[-1].tag in ("data", "default", "NodeLabel"):
            self.open[-1].text.append(text)

    def _end(self, _: str) -> None:
        element = self.open.pop()
        tag, given, text = element.tag, element.attributes, "".join(element.text).strip()
        if self.graphs > 1 or not self.open:
            return
        if tag in ("key", "attribute") and "id" in given:
            name = given.get("attr.name") or given.get("title") or given["id"]
            self.keys[given["id"]] = name.lower()
            if name.lower() == "weight" and given.get("for") in ("edge", "all"):
                self.default_weight = element.values.get("default", "")
        elif tag == "default":
            self.open[-1].values["default"] = text
        elif tag == "data":
            self._keep(given.get("key", ""), text)
        elif tag == "attvalue":
            self._keep(given.get("for") or given.get("id", ""), given.get("value", ""))
        elif tag == "NodeLabel":  # yEd
            self._keep("label", text)
        elif tag in ("node", "edge") and all(outer.tag != "data" for outer in self.open):
            if tag == "node":
                names = given if self.root == "gexf" else element.values
                self.nodes.add(
                    element.need("id"), names.get("label") or names.get("name"), element.line
                )
            else:
                self._edge(element)

    def _keep(self, key: str, value: str) -> None:
        for owner in reversed(self.open):
            if owner.tag in ("node", "edge", "graph"):
                owner.values.setdefault(self.keys.get(key, key.lower()), value)
                return

    def _edge(self, edge: _Element) -> None:
        graph = next((outer for outer in reversed(self.open) if outer.tag == "graph"), None)
        if graph is None:
            raise ReadError("expected this <edge> to be inside a <graph>", edge.line)
        own, default = (
            ("type", "defaultedgetype") if self.root == "gexf" else ("directed", "edgedefault")
        )
        direction = edge.attributes.get(own) or graph.attributes.get(default, "")
        way = _DIRECTED.get(direction.lower(), Way.BOTH)
        weight = edge.attributes.get("weight") or edge.values.get("weight", self.default_weight)
        self.edges.append((edge.need("source"), edge.need("target"), way, weight, edge.line))

    def _finish(self) -> None:
        draft, nodes = self.draft, self.nodes
        if not self.graphs:
            raise ReadError(f"expected a <graph> inside <{self.root}>", self._line())
        if self.graphs > 1:
            draft.warn(f"the file holds {self.graphs} graphs, and the first was read")
        for source, target, way, text, line in self.edges:
            weight = None if text.lower() in ("", "nan") else fields.weight(text.strip(), line)
            draft.add(nodes.place(source, line), nodes.place(target, line), way, weight)
        # In GraphML the id is the label, unless it is a mere serial number.
        if self.root == "graphml" and not all(i.removeprefix("n").isdigit() for i in nodes.places):
            nodes.names = [None] * len(nodes.names)
        draft.labels = nodes.labels(draft.warn)


def write_graphml(graph: Numbered) -> Iterator[str]:
    names = [f'"{escape(name)}"' for name in graph.names()]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    if graph.weighted:
        kind = "double" if any(isinstance(w, float) for _, _, w in graph.edges) else "long"
        yield f'  <key id="weight" for="edge" attr.name="weight" attr.type="{kind}"/>\n'
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    for name in names:
        yield f"    <node id={name}/>\n"
    for u, v, weight in graph.edges:
        end = "/>" if weight is None else f'><data key="weight">{weight}</data></edge>'
        yield f"    <edge source={names[u]} target={names[v]}{end}\n"
    yield "  </graph>\n</graphml>\n"


def write_gexf(graph: Numbered) -> Iterator[str]:
    names = [f'"{escape(name)}"' for name in graph.names()]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f'  <graph defaultedgetype="{"directed" if graph.directed else "undirected"}">\n'
    yield "    <nodes>\n"
    for name in names:
        yield f"      <node id={name} label={name}/>\n"
    yield "    </nodes>\n    <edges>\n"
    for number, (u, v, weight) in enumerate(graph.edges):
        extra = "" if weight is None else f' weight="{weight}"'
        yield f'      <edge id="{number}" source={names[u]} target={names[v]}{extra}/>\n'
    yield "    </edges>\n  </graph>\n</gexf>\n"
