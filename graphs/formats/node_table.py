"""A table of nodes that comes with a table of edges: it adds isolated nodes and attributes."""

from graphs._base import fields
from graphs._base.draft import Draft
from graphs._base.errors import ReadError, quote
from graphs._base.labels import typed
from graphs.formats.table.options import TableOptions
from graphs.formats.table.top import open_table
from graphs.formats.table.weights import looks_numeric

_KEYS = ("id", "node", "nodeid", "node_id", "index", "key", "name")


def read(text: str, draft: Draft, options: TableOptions) -> None:
    """Add to a draft that holds the edges. The key is the column that lists the edges' ends."""
    places = {str(label): place for place, label in enumerate(draft.labels)}
    # A header may be a comment, so the first line is kept whatever it starts with.
    commented = text.startswith(("# ", "% ")) and not text.partition("\n")[2].startswith(("#", "%"))
    table = open_table(text[2:] if commented else text, options, draft)
    rows = list(table.cells())
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows[:1]] + rows[1:]

    def merit(at: int) -> tuple[int, bool]:
        listed = {row[at] for row in rows if at < len(row)}
        return len(listed & places.keys()), rows[0][at].lower() in _KEYS

    key = max(range(min(width, 40)), key=merit, default=0)
    if not rows or 2 * merit(key)[0] < len(places):
        raise ReadError("expected a column that lists the nodes of the edges")
    name = rows[0][key]
    # Without a header, the first row may be a node that no edge touches.
    numbered = all(row[key:] and looks_numeric(row[key]) for row in rows[1:])
    known = commented or options.header or name.lower() in (*_KEYS, "label", "")
    headed = name not in places and bool(known or not looks_numeric(name))
    if headed and not (known or numbered):
        draft.warn(f"in the table of nodes, {quote(name)} was taken for the name of a column")
    header = rows.pop(0) if headed else [f"column{at + 1}" for at in range(width)]
    listed: set[str] = set()
    for row in rows:
        label = row[key] if key < len(row) else ""
        if not label or label in listed:
            raise ReadError(f"expected each row to name a new node, found {quote(label)}")
        listed.add(label)
        draft.node_attributes[places.setdefault(label, len(places))] = {
            header[at]: fields.value(cell)
            for at, cell in enumerate(row)
            if cell and at != key and header[at]
        }
    if unlisted := [label for label in places if label not in listed]:
        draft.warn(f"the table of nodes lacks {len(unlisted):,}, such as {quote(unlisted[0])}")
    if len(places) > len(draft.labels):
        draft.labels = typed(list(places), draft.warn)
