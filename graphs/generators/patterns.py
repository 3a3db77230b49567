"""The patterns that the `far` generator can plant, spelled to fit inside a spec."""

import re
from itertools import combinations, pairwise, product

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


def pattern_edges(pattern: str, directed: bool) -> list[tuple[int, int]]:
    """Return the edges of a connected pattern on the nodes 0..k-1."""
    name = pattern.lower()
    text = "0-1+0-2+1-3+2-3" if directed and name == "diamond" else _NAMES.get(name, name)
    if re.fullmatch(r"\d{1,2}-\d{1,2}(\+\d{1,2}-\d{1,2})*", text):
        edges = [(int(u), int(v)) for u, v in re.findall(r"(\d+)-(\d+)", text)]
    else:
        edges = _family(text)
    require(
        bool(edges),
        f"pattern must be C5, K4, P6, S4, W5, K2x3, K5-e or the like, with at most {MAX_NODES} "
        f"nodes; one of {', '.join(_NAMES)}; or edges such as 0-1+1-2+2-0",
    )
    require(
        all(u != v for u, v in edges) and nx.is_connected(nx.Graph(edges)),
        "the pattern must be connected, without self-loops",
    )
    number = {node: index for index, node in enumerate(sorted({*sum(edges, ())}))}
    numbered = [(number[u], number[v]) for u, v in edges]
    return sorted({(u, v) if directed or u < v else (v, u) for u, v in numbered})


def _family(text: str) -> list[tuple[int, int]]:
    """Return the edges of a pattern such as c5, or none if there is no such pattern."""
    if sides := re.fullmatch(r"k(\d{1,2})[x_](\d{1,2})", text):
        left, right = int(sides[1]), int(sides[2])
        return [*product(range(left), range(left, left + right))] * (left + right <= MAX_NODES)
    if clique := re.fullmatch(r"k(\d{1,2})(-e)?", text):
        return [*combinations(range(int(clique[1])), 2)][: -1 if clique[2] else None]
    if not re.fullmatch(r"[cpsw]\d{1,2}", text):
        return []
    size = int(text[1:])
    path, spokes = [*pairwise(range(size))], [(rim, size) for rim in range(size)]
    ring = [*path, (size - 1, 0)] if size >= 3 else []
    return {"c": ring, "p": path, "s": spokes, "w": ring and ring + spokes}[text[0]]
