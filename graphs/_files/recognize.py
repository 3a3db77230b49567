"""Tells a file's format: by its content where that is marked, and else by its name."""

import re

from graphs._base import fields
from graphs._base.draft import Draft
from graphs._base.errors import ReadError
from graphs.formats import TABLES, format_by_suffix, graph6, konect, matrix_market, metis

_MARKS = {
    "mtx": matrix_market.BANNER,
    "konect": konect.BANNER,
    "pajek": re.compile(r"(?i)(?>(?:\s*+%.*+)*)\s*+\*(?:vertices|network)\b"),
    "dimacs": re.compile(
        r"(?>(?:\s*+(?:c\b|[%#]).*+)*)\s*+"
        r"(?:p[ \t]+(?:edges?|col|clq|sp|max|min|asn|tw|td|ds|cep|cnf)[ \t]+\d+[ \t]+\d"
        r"|(?:e \d+ \d+\s+){3})"
    ),
    "gml": re.compile(
        r'(?i)(?>(?:\s*+(?:#.*+|[a-z]++\s++(?:"[^"]*+"|[\d.]++))){0,999})\s*+graph\s*+\['
    ),
    "json": re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+[\[{\]])'),
}
_MARKUP = re.compile(r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:graphml|gexf)\b)")
_GEXF = re.compile(r"<(?:\w+:)?gexf\b")
_TGF = "Trivial Graph Format: save it as GraphML, or keep only the lines after the #"
_OTHER = {
    r"(?i)\s*+<(?:!doctype html|html)": "a web page, not a graph file: did the download fail?",
    r'\s*+(?:strict\s+)?(?:di)?graph\s*+(?:\w+|"[^"]*")?\s*\{': "Graphviz DOT: save it as GML",
    r"(?i)\s*+(?:nodedef>|dl\s+n\s*=|\(tlp )": "GDF, UCINET DL or Tulip: save it as GraphML",
    r"1 [^\W\d].*+\n2 .*+\n(?:\d++ .*+\n)*+#\n\d+ \d": _TGF,
    r'\{"event": ?"header", ?"format": ?"netsim-trace"': "a trace, not a graph: see netsim trace",
    r'(?:\{".*\}\n){2}': "JSON Lines: save the edges as CSV, or as one JSON array",
}


def marked_format(text: str) -> str | None:
    if _MARKUP.match(text):
        return "gexf" if _GEXF.search(text, 0, 10_000) else "graphml"
    return next((name for name, mark in _MARKS.items() if mark.match(text)), None)


def recognize(text: str, name: str, draft: Draft) -> str:
    for pattern, what in _OTHER.items():
        if re.match(pattern, text):
            raise ReadError(f"this is {what}")
    if name.lower().endswith(".tgf") and "\n#\n" in text:
        raise ReadError(f"this is {_TGF}")
    if marked := marked_format(text):
        return marked
    named = format_by_suffix(name)
    if named not in (None, *TABLES, "dimacs-binary", "konect"):
        return str(named)
    if graph6.fits(text):
        return "sparse6" if text.lstrip().startswith((":", ">>s")) else "graph6"
    if metis.fits(text, draft):
        if len({len(words) for _, words in fields.records(text, "%")}) == 1:
            raise ReadError(
                "it is unclear whether this is an edge list or a METIS file, as it is valid as "
                "both: pass --format edgelist or --format metis"
            )
        return "metis"
    return "edgelist"
