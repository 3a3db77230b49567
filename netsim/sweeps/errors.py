"""What a sweep raises for input that it cannot use."""

import difflib
from collections.abc import Iterable

from netsim._model.errors import OptionError


class SweepError(OptionError):
    """A spec, a results file or a scheduler cannot be used."""


class Stopped(Exception):  # noqa: N818
    """The sweep was cancelled. Its finished rows are on disk."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the end of a sentence about an unknown word: the nearest known one, or them all."""
    known = list(known)
    close = difflib.get_close_matches(word, known, 1)
    return f": did you mean {close[0]!r}?" if close else f". Choose from: {', '.join(known)}"


def missing_extra(purpose: str, library: str, extra: str) -> SweepError:
    return SweepError(
        f"{purpose} needs {library}. Install it with `pip install 'congest-netsim[{extra}]'`, "
        f"or in a checkout with `scripts/setup {extra}`"
    )
