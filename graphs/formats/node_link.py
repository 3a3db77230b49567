"""Graphs in JSON and in Python values: networkx's, d3's and Cytoscape's shapes, and plain ones.

Each shape is first brought to one: a list of nodes, if there is one, and a list of links.
"""

import json
from collections.abc import Iterator
from numbers import Integral
from typing import Any

from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, quote, unexpected
from graphs._base.labels import doubt_spellings, names_or_ids, typed
from graphs._base.numbered import Numbered
from graphs.formats.table.names import named_ends, surely_names_ends

_ID_KEYS = ("id", "key")
_NAME_KEYS = ("name", "label")
_END_KEYS = (("source", "target"), ("from", "to"))
_NESTS = ("data", "attributes", "metadata", "properties")
_NO_ATTRIBUTES = {*_ID_KEYS, "source", "target", "from", "to", "index"}


def as_rows(document: Any, *, always: bool) -> tuple[list[list[Any]], bool] | None:
    """Return a value that is a mere table as its rows, and whether the first one is a header.

    Such a value could be a matrix, or have its ends anywhere, so the reader of tables weighs it.
    Plain edges are returned only if `always`, as in a table the text "7" becomes a number.
    """
    if isinstance(document, dict):
        if isinstance(document.get("columns"), list) and _are(list, document.get("data")):
            return [document["columns"], *document["data"]], True  # pandas, split.
        if framed := _data_frame(document):
            return framed, True
        cells = [list(c.values()) if isinstance(c, dict) else c for c in document.values()]
        if (
            surely_names_ends(list(map(str, document)))
            and _are(list, cells)
            and len({*map(len, cells)}) == 1
        ):
            return [list(document), *map(list, zip(*cells, strict=True))], True
    elif _are(dict, document) and (always or not any(_is_link(_flat(i)) for i in document)):
        if not any("data" in item for item in document):
            names = list({name: None for item in document for name in item})
            return [names, *([item.get(name) for name in names] for item in document)], True
    elif _are(list, document) and (always or not _by_position(document)):
        cells = [cell for row in document for cell in row]
        headed = surely_names_ends(list(map(str, document[0])))
        pairs = {*map(len, document)} == {2}
        numbers = not any(isinstance(cell, str) for cell in cells)
        worded = any(len(row) > 3 or (row[2:] and isinstance(row[2], str)) for row in document)
        flat = not any(isinstance(cell, list | dict) for cell in cells)
        if flat and all(document) and (always or headed or (not pairs and (numbers or worded))):
            return document, headed
    return None


def _data_frame(document: dict[Any, Any]) -> list[list[Any]] | None:
    """Return the rows of pandas' object of objects, in which all have the same keys."""
    parts = list(document.values())
    if len(parts) < 2 or not _are(dict, parts) or any(list(p) != list(parts[0]) for p in parts):
        return None
    outer, inner = list(document), list(parts[0])
    rows = [list(part.values()) for part in parts]
    if any(isinstance(cell, list | dict) for row in rows for cell in row):
        return None
    if outer == inner:  # A matrix, whose 0s are no edges.
        return [["", *inner], *([name, *row] for name, row in zip(outer, rows, strict=True))]
    index = max(outer, inner, key=len)
    if index != [str(number) for number in range(len(index))]:
        return None
    return [inner, *rows] if index is outer else [outer, *map(list, zip(*rows, strict=True))]


def _are(kind: type, items: Any) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(i, kind) for i in items)


def _by_position(rows: list[list[Any]]) -> bool:
    """Return whether row i lists the neighbours of node i, as in `[[1, 2], [0], [0]]`."""
    if not all(type(v) is int and 0 <= v < len(rows) for row in rows for v in row):
        return False
    arcs = {(u, v) for u, row in enumerate(rows) for v in row if u != v}
    simple = len(arcs) == sum(map(len, rows))
    return simple and (
        not all(len(row) > 1 for row in rows) or all((v, u) in arcs for u, v in arcs)
    )


def read(document: Any, draft: Draft) -> None:
    nodes, key, links = _lists(document)
    ends = [_ends(link, f"{key}[{at}]") for at, link in enumerate(links)]
    listed = nodes is not None
    if nodes is None:
        nodes = list({str(end): end for pair in ends for end in pair}.values())
    places = _places(nodes, ends, draft)
    if key == "neighbors" and all(isinstance(name, str) for name in document):
        draft.labels = typed(list(map(str, draft.labels)), draft.warn)  # JSON's keys are all text.
    elif not listed:  # Nothing but the links says which nodes there are.
        doubt_spellings(map(str, draft.labels), draft.warn)
    for place, node in enumerate(nodes):
        if isinstance(node, dict):
            used = {*_ID_KEYS, *(k for k in _NAME_KEYS if node.get(k) == draft.labels[place])}
            draft.node_attributes[place] = {str(k): v for k, v in node.items() if k not in used}
    declared = document.get("directed") if isinstance(document, dict) else None
    way = Way.ONE if declared is True else Way.BOTH if declared is False else Way.UNSAID
    # In lists of neighbours, an edge that both of its ends list is one edge, not a repeated one.
    unanswered: dict[tuple[int, int], tuple[int, Any]] = {}
    for at, (link, pair) in enumerate(zip(links, ends, strict=True)):
        for end in pair:
            if str(end) not in places:
                raise unexpected(f"{key}[{at}] to join declared nodes", end)
        source, target = (places[str(end)] for end in pair)
        attributes = _attributes(link)
        if key in ("neighbors", "adjacency") and way != Way.ONE:
            reverse = unanswered.pop((target, source), None)
            if reverse and reverse[1] == attributes:
                draft.ways[reverse[0]] = Way.BOTH
                continue
            unanswered[source, target] = len(draft), attributes
        draft.add_described(source, target, way, attributes, f"{key}[{at}]")


def _lists(document: Any) -> tuple[list[Any] | None, str, list[Any]]:
    """Return the nodes if they are listed, what the links are called, and the links."""
    if _are(list, document) and _by_position(document):
        return _neighbors(dict(enumerate(document)))
    if isinstance(document, dict) and isinstance(document.get("elements"), list):
        document = document["elements"]
    elif isinstance(document, dict) and _is_link(document) and not _are(list, [*document.values()]):
        document = [document]  # JSON Lines, with one line.
    if isinstance(document, list) and document:
        items = list(map(_flat, document))
        is_node = [isinstance(i, dict) and "id" in i and not _is_link(i, any) for i in items]
        listed = [item for item, found in zip(items, is_node, strict=True) if found]
        return listed or None, "", [i for i, found in zip(items, is_node, strict=True) if not found]
    if not isinstance(document, dict):
        raise unexpected('an object with "nodes" and "links"', document)
    if isinstance(lists := document.get("adjacency"), list) and "nodes" in document:
        nodes = document["nodes"]
        if not isinstance(nodes, list) or len(nodes) != len(lists):
            raise ReadError('expected a list in "adjacency" for each of the "nodes"')
        pairs = zip(nodes, lists, strict=True)
        return nodes, "adjacency", [link for u, near in pairs for link in _links_from(u, near)]
    for holder in (document, document.get("elements"), document.get("graph")):
        keys = [key for key in ("links", "edges") if isinstance(holder, dict) and key in holder]
        if keys and holder is not None:
            break
    else:
        return _neighbors(document)
    keys = [key for key in keys if holder[key]] or keys[:1]
    if len(keys) > 1 and holder["links"] != holder["edges"]:
        raise ReadError('expected "links" or "edges", found both: remove one')
    nodes, links = holder.get("nodes", holder.get("vertices")), holder[keys[0]]
    if isinstance(nodes, dict):
        nodes = [(n if isinstance(n, dict) else {}) | {"id": id_} for id_, n in nodes.items()]
    elif "nodes" not in holder and not isinstance(nodes, list):
        nodes = None
    for key, value in (("nodes", [] if nodes is None else nodes), (keys[0], links)):
        if not isinstance(value, list):
            raise unexpected(f'a list as "{key}"', value)
    return nodes and list(map(_flat, nodes)), keys[0], list(map(_flat, links))


def _neighbors(document: dict[Any, Any]) -> tuple[list[Any], str, list[Any]]:
    """Return the graph of a mapping from each node to its neighbours."""
    links = []
    if all(isinstance(near, list | dict) for near in document.values()):
        links = [link for node, near in document.items() for link in _links_from(node, near)]
    nodes = {str(node): _id(node, "each key") for node in document}
    targets = [_ends(link, "each list")[1] for link in links]
    # Any object of lists has this shape. In a graph, neighbours are among the keys.
    if not any(str(target) in nodes for target in targets):
        raise unexpected('an object with "links" or "edges", or of neighbours', list(document))
    return list(({str(target): target for target in targets} | nodes).values()), "neighbors", links


def _links_from(node: Any, near: Any) -> Iterator[Any]:
    """Yield a node's links from `[b]`, `[[b, 2]]`, `[{"id": b}]`, `{b: 2}` or `{b: {...}}`."""
    if not isinstance(near, list | dict):
        raise unexpected("a list of neighbours", near)
    for item in near.items() if isinstance(near, dict) else near:
        if isinstance(item, dict):
            yield [node, item, item]
        else:
            yield [node, *item] if isinstance(item, list | tuple) else [node, item]


def _flat(item: Any) -> Any:
    """Cytoscape keeps an item's fields under "data", and other programs under other names."""
    for nest in _NESTS:
        if isinstance(item, dict) and isinstance(item.get(nest), dict):
            item = item[nest] | {key: value for key, value in item.items() if key != nest}
    return item


def _is_link(item: dict[Any, Any], of_ends: Any = all) -> bool:
    return any(of_ends(key in item for key in keys) for keys in _END_KEYS)


def _ends(link: Any, where: str) -> tuple[Any, Any]:
    if isinstance(link, list) and len(link) in (2, 3):
        return _id(link[0], where), _id(link[1], where)
    if isinstance(link, dict):
        for source, target in _END_KEYS:
            if source in link and target in link:
                return _id(link[source], where), _id(link[target], where)
        if named := named_ends(list(map(str, link))):
            values = list(link.values())
            return _id(values[named[0]], where), _id(values[named[1]], where)
    raise unexpected(f'{where} to have a "source" and a "target"', link)


def _attributes(link: Any) -> dict[str, Any]:
    if isinstance(link, list):
        last = link[2] if len(link) == 3 else {}
        name = "weight" if type(last) in (int, float) else "value"
        link = last if isinstance(last, dict) else {name: last}
    return {str(name): value for name, value in link.items() if name not in _NO_ATTRIBUTES}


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
    nodes = [{"id": id_, **facts} for id_, facts in zip(ids, graph.node_attributes(), strict=True)]
    # By default networkx looks for "links" up to version 3.5, and for "edges" from 3.6.
    for key, items, end in (("nodes", nodes, ","), ("edges", links, ","), ("links", links, "}")):
        yield f'"{key}": [\n'
        yield ",\n".join(map(json.dumps, items))
        yield f"\n]{end}\n"
