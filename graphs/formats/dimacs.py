"""DIMACS: `c` comments, one line `p edge N M`, then `e U V` or `a U V W`, with nodes from 1.

The binary form is a line with the length of that header, the header, and the lower triangle
of the adjacency matrix: row i holds i+1 bits, highest bit first, padded to whole bytes.
"""

import re
from collections.abc import Iterator

import numpy as np

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, unexpected
from graphs._base.numbered import Numbered, row
from graphs._base.text import last_line

_BINARY_START = re.compile(rb" *(\d{1,9}) *\r?\n(?=c\s|p )")
_HEADER = "'p edge NODES EDGES'"


def read(text: str, draft: Draft) -> None:
    records = fields.records(text, "c%#")
    problem, n, m = _header(records, text, draft)
    for line, words in records:
        kind = words[0]
        if kind == "n" and len(words) == 3 and fields.is_count(words[1]) and 0 < int(words[1]) <= n:
            draft.node_attributes[int(words[1]) - 1] = {"value": fields.value(words[2])}
        if kind in ("n", "v", "d", "x"):  # Facts about nodes, and a generator's parameters.
            continue
        if kind.isdigit():  # The PACE challenges leave out the letter.
            words = ["e", *words]
        if words[0] not in ("e", "a") or not 3 <= len(words) <= (6 if kind == "a" else 4):
            raise unexpected("an edge 'e U V' or an arc 'a U V WEIGHT'", " ".join(words), line)
        if kind == "a" and problem == "sp" and len(words) == 3:
            raise unexpected("an arc 'a U V WEIGHT'", " ".join(words), line)
        draft.add(
            fields.node(words[1], n, line),
            fields.node(words[2], n, line),
            Way.ONE if kind == "a" else Way.BOTH,
            draft.edge_attributes.parse(words[-1], line) if len(words) > 3 else None,
        )
    if len(draft) != m:
        _excuse_count(draft, m, text)


def _header(
    records: Iterator[tuple[int, list[str]]], text: str, draft: Draft
) -> tuple[str, int, int]:
    line, words = next(records, (last_line(text), ["the end of the file"]))
    if words[:2] == ["p", "ocr"] and len(words) == 5:  # PACE counts the two sides apart.
        sides = (fields.count(word, "nodes", line) for word in words[2:4])
        words[2:4] = [str(sum(sides))]
    if words[0] != "p" or len(words) != 4 or words[1] == "cnf":
        raise unexpected(_HEADER, " ".join(words), line)
    n, m = fields.count(words[2], "nodes", line), fields.count(words[3], "edges", line)
    draft.limits.check("nodes", n, line)
    draft.limits.check("edges", m, line)
    draft.labels = range(1, n + 1)
    return words[1], n, m


def _excuse_count(draft: Draft, m: int, text: str) -> None:
    """Allow a file that lists each edge both ways but counts it once, or the other way round."""
    distinct = set(map(frozenset, zip(draft.sources, draft.targets, strict=True)))
    if len(distinct) == m:
        return
    # A file that was cut at its very middle would look the same, though seldom with every node.
    touched = len({*draft.sources, *draft.targets})
    if not (m == 2 * len(draft) == 2 * len(distinct) and touched > 0.7 * len(draft.labels)):
        raise fields.miscount("edges", m, len(draft), text)
    draft.warn(f"the header's {m:,} edges were taken to count each of {len(draft):,} at both ends")


def is_binary(data: bytes) -> bool:
    return _BINARY_START.match(data) is not None


def read_binary(data: bytes, draft: Draft) -> None:
    start = _BINARY_START.match(data)
    if start is None:
        raise ReadError(f"expected the length of the header, and then {_HEADER}", 1)
    end = start.end() + int(start[1])
    header = "\n" + data[start.end() : end].decode("latin-1")
    _, n, m = _header(fields.records(header, "c"), header, draft)
    full, rest = divmod(n, 8)
    size = 4 * full * (full + 1) + rest * (full + 1)
    if len(data) - end != size:
        raise ReadError(
            f"expected {size:,} bytes of matrix for {n:,} nodes after the header, "
            f"found {max(0, len(data) - end):,}",
            last_line(header),
        )
    matrix = np.frombuffer(data, np.uint8, offset=end)
    # Some generators count each edge from both ends. The matrix is known to be whole.
    if m not in ((found := int(np.bitwise_count(matrix).sum())), 2 * found):
        raise ReadError(
            f"expected {m:,} edges as the header says, found {found:,}", last_line(header)
        )
    at = 0
    for node in range(n):
        others = np.flatnonzero(np.unpackbits(matrix[at : at + node // 8 + 1]))
        if len(others) and others[-1] > node:
            raise ReadError(f"expected zeros after the diagonal in row {node + 1} of the matrix")
        draft.extend(np.full(len(others), node), others, Way.BOTH)
        at += node // 8 + 1


def write(graph: Numbered) -> Iterator[str]:
    graph.lose_labels(1)
    yield row("p", "sp" if graph.directed else "edge", graph.n, len(graph.edges))
    if graph.directed and any(weight is None for _, _, weight in graph.edges):
        graph.warn("arcs that have no weight are written with weight 1")
    for u, v, weight in graph.edges:
        if graph.directed:
            yield row("a", u + 1, v + 1, 1 if weight is None else weight)
        else:
            yield row("e", u + 1, v + 1, weight)
