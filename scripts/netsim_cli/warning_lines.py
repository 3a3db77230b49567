"""Shows the library's warnings as a command should: one plain line each."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import netsim
from netsim_cli.terminal import complain, printable


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print each SimulationWarning at once, and without the place in the source that raised it."""
    show = warnings.showwarning
    said: set[str] = set()

    def reword(message: Any, category: Any, *rest: Any, **more: Any) -> None:
        if not issubclass(category, netsim.SimulationWarning):
            show(message, category, *rest, **more)
        elif (line := printable(" ".join(str(message).split("\n")))) not in said:
            said.add(line)
            complain(f"warning: {line}")

    with warnings.catch_warnings():
        # Last, so that PYTHONWARNINGS can still silence them or make them errors.
        warnings.filterwarnings("always", category=netsim.SimulationWarning, append=True)
        warnings.showwarning = reword
        yield
