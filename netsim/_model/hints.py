"""Guesses what a misspelt name was meant to be."""

import difflib
from collections.abc import Iterable

LEAST_SIMILARITY = 0.75  # Lower values offer names that merely share a few letters.


def closest(typed: str, known: Iterable[str]) -> str | None:
    """Return the known name that is most like `typed`, if any is like it."""
    return next(iter(difflib.get_close_matches(typed, known, 1, LEAST_SIMILARITY)), None)
