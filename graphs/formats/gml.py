"""GML: nested `key value` pairs, with `graph [ node [ id ] edge [ source target ] ]`.

networkx's reader refuses repeated edges, nodes without labels and all text but ASCII.
"""

import re
from collections.abc import Iterator
from html.entities import html5

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, unexpected
from graphs._base.labels import Declared
from graphs._base.numbered import Numbered
from graphs._base.text import last_line

_TOKEN = re.compile(r'\n|#.*|"[^"]*+"?|[\[\]]|[^\s\[\]"]++')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,32});")
_KEYWORDS = frozenset(
    ["graph", "node", "edge", "id", "source", "target", "label", "name", "directed", "graphics"]
)
_ESSENTIAL = {"node": ("id",), "edge": ("source", "target")}


def read(text: str, draft: Draft) -> None:
    nodes = Declared()
    edges: list[tuple[dict[str, str], int]] = []
    nameless: list[tuple[dict[str, str], int]] = []
    drawn: dict[str, str] = {}
    way, graphs = Way.BOTH, 0
    for path, values, line in _lists(text, draft):
        if path == ["graph"]:
            if not graphs and _text(values.get("directed", "0")).lower() in ("1", "true"):
                way = Way.ONE
            graphs += 1
        elif path in (["node"], ["edge"]):
            raise ReadError(f"expected this {path[0]} to be inside 'graph [ ... ]'", line)
        elif graphs:
            continue
        elif path == ["graph", "node", "graphics"]:
            drawn = {axis: values[axis] for axis in "xy" if axis in values}
        elif path == ["graph", "node"]:
            values, drawn = drawn | values, {}
            if "id" in values:
                _declare(nodes, values, line)
            else:
                nameless.append((values, line))
        elif path == ["graph", "edge"]:
            for key in _ESSENTIAL["edge"]:
                if key not in values:
                    raise ReadError(f"expected this edge to have its {key}", line)
            edges.append((values, line))
        elif path[-1] in _ESSENTIAL and path[-2] in _ESSENTIAL:
            raise ReadError(f"expected ] to close the {path[-2]} before this {path[-1]}", line)
    if not graphs:
        raise ReadError("expected 'graph [', found the end of the file", last_line(text))
    if graphs > 1:
        draft.warn(f"the file holds {graphs} graphs, and the first was read")
    for values, line in edges:
        u, v = (nodes.place(_text(values.pop(key)), line) for key in _ESSENTIAL["edge"])
        attributes = {key: _text(token) for key, token in values.items()}
        draft.add_described(u, v, way, attributes, line)
    # A node that no edge needs may lack an id. It gets a number after those in use.
    last = max(map(int, filter(fields.is_count, nodes.places)), default=-1)
    for number, (values, line) in enumerate(nameless, last + 1):
        _declare(nodes, values | {"id": str(number)}, line)
    nodes.fill(draft)


def _declare(nodes: Declared, values: dict[str, str], line: int) -> None:
    attributes = {
        key: _text(token) if token[0] == '"' else fields.value(token)
        for key, token in values.items()
        if key != "id"
    }
    name = _text(values.get("label", "")) or _text(values.get("name", ""))
    nodes.add(_text(values["id"]), name, attributes, line)


def _lists(text: str, draft: Draft) -> Iterator[tuple[list[str], dict[str, str], int]]:
    """Yield each list as it closes: the keys that lead to it, its tokens by key and its line."""
    path: list[str] = []
    opened: list[tuple[dict[str, str], int]] = [({}, 1)]
    key, line = None, 1
    for found in _TOKEN.finditer(text):
        token = found[0]
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif key is None and token == "]" and path:
            yield (path, *opened.pop())
            path.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                raise unexpected("a key such as node, edge or id", token, line)
            key = token.lower() if token.lower() in _KEYWORDS else token
        elif token == "[":
            path.append(key)
            opened.append(({}, line))
            key = None
            if len(path) > draft.limits.of("levels of nesting"):
                raise draft.limits.passed("levels of nesting", line)
        else:
            values = opened[-1][0]
            if token == "]" or (path == ["graph"] and key in _ESSENTIAL):
                raise unexpected(f"a value or a list for {key:.60}", token, line)
            if key in values and path[1:] and key in _ESSENTIAL.get(path[-1], ()):
                raise ReadError(f"expected one {key} in this {path[-1]}, found two", line)
            if token[0] == '"' and (len(token) < 2 or token[-1] != '"'):
                raise unexpected("a closing quote", token, line)
            values[key], key = token, None
            line += token.count("\n")
    if path or key:
        wanted = f"] to close the {path[-1]:.60} of line {opened[-1][1]}" if path else "a value"
        raise ReadError(f"expected {wanted}, found the end of the file", last_line(text))


def _text(token: str) -> str:
    return _ENTITY.sub(_character, token[1:-1]) if token[:1] == '"' else token


def _character(entity: re.Match[str]) -> str:
    name = entity[0][1:]
    if name[0] != "#":
        return html5.get(name, entity[0])
    code = int(name[2:-1], 16) if name[1] in "xX" else int(name[1:-1])
    return chr(code) if 0 < code <= 0x10FFFF else entity[0]


def write(graph: Numbered) -> Iterator[str]:
    yield f"graph [\n  directed {graph.directed:d}\n"
    for place, name in enumerate(graph.names()):
        label = re.sub(r'[^ -~]|["&]', lambda found: f"&#{ord(found[0])};", name)
        yield f'  node [ id {place} label "{label}" ]\n'
    for u, v, weight in graph.edges:
        # A real number in GML has a point, even with an exponent.
        number = re.sub(r"^(-?\d+)e", r"\1.0e", str(weight))
        extra = "" if weight is None else f" weight {number}"
        yield f"  edge [ source {u} target {v}{extra} ]\n"
    yield "]\n"
