"""The patterns that the `far` generator can plant, spelled to fit inside a spec.

These are the spellings of `detect --pattern`, but a comma would end the spec's setting: edges
are joined by +, and K2,3 is K2x3. Neither package may import the other's parser, so
tests/graphs/test_patterns.py holds both to one table.
"""

import re
from itertools import chain, combinations, pairwise, product

import networkx as nx

from graphs.generators.plan import require

MAX_NODES = 100

_NAMES = {
    "edge": "p2",
    "triangle": "c3",
    "square": "c4",
    "claw": "s3",
    "star": "s3",
    "wheel": "w4",
    "paw": "0-1+1-2+2-0+2-3",
    "diamond": "0-1+0-2+1-3+2-3+1-2",
    "fork": "0-1+0-2+0-3+3-4",
    "bull": "0-1+1-2+2-0+1-3+2-4",
    "bowtie": "0-1+1-2+2-0+0-3+3-4+4-0",
    "house": "0-1+1-2+2-3+3-0+2-4+3-4",
    "gem": "0-1+1-2+2-3+4-0+4-1+4-2+4-3",
    "prism": "0-1+1-2+2-0+3-4+4-5+5-3+0-3+1-4+2-5",
}
_LETTERS = {"cycle": "c", "path": "p", "star": "s", "clique": "k", "wheel": "w"}
_FAMILY = re.compile(r"([cpskw]|cycle|path|star|clique|wheel)(\d{1,9})(?:[x_](\d{1,9})|(-e))?")
_EDGE = re.compile(r"\s*(\w{1,40})\s*(?:->|>|-)\s*(\w{1,40})\s*")


def pattern_edges(pattern: str, directed: bool) -> list[tuple[int, int]]:
    """Return the edges of a connected pattern on the nodes 0..k-1."""
    name = pattern.strip().lower()
    text = "0-1+0-2+1-3+2-3" if directed and name == "diamond" else _NAMES.get(name, pattern)
    family = _FAMILY.fullmatch(text.strip().lower())
    edges = _of_family(family, directed) if family else _listed(text)
    require(directed or ">" not in text, "a pattern with arrows needs directed=true")
    require(
        0 < len({*chain(*edges)}) <= MAX_NODES,
        f"pattern must be C5, K4, P6, S4, W5, K2x3, K5-e or the like, with at most {MAX_NODES} "
        f"nodes; one of {', '.join(_NAMES)}; or edges such as 0-1+1-2+2-0",
    )
    require(
        all(u != v for u, v in edges) and nx.is_connected(nx.Graph(edges)),
        "the pattern must be connected, without self-loops",
    )
    return sorted({(u, v) if directed or u < v else (v, u) for u, v in edges})


def _listed(text: str) -> list[tuple[int, int]]:
    """Return the edges of a list such as a-b+b-c, numbered in order of name, or none."""
    edges = []
    for part in text.split("+"):
        if not (edge := _EDGE.fullmatch(part)):
            return []
        edges.append([(0, int(end)) if end.isdecimal() else (1, end) for end in edge.groups()])
    # A phrase such as 4-cycle is no edge: a lone edge joins two numbers, or two letters.
    if len(edges) == 1 and not re.fullmatch(r"\W*(\d+\W+\d+|[a-zA-Z]\W+[a-zA-Z])\W*", text):
        return []
    number = {node: index for index, node in enumerate(sorted({*chain(*edges)}))}
    return [(number[u], number[v]) for u, v in edges]


def _of_family(family: re.Match[str], directed: bool) -> list[tuple[int, int]]:
    """Return the edges of a pattern such as c5, or none if there is no such pattern."""
    letter, size = _LETTERS.get(family[1], family[1]), int(family[2])
    other_side, less_an_edge = family[3], family[4]
    if size + int(other_side or 0) > MAX_NODES or (letter != "k" and (other_side or less_an_edge)):
        return []
    if other_side:
        return [*product(range(size), range(size, size + int(other_side)))]
    if letter == "k":
        return [*combinations(range(size), 2)][: -1 if less_an_edge else None]
    path, spokes = [*pairwise(range(size))], [(rim, size) for rim in range(size)]
    shortest_ring = 2 if directed and letter == "c" else 3
    ring = [*path, (size - 1, 0)] if size >= shortest_ring else []
    return {"c": ring, "p": path, "s": spokes, "w": ring and ring + spokes}[letter]
