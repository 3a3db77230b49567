"""Writes edge lists and CSV."""

import re
from collections.abc import Iterator

from graphs._base.errors import GraphError
from graphs._base.fields import NUMBER, Weight
from graphs._base.numbered import Numbered

# A spreadsheet passes over blanks and control characters on its way to a formula's first sign.
_FORMULA = re.compile(r"['\s\x00-\x1f\x7f-\x9f]*[=+@-]")
_SPECIAL = re.compile(r'[\s",;|{]|^[#%]')


def write_edge_list(graph: Numbered) -> Iterator[str]:
    """Write in SNAP's style, whose counts let a reader notice a file that was cut short."""
    names, edges = list(map(_quoted, graph.names())), _edges(graph)
    if odd := next((name for name in names if name[0] == '"' or "#" in name), None):
        graph.warn(
            f"networkx's read_edgelist knows no quotes and cuts a line at #, so it would misread "
            f"the label {odd:.60}. For networkx, save as .gml or .json"
        )
    yield f"# {'Directed' if graph.directed else 'Undirected'} graph\n"
    yield f"# Nodes: {graph.n} Edges: {len(edges)}\n"
    yield "# FromNodeId\tToNodeId" + "\tWeight" * graph.weighted + "\n"
    for u, v, weight in edges:
        yield f"{names[u]}\t{names[v]}{_last(graph, weight, chr(9))}\n"


def write_csv(graph: Numbered) -> Iterator[str]:
    """Write Gephi's columns."""
    labels = graph.names()
    guarded = [f"'{name}" if _runs(name) else name for name in labels]
    if guarded != labels:
        graph.warn("labels that a spreadsheet would run as formulas are written after a '")
    names, kind = list(map(_quoted, guarded)), "Directed" if graph.directed else "Undirected"
    yield "Source,Target,Type" + ",Weight" * graph.weighted + "\n"
    for u, v, weight in _edges(graph):
        yield f"{names[u]},{names[v]},{kind}{_last(graph, weight, ',')}\n"


def unguarded(label: str) -> str:
    """Take off the apostrophe that keeps a spreadsheet from running a label."""
    return label[1:] if label.startswith("'") and _runs(label[1:]) else label


def _runs(name: str) -> bool:
    return bool(_FORMULA.match(name)) and not NUMBER.fullmatch(name)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if _SPECIAL.search(name) else name


def _last(graph: Numbered, weight: Weight | None, delimiter: str) -> str:
    return f"{delimiter}{'' if weight is None else weight}" if graph.weighted else ""


def _edges(graph: Numbered) -> list[tuple[int, int, Weight | None]]:
    if not graph.n:
        raise GraphError("a list of edges cannot hold a graph with no nodes: save as .json")
    isolated = sorted(
        set(range(graph.n)).difference(*zip(*(e[:2] for e in graph.edges), strict=True))
    )
    if isolated:
        graph.warn(f"isolated nodes ({len(isolated):,}) are written as self-loops, to keep them")
    return [*graph.edges, *((node, node, None) for node in isolated)]
