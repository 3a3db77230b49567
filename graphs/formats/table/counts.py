"""Finds the counts that courses and contests put above the edges: `N M`, `N N M`, `N`, or both
on a line each. They are believed only if the rows below bear them out."""

from collections import Counter
from dataclasses import replace

from graphs._base.draft import Draft
from graphs._base.errors import ReadError, quote
from graphs._base.fields import is_count
from graphs.formats.table.rows import FEW, Table, trimmed


def without_counts(table: Table, draft: Draft) -> Table:
    """Return the table under its counts, or the very same table if it has none."""
    stated = table.options.header
    top = [trimmed(fields) for _, fields, _ in table.head[:3]]
    if stated is None and top[:1] == [["1"]] and top[2:] and len(top[1]) > 1:
        case = table.below(0)  # Contests first say how many graphs follow.
        if (counted_case := without_counts(case, draft)) is not case:
            return counted_case
    size = 2 if len(top) > 2 and len(top[0]) == len(top[1]) == 1 < len(top[2]) else 1
    words = [word for row in top[:size] for word in row]
    if stated is False or len(top) <= size or len(words) > 3 or not all(map(is_count, words)):
        return table
    counts, sample = list(map(int, words)), table.sample[size:]
    # Above rows of another width, or above words, a row of numbers is no edge.
    below = [int(end) for row in sample for end in row[:2] if is_count(end)]
    odd = len(sample) > 1 and (not below or all(len(row) != len(top[0]) for row in sample))
    weighted_edge = len(counts) == 3 and counts[0] > counts[1]
    if not odd and (weighted_edge or max(below, default=0) > max(counts[:2])):
        return table  # Nearly every list of edges leaves here, and is spared a second pass.

    rest = table.below(size - 1)
    if not rest.head:
        return table
    labels: Counter[str] = Counter()
    rows = widest = 0
    for row in rest.cells():
        labels.update(row[:2])
        rows, widest = rows + 1, max(widest, len(row))
    if len(counts) == 3 and counts[0] == counts[1] and counts[1] != rows:
        del counts[0]  # The size line of a sparse matrix. In `N M S`, S is a node to start from.
    n, m = counts[0], counts[1] if counts[1:] else None
    if m is not None and n == rows and n > m >= len(labels):
        n, m = m, n  # The edges are counted first.
    last = max(map(int, filter(is_count, labels)), default=0)
    holds = max(len(labels), last + ("0" in labels)) <= n
    snug = holds and n <= 2 * len(labels)

    if n == rows and m != rows and (m is None or (odd and widest == rows)):
        # A count of the rows: the edges of a list, or the nodes of a matrix.
        if snug and len(labels) < n and widest < 4:
            draft.warn(f"line {table.line} was read as a count of edges, so no node is isolated")
        return rest
    if m is None:
        counted = snug and odd
    else:
        both_ways = 2 * m == rows and (odd or m > n)
        counted = holds and (m == rows or both_ways) and (snug or odd or m > n)
    if not odd and stated is None and _goes_on(words, rest, labels):
        return table
    # As an edge, `4 3` would be as good as any other in a small graph.
    if counted and (odd or (m or 0) >= n > 2 or rows >= FEW):
        draft.limits.check("nodes", n, table.line)
        if not odd and stated is None:
            draft.warn(f"line {table.line} was read as counts; --no-header reads it as an edge")
        return replace(rest, nodes=n)
    miscounted = snug and n - last < 2 and (m or 0) > n + 1 and rows >= FEW
    padded = len(table.head[0][1]) == len(rest.head[0][1]) and m is not None
    if stated is None and ((counted and rows > 2) or miscounted or (odd and (holds or not padded))):
        unlike = "" if counted else f", as {rows:,} rows with {len(labels):,} nodes follow"
        raise ReadError(
            f"it is unclear whether {quote(' '.join(words))} counts the nodes and edges{unlike}. "
            "If so, --header skips it; if it is data, pass --no-header",
            table.line,
        )
    if counted and stated is None:
        draft.warn(f"line {table.line} was read as an edge; if it holds counts, pass --header")
    return rest if stated and size == 2 else table


def _goes_on(row: list[str], rest: Table, degrees: Counter[str]) -> bool:
    """Return whether `9 8` closes a ring, or starts the path `8 7`, `7 6` and so on."""
    closes = all(degrees[end] == 1 for end in row) and len({*row}) == 2
    starts = row[0] not in degrees and rest.head[0][1][:1] == row[1:2]
    return max(degrees.values()) <= 2 and (closes or starts)
