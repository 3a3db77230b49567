"""KONECT: `% sym|asym|bip WEIGHTS`, perhaps `% M N1 N2`, then `U V [WEIGHT [TIME]]` from 1."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, unexpected
from graphs._base.labels import two_sides
from graphs._base.numbered import Numbered, row
from graphs._base.text import last_line, line_at

BANNER = re.compile(
    r"\s*+%[ \t]*(sym|asym|bip)\b[ \t]*([\w-]*).*\n?"
    r"(?:\s*+%[ \t]*([0-9]{1,30})[ \t]+([0-9]{1,30})(?:[ \t]+([0-9]{1,30}))?[ \t]*$)?",
    re.MULTILINE,
)


def read(text: str, draft: Draft) -> None:
    banner = BANNER.match(text)
    if banner is None:
        raise unexpected("'% sym', '% asym' or '% bip'", text[:100].partition("\n")[0], 1)
    if banner[2] == "dynamic":
        raise ReadError(
            "this network also removes edges. --format edgelist reads every line as an edge", 1
        )
    bipartite = banner[1] == "bip"
    left, right = int(banner[4] or 0), int(banner[5] or banner[4] or 0)
    n = left + right if bipartite else max(left, right)
    draft.limits.check("nodes", n, line_at(text, banner.end()))
    way, width = Way.ONE if banner[1] == "asym" else Way.BOTH, 0
    first = int(bool(n) or bipartite)  # With no counts, any numbers will do as labels, even 0.
    timed = draft.edge_attributes.choice is not None
    unfinished = 0 if text.endswith("\n") else last_line(text)
    for line, words in fields.records(text, "%"):
        if len(words) < (max(width, 2) if line == unfinished else 2):
            raise unexpected(f"{max(width, 2)} fields", " ".join(words), line)
        width = len(words)
        if width > 3 and timed:
            draft.edge_attributes.note(len(draft), {"time": words[3]}, line)
        draft.add(
            fields.node(words[0], (left if bipartite else n) or 10**18, line, first),
            fields.node(words[1], (right if bipartite else n) or 10**18, line, first),
            way,
            draft.edge_attributes.parse(words[2], line) if width > 2 else None,
        )
    if banner[3] is not None and len(draft) != int(banner[3]):
        raise fields.miscount("edges", int(banner[3]), len(draft), text)
    if banner[3] is None and not len(draft):
        raise ReadError("expected edges, found the end of the file", last_line(text))

    if bipartite:
        left = left or max(draft.sources, default=-1) + 1
        right = right or max(draft.targets, default=-1) + 1
        draft.limits.check("nodes", left + right)
        draft.labels = two_sides(left, right, draft.warn)
        draft.targets = array("q", (target + left for target in draft.targets))
    elif n:
        draft.labels = range(1, n + 1)
    else:
        used, places = np.unique(draft.sources + draft.targets, return_inverse=True)
        draft.labels = used.tolist()
        draft.sources, draft.targets = (array("q", half) for half in places.reshape(2, -1))


def write(graph: Numbered) -> Iterator[str]:
    graph.lose_labels(1)
    weights = "weighted" if graph.weighted else "unweighted"
    yield row("%", "asym" if graph.directed else "sym", weights)
    yield row("%", len(graph.edges), graph.n, graph.n)
    for u, v, weight in graph.filled_edges():
        yield row(u + 1, v + 1, weight)
