"""METIS: `N M [FORMAT [WEIGHTS]]`, then line i lists the neighbours of node i, from 1.

The digits of FORMAT say whether a line starts with the node's size, whether the node's weights
follow, and whether each neighbour is followed by the edge's weight.
"""

import re
from collections.abc import Iterator

from graphs._base import fields
from graphs._base.draft import Draft, Way
from graphs._base.errors import GraphError, ReadError, unexpected
from graphs._base.fields import Weight
from graphs._base.numbered import Numbered, row
from graphs._base.text import last_line, numbered_lines

_HEADER = re.compile(r"([0-9]{1,30}) ([0-9]{1,30})(?: ([01]{1,3})(?: ([0-9]{1,6}))?)?")


def read(text: str, draft: Draft) -> None:
    lines = (
        (line, content.split())
        for line, content in numbered_lines(text)
        if not content.lstrip().startswith("%")
    )
    start, words = next((found for found in lines if found[1]), (1, ["an empty file"]))
    header = _HEADER.fullmatch(" ".join(words))
    if header is None:
        raise unexpected("the header 'NODES EDGES [FORMAT]'", " ".join(words), start)
    n, m = int(header[1]), int(header[2])
    draft.limits.check("nodes", n, start)
    draft.limits.check("edges", m, start)
    sized, node_weighted, weighted = (digit == "1" for digit in (header[3] or "").zfill(3))
    skip = sized + node_weighted * max(1, int(header[4] or 1))

    unanswered: dict[tuple[int, int], tuple[int, Weight | None]] = {}
    node = 0
    for line, words in lines:
        if node == n:
            if words:
                raise unexpected(f"the end of the file after {n:,} nodes", " ".join(words), line)
            continue
        if len(words) < skip or (len(words) - skip) % (1 + weighted):
            raise unexpected(f"the fields of format {header[3]}", " ".join(words), line)
        if node_weighted:
            draft.node_attributes[node] = {"weight": fields.value(words[sized])}
        for at in range(skip, len(words), 1 + weighted):
            other = fields.node(words[at], n, line)
            weight = fields.weight(words[at + 1], line) if weighted else None
            listed = unanswered.pop((other, node), None)
            if listed is None:
                draft.add(node, other, Way.BOTH, weight)
                if other != node:
                    unanswered[node, other] = line, weight
            elif listed[1] != weight:
                raise unexpected(f"the weight {listed[1]} as on line {listed[0]}", weight, line)
        node += 1
    # The last node's blank line may lack its line break.
    if node < n - text.endswith("\n") or (node < n and (unanswered or skip)):
        raise fields.miscount("lines of neighbours", n, node, text)
    for (node, other), (line, _) in unanswered.items():
        raise ReadError(
            f"node {node + 1} lists node {other + 1}, so expected {other + 1} to list it too", line
        )
    if m not in (len(draft), 2 * len(draft)):  # Some programs count each edge at both ends.
        raise ReadError(
            f"expected {m:,} edges as the header says, found {len(draft):,}", last_line(text)
        )
    draft.labels = range(1, n + 1)


def fits(text: str, draft: Draft) -> bool:
    """Return whether the text is a whole METIS file with edges. It has no mark of its own."""
    _, words = next(fields.records(text, "%"), (0, []))
    header = _HEADER.fullmatch(" ".join(words))
    if header is None or not int(header[2]) or int(header[1]) > text.count("\n"):
        return False
    try:
        read(text, Draft(draft.limits))
    except ReadError:
        return False
    return True


def write(graph: Numbered) -> Iterator[str]:
    graph.need_undirected()
    graph.lose_labels(1)
    rows: list[list[Weight | None]] = [[] for _ in range(graph.n)]
    for u, v, weight in graph.filled_edges():
        if weight is not None:
            if weight < 1 or weight != int(weight):
                raise GraphError(f"METIS weights are whole numbers from 1, not {weight}")
            weight = int(weight)
        rows[u] += v + 1, weight
        rows[v] += u + 1, weight
    yield row(graph.n, len(graph.edges), "001" if graph.weighted else None)
    for neighbors in rows:
        yield row(*neighbors)
