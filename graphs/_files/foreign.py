"""Refuses by name the text formats that are not read. Several would pass for a table of edges."""

import re
from itertools import pairwise

from graphs._base.errors import ReadError

_CONVERT = "save it as GraphML or as a list of edges"
_COMMENTS = r"(?>(?:\s*+#.*+)*)\s*+"
_PROLOG = r"(?>(?:\s*+<[?!][^>]*+>)*)\s*+"
_MARKS = {
    r"(?i)\s*+<(?:!doctype html|html)": "a web page, not a graph file: did the download fail?",
    r'\{"event": ?"header", ?"format": ?"netsim-trace"': "a trace, not a graph: see netsim trace",
    rf"{_COMMENTS}LEDA\.GRAPH": f"LEDA: {_CONVERT}",
    r"(?i)\s*+dl(?:[\s,]++n[rcm]?\s*+=|[ \t]*\n)": f"UCINET DL: {_CONVERT}",
    r"(?i)\s*+nodedef>": f"GDF: {_CONVERT}",
    r"\s*+t [#0-9][ 0-9]++\nv [0-9]++ ": f"gSpan's format, with rows of t, v and e: {_CONVERT}",
    r"\s*+\(tlp ": f"Tulip: {_CONVERT}",
    r"(?i)\s*+\*node data": f"NetDraw VNA: {_CONVERT}",
    r"(?i)\s*+33D32945": f"SteinLib STP: {_CONVERT}",
    r"(?:[A-Z_]+ ?:.*\n){2,12}[A-Z_]+_SECTION": f"TSPLIB: {_CONVERT}",
    rf"{_PROLOG}<graph[\s>]": f"XGMML, or GraphML without its <graphml>: {_CONVERT}",
    rf"{_PROLOG}<gxl[\s>]": f"GXL: {_CONVERT}",
    r"\s*+(?:>>digraph6<<|&[?-~]+\s*(?:\n|$))": f"digraph6: {_CONVERT}",
    rf"{_COMMENTS}(?:[^\s#]+ 0\n)*+[^\s#]+ [1-9][0-9]*\n[^\s#]+ \{{": (
        f"networkx's multiline adjacency list: {_CONVERT}"
    ),
}
_TGF = "Trivial Graph Format: save it as GraphML, or keep only the lines after the #"


def refuse_foreign(text: str, name: str) -> None:
    for mark, what in _MARKS.items():
        if re.match(mark, text):
            raise ReadError(f"this is {what}")
    if _is_tgf(text, name.lower()):
        raise ReadError(f"this is {_TGF}")
    if _is_lgl(text, name.lower()):
        raise ReadError(f"this is LGL, which lists neighbours under `# node`: {_CONVERT}")


def _is_tgf(text: str, name: str) -> bool:
    """Look for nodes, a line with just #, and edges between those nodes."""
    parts = re.split(r"\n#[ \t]*\n", text, maxsplit=1) if "\n#" in text else []
    if len(parts) < 2 or name.endswith(".tgf"):
        return name.endswith(".tgf") and "\n#" in text
    nodes = [line.split() for line in parts[0].split("\n") if line.strip()]
    ids = {words[0] for words in nodes}
    if len(ids) < len(nodes) or any(id_[0] in "#%" for id_ in ids):
        return False
    ends = {end for line in parts[1].split("\n") for end in line.split()[:2]}
    return bool(ends) and ends <= ids and not all(words[1:] and words[1] in ids for words in nodes)


def _is_lgl(text: str, name: str) -> bool:
    """Look for `# node` above its neighbours. In a list of edges, such comments name no nodes."""
    if not re.match(r"\s*# ?\S+ *\n", text):
        return False
    top = text[:100_000]
    headings = list(re.finditer(r"(?m)^# ?(\S+) *$|\Z", top))
    groups = [
        (heading[1], re.findall(r"(?m)^[^\s#]+", top[heading.end() : following.start()]))
        for heading, following in pairwise(headings)
    ]
    listed = {node for _, nodes in groups for node in nodes}
    crossed = any(head in listed for head, _ in groups)
    return name.endswith(".lgl") or (crossed and not any(head in nodes for head, nodes in groups))
