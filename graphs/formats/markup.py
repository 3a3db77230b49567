"""GraphML and GEXF, read by local tag names so that any namespace or version will do.

networkx's readers know only certain namespaces, and expand entities.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from typing import Any
from xml.parsers import expat

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, unexpected
from graphs._base.labels import Declared
from graphs._base.numbered import Numbered
from graphs._base.text import line_at

_CUSTOM_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)[^\W\d][\w.:-]*+;")
_LITERAL = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)", re.DOTALL)
_EXACT_LABEL = "exact-label"
"""The key of the labels that we write: blanks around them are part of them."""
_NO_ENTITIES = "expected no XML entities: they are never expanded. Write their text out"
_DIRECTED = {"directed": Way.ONE, "true": Way.ONE, "1": Way.ONE}


@dataclass(slots=True)
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    """The data that a node or edge carries, by the name of its key."""

    def need(self, name: str) -> str:
        if name not in self.attributes:
            raise ReadError(f"expected this <{self.tag}> to have the attribute {name}", self.line)
        return self.attributes[name]


@dataclass(frozen=True)
class _Key:
    """The declaration of an attribute."""

    name: str
    type: str = ""

    def value(self, text: str) -> Any:
        if self.type == "boolean" and text.lower() in ("true", "false", "1", "0"):
            return text.lower() in ("true", "1")
        if self.type in ("string", "anyuri") or self.name.lower() in ("label", "name"):
            return text
        return fields.value(text)


def read(text: str, draft: Draft) -> None:
    _Reader(draft).read(text)


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.parser = expat.ParserCreate()
        self.skipped_lines = self.graphs = 0
        self.open: list[_Element] = []
        self.keys: dict[tuple[str, str], _Key] = {}
        """By the kind of their owner and their id: GEXF numbers the keys of each kind from 0."""
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self.nodes = Declared()
        self.edges: list[tuple[str, str, Way, dict[str, Any], int]] = []
        self.root = ""

    def read(self, text: str) -> None:
        body = text.lstrip()
        self.skipped_lines = text.count("\n", 0, len(text) - len(body))
        # Under a DOCTYPE, expat drops an entity that it does not know without a word.
        if "<!DOCTYPE" in text:
            parsed = _LITERAL.sub(lambda literal: "\n" * literal[0].count("\n"), text)
            if used := _CUSTOM_ENTITY.search(parsed):
                raise ReadError(_NO_ENTITIES, line_at(parsed, used.start()))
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
        if self.open[-1].tag in ("data", "default", "NodeLabel", "EdgeLabel"):
            self.open[-1].text.append(text)

    def _end(self, _: str) -> None:
        element = self.open.pop()
        tag, given, text = element.tag, element.attributes, "".join(element.text).strip()
        if self.graphs > 1 or not self.open:
            return
        if tag in ("key", "attribute") and "id" in given:
            self._declare(element)
        elif tag == "default":
            self.open[-1].values["default"] = text
        elif tag == "data":
            key = given.get("key", "")
            self._keep(key, "".join(element.text) if key == _EXACT_LABEL else text)
        elif tag == "attvalue":
            self._keep(given.get("for") or given.get("id", ""), given.get("value", ""))
        elif tag in ("NodeLabel", "EdgeLabel"):  # yEd
            self._keep("label", text)
        elif tag in ("position", "Geometry"):  # Gephi and yEd
            for axis in "xy":
                self._keep(axis, given.get(axis, ""))
        elif tag in ("node", "edge") and all(outer.tag != "data" for outer in self.open):
            if tag == "node":
                self._node(element)
            else:
                self._edge(element)

    def _declare(self, element: _Element) -> None:
        given = element.attributes
        name = given.get("attr.name") or given.get("title") or given["id"]
        key = _Key(name, (given.get("attr.type") or given.get("type", "")).lower())
        owner = given.get("for") or self.open[-1].attributes.get("class", "all")
        for kind, defaults in self.defaults.items():
            if owner.lower() in (kind, "all"):
                self.keys[kind, given["id"]] = key
                if element.values.get("default"):
                    defaults[name] = key.value(element.values["default"])
            else:  # Some programs declare a key for the wrong kind.
                self.keys.setdefault((kind, given["id"]), key)

    def _keep(self, id_: str, text: str) -> None:
        owner = next((o for o in reversed(self.open) if o.tag in ("node", "edge", "graph")), None)
        if owner is not None and text:
            key = self.keys.get((owner.tag, id_)) or _Key(id_)
            owner.values.setdefault(key.name, key.value(text))

    def _node(self, node: _Element) -> None:
        attributes = self.defaults["node"] | node.values
        if self.root == "gexf":
            name = node.attributes.get("label") or node.attributes.get("name")
            attributes = ({"label": name} if name else {}) | attributes
        else:
            lowered = {key.lower(): value for key, value in node.values.items()}
            name = lowered.get("label") or lowered.get("name")
        self.nodes.add(node.need("id"), name, attributes, node.line)

    def _edge(self, edge: _Element) -> None:
        graph = next((outer for outer in reversed(self.open) if outer.tag == "graph"), None)
        if graph is None:
            raise ReadError("expected this <edge> to be inside a <graph>", edge.line)
        own, default = (
            ("type", "defaultedgetype") if self.root == "gexf" else ("directed", "edgedefault")
        )
        direction = edge.attributes.get(own) or graph.attributes.get(default, "")
        way = _DIRECTED.get(direction.lower(), Way.BOTH)
        given = {
            key: edge.attributes[key] for key in ("label", "weight") if edge.attributes.get(key)
        }
        values = self.defaults["edge"] | edge.values | given
        self.edges.append((edge.need("source"), edge.need("target"), way, values, edge.line))

    def _finish(self) -> None:
        draft, nodes = self.draft, self.nodes
        if not self.graphs:
            raise ReadError(f"expected a <graph> inside <{self.root}>", self._line())
        if self.graphs > 1:
            draft.warn(f"the file holds {self.graphs} graphs, and the first was read")
        for source, target, way, values, line in self.edges:
            u, v = nodes.place(source, line), nodes.place(target, line)
            draft.add_described(u, v, way, values, line)
        # In GraphML the id is the label, unless it is a mere serial number.
        if self.root == "graphml" and not all(i.removeprefix("n").isdigit() for i in nodes.places):
            nodes.names = [None] * len(nodes.names)
        nodes.fill(draft)


def write_graphml(graph: Numbered) -> Iterator[str]:
    labels, attributes = graph.names(), graph.node_attributes()
    columns = _columns(attributes)
    # The schema allows only NMTOKENs as ids. And ids that are mere numbers would give way to a
    # `name` when the file is read. In both cases the labels are written as data.
    named = any(name.lower() == "name" for name in columns)
    serial = all(label.removeprefix("n").isdigit() for label in labels)
    as_data = not _is_nmtoken("".join(labels))
    names = [f'"n{place}"' if as_data else f'"{label}"' for place, label in enumerate(labels)]
    if as_data or (serial and (named or any(name.lower() == "label" for name in columns))):
        as_data, columns = True, {k: v for k, v in columns.items() if k.lower() != "label"}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    if graph.weighted:
        kind = "double" if any(isinstance(w, float) for _, _, w in graph.edges) else "long"
        yield f'  <key id="weight" for="edge" attr.name="weight" attr.type="{kind}"/>\n'
    if as_data:
        yield f'  <key id="{_EXACT_LABEL}" for="node" attr.name="label" attr.type="string"/>\n'
    keys = {name: f"d{number}" for number, name in enumerate(columns)}
    for name, kind in columns.items():
        token = "".join(letter if _is_nmtoken(letter) else "_" for letter in name) or "_"
        yield f'  <key id="{keys[name]}" for="node" attr.name="{token}" attr.type="{kind}"/>\n'
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    for name, label, values in zip(names, labels, attributes, strict=True):
        data = [(_EXACT_LABEL, label)] * as_data + [
            (keys[k], values[k]) for k in keys if k in values
        ]
        inside = "".join(f'<data key="{key}">{_spelled(value)}</data>' for key, value in data)
        yield f"    <node id={name}>{inside}</node>\n" if inside else f"    <node id={name}/>\n"
    for u, v, weight in graph.edges:
        end = "/>" if weight is None else f'><data key="weight">{weight}</data></edge>'
        yield f"    <edge source={names[u]} target={names[v]}{end}\n"
    yield "  </graph>\n</graphml>\n"


def _columns(attributes: list[dict[str, Any]]) -> dict[str, str]:
    """Return the GraphML type of each attribute."""
    kinds: dict[str, set[type]] = {}
    for values in attributes:
        for name, value in values.items():
            kinds.setdefault(name, set()).add(type(value))
    types = (({bool}, "boolean"), ({int}, "long"), ({int, float}, "double"))
    return {
        name: next((word for allowed, word in types if found <= allowed), "string")
        for name, found in kinds.items()
    }


def _spelled(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else escape(str(value))
    return re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)  # Not XML.


def _is_nmtoken(text: str) -> bool:
    """Return whether all the characters may stand in an XML name. expat holds that table."""
    letters = "".join({*text})
    if not re.fullmatch("[-.:_0-9A-Za-z\xb7-\ud7ff]*", letters):
        return False
    try:
        expat.ParserCreate().Parse(f"<a{letters}/>", True)
    except expat.ExpatError:
        return False
    return True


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
