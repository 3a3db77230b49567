"""Every built-in algorithm, described. A test holds the names to those that commands accept."""

from collections.abc import Sequence
from typing import NamedTuple


class Entry(NamedTuple):
    name: str
    command: str
    summary: str
    rounds: str
    model: str = "congest"
    paper: str | None = None


SYMBOLS = {
    "n": "nodes",
    "m": "edges",
    "D": "the largest diameter of a component",
    "S": "the most edges that a shortest path needs",
    "k, p": "nodes of the pattern or clique",
    "whp": "with high probability",
}

_TEXTBOOK = [
    ("leader", "The smallest id of each component, by flooding and echo.", "O(D)"),
    ("bfs", "A breadth-first tree from a source.", "O(D)"),
    ("mis", "A maximal independent set (Luby).", "O(log n) whp"),
    ("coloring", "At most one colour more than the largest degree.", "O(log n) whp"),
    ("mst", "A minimum spanning forest, by edge weights (Boruvka).", "O(n log n)"),
    ("shortest-paths", "Lightest paths from a source (Bellman-Ford).", "O(D + S)"),
]

_NEAR_CLIQUE = [
    (
        "dist-near-clique",
        "Disjoint sets that lack at most a share eps of their edges. The default.",
        "O(2^s) for a sample of s nodes; the default caps on subsets avoid the exponential",
    ),
    ("shingles", "A fast baseline that can dilute a clique.", "4"),
    ("neighbors", "Exact cliques, with long messages and NP-hard local work.", "3", "local"),
]

_DETECT = [
    (
        "representative",
        "Trees, cycles, and patterns in which one edge's ends meet all cycles. Their default.",
        "O(1/eps); O(1) and exact for trees",
    ),
    (
        "color-coding",
        "The same patterns, by the paper's random colours.",
        "O(k^k/eps); O(k^k) for trees",
    ),
    ("triangle", "Triangles, if eps >= min(m^(-1/3), n/m).", "O(1)"),
    (
        "clique",
        "Any clique; nodes are told m or guess it. The default from K5 up.",
        "O(m^(1/2-1/(k-2)) / eps^(1/2+1/(k-2))) for k >= 4",
    ),
    ("bounded-degree", "Any clique, if degrees are O((eps m)^(1/(k-2))).", "O(1)"),
    ("directed-diamond", "The directed diamond.", "O(1/eps)", "directed-broadcast"),
    (
        "behrend",
        "Cliques in Behrend graphs. In practice it must be given markers.",
        "O(1) a trial; about (e k)^(k^2) trials without markers",
    ),
]

_CLIQUES = [
    ("neighborhood", "Every clique of p nodes, by neighbour lists. The default.", "O(sqrt(m))"),
    (
        "congested-clique",
        "The same, by the partition of Dolev, Lenzen and Peled.",
        "O(n^(1-2/p)) whp",
        "congested-clique",
    ),
    ("balanced", "The same, with each edge announced by one of its ends.", "O(largest degree)"),
    ("bitmap", "The same, by rows of the adjacency matrix.", "O(n / log n)"),
]

_EXPANDER = [
    (
        "expander",
        "Every clique of p nodes, by expander decomposition.",
        "n^(1-2/p) polylog(n) in the paper; no bound here, as decomposition and routing are "
        "heuristics",
    ),
]

_DECOMPOSE = [
    (
        "decompose",
        "Well-connected clusters. A heuristic: their conductance is not guaranteed.",
        "for each level of splitting, linear in the diameter of the piece",
    ),
]


def _entries(
    command: str, rows: Sequence[tuple[str, ...]], paper: str | None = None
) -> list[Entry]:
    return [Entry(name, command, *rest)._replace(paper=paper) for name, *rest in rows]


CATALOG = [
    *_entries("run", _TEXTBOOK),
    *_entries(
        "near-clique",
        _NEAR_CLIQUE,
        'Brakerski and Patt-Shamir, "Distributed Discovery of Large Near-Cliques"',
    ),
    *_entries(
        "detect",
        _DETECT,
        'Fischer, Gonen and Oshman, "Distributed Property Testing for Subgraph-Freeness Revisited"',
    ),
    *_entries("cliques", _CLIQUES),
    *_entries(
        "cliques",
        _EXPANDER,
        'Censor-Hillel, Chang, Le Gall and Leitersdorf, "Tight Distributed Listing of Cliques"',
    ),
    *_entries("decompose", _DECOMPOSE),
]
