"""Node-link JSON: `{"nodes": [...], "links": [...]}`, as networkx, d3 and Cytoscape write it."""

import json
import re
from collections.abc import Iterator
from numbers import Integral
from typing import Any

from graphs._base import fields
from graphs._base.draft import Draft, Way, Weight
from graphs._base.errors import ReadError, quote, unexpected
from graphs._base.labels import names_or_ids
from graphs._base.numbered import Numbered
from graphs._base.text import line_at

_STRING = re.compile(r'"[^"\\]*+(?>(?:\\.[^"\\]*+)*)"?', re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")
_ID_KEYS = ("id", "key")
_NAME_KEYS = ("name", "label")


def read(text: str, draft: Draft) -> None:
    document = _parse(text, draft)
    nodes, key, links = _lists(document)
    ends = [_ends(link, f"{key}[{at}]") for at, link in enumerate(links)]
    if nodes is None:
        nodes = list({str(end): end for pair in ends for end in pair}.values())
    places = _places(nodes, ends, draft)
    declared = document.get("directed") if isinstance(document, dict) else None
    way = Way.ONE if declared is True else Way.BOTH if declared is False else Way.UNSAID
    for at, (link, pair) in enumerate(zip(links, ends, strict=True)):
        for end in pair:
            if str(end) not in places:
                raise unexpected(f"{key}[{at}] to join declared nodes", end)
        source, target = (places[str(end)] for end in pair)
        draft.add(source, target, way, _weight(link, f"{key}[{at}]"))


def _parse(text: str, draft: Draft) -> Any:
    depth, deepest = 0, draft.limits.of("levels of nesting")
    bare = _STRING.sub("", text)
    for found in _BRACKET.finditer(bare):
        depth += 1 if found[0] in "[{" else -1
        if depth > deepest:
            raise draft.limits.passed("levels of nesting", line_at(bare, found.start()))
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise ReadError(
            f"expected strict and complete JSON, with no comments or trailing commas "
            f"({error.msg}, column {error.colno})",
            error.lineno,
        ) from None
    except ReadError:
        raise
    except (RecursionError, ValueError):
        raise ReadError("the JSON is nested too deeply, or has too long a number") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    made = dict(pairs)
    if len(made) < len(pairs):
        keys = [key for key, _ in pairs]
        for key in ("nodes", "links", "edges", "id", "source", "target"):
            if keys.count(key) > 1:
                raise ReadError(f'expected "{key}" once in an object, found it twice')
    return made


def _lists(document: Any) -> tuple[list[Any] | None, str, list[Any]]:
    """Return the nodes if they are listed, the key of the links, and the links."""
    if isinstance(document, list) and document:
        return None, "", list(map(_unwrapped, document))
    if not isinstance(document, dict):
        raise unexpected('an object with "nodes" and "links"', document)
    for holder in (document, document.get("elements"), document.get("graph")):
        keys = [key for key in ("links", "edges") if isinstance(holder, dict) and key in holder]
        if keys and holder is not None:
            break
    else:
        raise unexpected('an object with "links" or "edges"', list(document))
    keys = [key for key in keys if holder[key]] or keys[:1]
    if len(keys) > 1 and holder["links"] != holder["edges"]:
        raise ReadError('expected "links" or "edges", found both: remove one')
    nodes, links = holder.get("nodes"), holder[keys[0]]
    if isinstance(nodes, dict):
        nodes = list(nodes)
    for key, value in (("nodes", [] if nodes is None else nodes), (keys[0], links)):
        if not isinstance(value, list):
            raise unexpected(f'a list as "{key}"', value)
    return nodes and list(map(_unwrapped, nodes)), keys[0], list(map(_unwrapped, links))


def _unwrapped(item: Any) -> Any:
    """Cytoscape keeps an item's fields under "data"."""
    if isinstance(item, dict) and isinstance(item.get("data"), dict):
        return item["data"] | item
    return item


def _ends(link: Any, where: str) -> tuple[Any, Any]:
    if isinstance(link, list) and len(link) in (2, 3):
        return _id(link[0], where), _id(link[1], where)
    for source, target in (("source", "target"), ("from", "to")):
        if isinstance(link, dict) and source in link and target in link:
            return _id(link[source], where), _id(link[target], where)
    raise unexpected(f'{where} to have a "source" and a "target"', link)


def _id(value: Any, where: str) -> int | str:
    """Return a node's id. d3 puts the whole node in a link, and networkx a tuple as a list."""
    if isinstance(value, dict):
        value = _first(value, (*_ID_KEYS, "index", *_NAME_KEYS))
    if value is None or isinstance(value, bool | dict):
        raise unexpected(f"{where} to name a node by a string or a number", value)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if isinstance(value, int | str) else json.dumps(value, ensure_ascii=False)


def _first(node: Any, keys: tuple[str, ...]) -> Any:
    return next((node[key] for key in keys if key in node), None)


def _places(nodes: list[Any], ends: list[tuple[Any, Any]], draft: Draft) -> dict[str, int]:
    """Set the labels, and return the place of the node for each way that a link may name it."""
    numeric = all(isinstance(end, int) for pair in ends for end in pair)
    if nodes and all(isinstance(node, dict) and _first(node, _ID_KEYS) is None for node in nodes):
        names = [_first(node, _NAME_KEYS) for node in nodes]
        if numeric:
            ids = [str(node.get("index", place)) for place, node in enumerate(nodes)]
            places = _distinct(ids)
            texts = [None if name is None else str(name) for name in names]
            draft.labels = names_or_ids(ids, texts, draft.warn)
            return places
        nodes = names
    draft.labels = [_id(node, f"nodes[{place}]") for place, node in enumerate(nodes)]
    places = _distinct(list(map(str, draft.labels)))
    # networkx 1 and d3 3 gave positions in links even where nodes have ids.
    if numeric and not any(id_.lstrip("-").isdigit() for id_ in places):
        return {str(place): place for place in range(len(nodes))}
    return places


def _distinct(ids: list[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, id_ in enumerate(ids):
        if places.setdefault(id_, place) != place:
            raise ReadError(f"expected a new id in nodes[{place}], found {quote(id_)} again")
    return places


def _weight(link: Any, where: str) -> Weight | None:
    if isinstance(link, list):
        last = link[2] if len(link) == 3 else None
        link = last if isinstance(last, dict) else {"value": last}
    if link.get("weight") is None:
        value = str(link.get("value"))
        return fields.weight(value, None) if fields.NUMBER.fullmatch(value) else None
    try:
        return fields.weight(str(link["weight"]).strip(), None)
    except ReadError:
        raise unexpected(f"a finite number as the weight of {where}", link["weight"]) from None


def write(graph: Numbered) -> Iterator[str]:
    ids = [
        int(label) if isinstance(label, Integral) else name
        for label, name in zip(graph.labels, graph.names(any_text=True), strict=True)
    ]
    links = [
        {"source": ids[u], "target": ids[v], **({} if weight is None else {"weight": weight})}
        for u, v, weight in graph.edges
    ]
    yield f'{{"directed": {json.dumps(graph.directed)}, "multigraph": false, "graph": {{}},\n'
    for key, items, end in (("nodes", [{"id": id_} for id_ in ids], ","), ("edges", links, "}")):
        yield f'"{key}": [\n'
        yield ",\n".join(map(json.dumps, items))
        yield f"\n]{end}\n"
