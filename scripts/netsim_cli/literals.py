"""Reads a value that a user has typed."""

import ast
from typing import Any


def literal(text: str) -> Any:
    """Return the Python literal that `text` spells, or else the text."""
    try:
        return ast.literal_eval(text.strip())
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return {"true": True, "false": False}.get(text.strip().lower(), text)
