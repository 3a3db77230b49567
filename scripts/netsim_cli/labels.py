"""Finds the node that a user names on the command line."""

from collections.abc import Callable, Iterable, Set
from typing import Any

from netsim_cli.failures import InputError
from netsim_cli.hints import closest

MOST_PIECES = 32  # Of one label in a list, so that splitting a long list takes linear time.


def find_label(labels: Iterable[Any], typed: str, option: str) -> Any:
    """Return the label that is written `typed`, as the user gave it to `option`."""
    return label_finder(labels)(typed, option)


def label_finder(labels: Iterable[Any]) -> Callable[[str, str], Any]:
    """Return `find_label` for these labels, to look up many."""
    names = {str(label): label for label in labels}

    def find(typed: str, option: str) -> Any:
        if typed in names:
            return names[typed]
        hint = f": its nodes include {', '.join(map(repr, list(names)[:3]))}" if names else ""
        if not typed.isdigit() and len(names) < 50_000 and (close := closest(typed, names)):
            hint = f": did you mean {close!r}?"
        raise InputError(f"{option} names node {typed!r}, which is not in the graph{hint}")

    return find


def split_labels(text: str, names: Set[str], mark: str = ",") -> list[str]:
    """Split a list of labels at `mark`, but not inside one of `names`, such as "(0, 1)".

    Of several readings the one with the longest labels wins. A piece may be in CSV's quotes.
    """
    pieces = text.split(mark)
    found, start = [], 0
    while start < len(pieces):
        stop, name = start + 1, pieces[start].strip()  # If it is no label, for the error.
        for end in range(start + 1, min(start + MOST_PIECES, len(pieces)) + 1):
            joined = mark.join(pieces[start:end])
            for spelling in (_unquoted(joined.strip()), joined.strip(), joined):
                if spelling in names and joined:
                    stop, name = end, spelling
        if name or (name in names and pieces[start]):
            found.append(name)
        start = stop
    return found


def _unquoted(text: str) -> str:
    is_quoted = len(text) > 1 and text[0] == text[-1] == '"'
    return text[1:-1].replace('""', '"') if is_quoted else text
