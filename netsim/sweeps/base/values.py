"""Cells and rows, and how values are spelled and sorted."""

import json
import re
from typing import Any

Cell = bool | int | float | str | None
Row = dict[str, Cell]


def spelled(value: object) -> str:
    """Return a value as one would type it."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def natural(value: object) -> tuple[Any, ...]:
    """A sort key under which numbers come first, and "n=9" before "n=10"."""
    text = spelled(value)
    if isinstance(value, int | float):
        return 0, value, text
    return (
        1,
        [part.zfill(40) if part.isdecimal() else part for part in re.split(r"(\d+)", text)],
        text,
    )
