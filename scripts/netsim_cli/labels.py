"""Finds the node that a user names on the command line."""

from collections.abc import Callable, Iterable
from typing import Any

from netsim_cli.failures import InputError
from netsim_cli.hints import closest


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
