"""Weights as spreadsheets write them."""

import re
from collections.abc import Callable

from graphs._base import fields
from graphs._base.errors import ReadError, quote
from graphs._base.fields import Weight

_MISSING = frozenset(("", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"))
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")
_SHORT_DECIMAL = re.compile(r"-?[0-9]{1,18}\.[0-9]+")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_WAY_OUT = "Mend it, or pass --weight with another column or none"


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def looks_numeric(text: str) -> bool:
    return bool(fields.NUMBER.fullmatch(text) or _DECIMAL_COMMA.fullmatch(text))


class Weights:
    """Reads a column of weights, whose decimal mark is a point or a comma throughout."""

    def __init__(self) -> None:
        self._gap = ""
        self._sure: dict[str, tuple[str, int]] = {}
        self._unsure: dict[str, tuple[str, int]] = {}
        """By mark, the first value that may as well be in thousands, such as 1,200."""

    def read(self, text: str, line: int) -> Weight | None:
        if fields.is_count(text):
            return int(text)
        if "." in self._sure and _SHORT_DECIMAL.fullmatch(text):
            return float(text)
        if is_missing(text):
            if text and not self._gap:
                self._gap = f"line {line}: edges with a weight such as {quote(text)} have none"
            return None
        mark = "," if _DECIMAL_COMMA.fullmatch(text) else "."
        if mark in text and mark not in self._sure:
            seen = self._unsure if _MAYBE_THOUSANDS.fullmatch(text) else self._sure
            seen.setdefault(mark, (text, line))
        try:
            return fields.weight(text.replace(mark, "."), line)
        except ReadError as error:
            raise ReadError(f"{error}. {_WAY_OUT}", line) from None

    def check(self, warn: Callable[[str], None]) -> None:
        if self._gap:
            warn(self._gap)
        seen = self._unsure | self._sure
        if len(seen) == 2 or ("," in seen and "," not in self._sure):
            text, line = seen["." if "," in self._sure and "." in seen else ","]
            raise ReadError(
                f"it is unclear whether the mark in the weight {quote(text)} is decimal or "
                f"separates thousands. {_WAY_OUT}",
                line,
            )
