"""Guesses what a misspelt word was meant to be."""

import difflib
from collections.abc import Iterable

LEAST_SIMILARITY = 0.65  # Enough for one wrong letter in three: "rum" for "run".


def closest(typed: str, known: Iterable[str]) -> str | None:
    """Return the known word that is most like `typed`, if any is like it."""
    return next(iter(difflib.get_close_matches(typed, known, 1, LEAST_SIMILARITY)), None)


def suggestion(typed: str, known: Iterable[str]) -> str:
    """Return the end of a sentence about an unknown word: the nearest known one, or them all."""
    known = list(known)
    close = closest(typed, known)
    return f": did you mean {close!r}?" if close else f". Choose from: {', '.join(known)}"
