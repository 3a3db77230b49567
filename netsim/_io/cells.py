"""Text in a table: it stays on its line, and neither a terminal nor a spreadsheet acts on it."""

import re

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# Spreadsheets pass over white space and control characters before they look for a formula.
# Apostrophes are passed over too, so that a guard can be told from text that starts with one.
_FORMULA = re.compile(r"['\s\x00-\x1f\x7f-\x9f]*[=+@-]")
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")


def is_formula(text: str) -> bool:
    """Return whether a spreadsheet might compute this cell. A signed number is no formula."""
    return bool(_FORMULA.match(text)) and not _NUMBER.fullmatch(text)


def one_line(text: str) -> str:
    """Return the text with control characters, and marks that reorder text, spelled as escapes."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)
