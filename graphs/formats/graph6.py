"""graph6 and sparse6: a graph a line, six bits a character. networkx does the coding."""

import re
from collections.abc import Iterator
from typing import Any

import networkx as nx

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import GraphError, ReadError, unexpected
from graphs._base.numbered import Numbered

_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_LARGEST_DENSE = 10_000


def _size(characters: str) -> int:
    n = 0
    for character in characters[{1: 0, 4: 1, 8: 2}[len(characters)] :]:
        n = n * 64 + ord(character) - 63
    return n


def _dense_length(n: int) -> int:
    return (n * (n - 1) // 2 + 5) // 6


def fits(text: str) -> bool:
    _, words = next(fields.records(text, ""), (0, []))
    found = _LINE.fullmatch(words[0]) if len(words) == 1 else None
    if found is None:
        return False
    marked = found[0].startswith((">>", ":"))
    return marked or len(found[3]) == _dense_length(_size(found[2]))


def read(text: str, draft: Draft) -> None:
    lines = (_checked(line, words) for line, words in fields.records(text, ""))
    line, found = next(lines, (1, None))
    if found is None:
        raise ReadError("expected a graph, found an empty file", line)
    n = _size(found[2])
    draft.limits.check("nodes", n, line)
    if not found[1]:
        draft.limits.check("edges", sum((ord(c) - 63).bit_count() for c in found[3]), line)
    if others := sum(1 for _ in lines):
        draft.warn(
            f"the file holds {others + 1:,} graphs, one a line, and the first was read. "
            "For another, pipe its line in and give - as the graph"
        )
    decode: Any = nx.from_sparse6_bytes if found[1] else nx.from_graph6_bytes
    for u, v in decode("".join(found.groups()).encode()).edges():
        draft.add(u, v, Way.BOTH)
    draft.labels = range(n)


def _checked(line: int, words: list[str]) -> tuple[int, re.Match[str]]:
    found = _LINE.fullmatch(" ".join(words))
    if found is None:
        raise unexpected("a graph in the characters ? to ~", " ".join(words), line)
    n = _size(found[2])
    if not found[1] and len(found[3]) != _dense_length(n):
        raise ReadError(
            f"expected {_dense_length(n):,} characters for {n:,} nodes, found {len(found[3]):,}",
            line,
        )
    return line, found


def write(graph: Numbered) -> Iterator[str]:
    if graph.n > _LARGEST_DENSE:
        raise GraphError(f"graph6 is for up to {_LARGEST_DENSE:,} nodes: save as .s6 (sparse6)")
    yield nx.to_graph6_bytes(_bare(graph), header=False).decode()


def write_sparse(graph: Numbered) -> Iterator[str]:
    yield nx.to_sparse6_bytes(_bare(graph), header=False).decode()


def _bare(graph: Numbered) -> "nx.Graph[Any]":
    graph.need_undirected()
    graph.lose_labels(0)
    if graph.weighted:
        graph.warn("this format has no weights: they are left out")
    bare: nx.Graph[Any] = nx.empty_graph(graph.n)
    bare.add_edges_from((u, v) for u, v, _ in graph.edges)
    return bare
