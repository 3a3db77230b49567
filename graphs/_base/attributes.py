"""Named attributes: which one of an edge's is its weight, and which of a node's its position."""

import math
from collections.abc import Mapping
from typing import Any

from graphs._base import fields
from graphs._base.errors import ReadError, listing, quote
from graphs._base.fields import Weight

_USUAL_WEIGHTS = ("weight", "value")
_NO_WEIGHT = ("", "nan", "na", "none")
_COORDINATES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))


class EdgeAttributes:
    """Makes one rule of `--weight` for every format.

    The weight is the attribute that the user names, or else `weight`, or else `value`. The choice
    is made once for the whole file, so that two quantities are never mixed.
    """

    def __init__(self, choice: str | int | None) -> None:
        self.choice = None if choice is None else str(choice)
        self.numeric: dict[str, None] = {}
        """The names, in order, that `--weight` could take."""
        self.settled = False
        """Set by a reader that has followed the choice itself, as tables do."""
        names = _USUAL_WEIGHTS if self.choice is None else (self.choice.lower(),)
        self._found: dict[str, dict[int, tuple[str, int | str]]] = {name: {} for name in names}

    @property
    def unwanted(self) -> bool:
        return self.choice == "none"

    def note(self, place: int, attributes: Mapping[str, Any], where: int | str) -> None:
        """Take the attributes of an edge. `where` is its line, or the name of its JSON item."""
        for name, value in attributes.items():
            found = self._found.get(name.lower())
            if found is not None and (text := str(value).strip()).lower() not in _NO_WEIGHT:
                found[place] = text, where
            if name not in self.numeric and fields.NUMBER.fullmatch(str(value).strip()):
                self.numeric[name] = None

    def parse(self, word: str, line: int) -> Weight | None:
        """Return the weight in a format that has one place for it, and no name."""
        return None if self.unwanted else _weight(word, line)

    def weights(self, unnamed: dict[int, Weight]) -> dict[int, Weight]:
        """Return the weights by the edge's place, given those that the format holds unnamed."""
        if self.unwanted:
            return {}
        if self.settled or (unnamed and (self.choice or "weight").lower() in _USUAL_WEIGHTS):
            return unnamed
        for name, found in self._found.items():
            if name == "value" and self.choice is None:  # It may as well be a caption.
                found = {at: one for at, one in found.items() if fields.NUMBER.fullmatch(one[0])}
            if found:
                return {place: _weight(*one) for place, one in found.items()}
        if self.choice is None:
            return {}
        names = [*(["weight"] if unnamed else []), *self.numeric]
        offer = f"one of {listing(names)}, or none" if names else "none, as no edge has a number"
        raise ReadError(f"--weight must be {offer}, not {quote(self.choice)}")

    def unused(self, *, weighted: bool) -> list[str]:
        """Return the numeric attributes of a graph that has no weights, unless none were wanted."""
        if weighted or self.unwanted:
            return []
        return [name for name in self.numeric if name.lower() not in ("id", "key")]


def _weight(text: str, where: int | str) -> Weight:
    try:
        return fields.weight(text, None)
    except ReadError as error:
        item = f" in {where}" if isinstance(where, str) else ""
        raise ReadError(
            f"{error}{item}. --weight none leaves the weights out",
            where if isinstance(where, int) else None,
        ) from None


def with_position(attributes: dict[str, Any]) -> dict[str, Any]:
    """Add `pos`, the pair of floats that networkx draws by, if the node has coordinates."""
    lowered = {name.lower(): value for name, value in attributes.items()}
    given = lowered.get("pos", lowered.get("position"))
    if isinstance(given, str):  # Graphviz writes "27,18", and adds a ! to pin the node.
        given = given.strip("()[]! ").split(",")
    elif isinstance(given, dict):
        given = [given.get("x"), given.get("y")]
    pairs = [given[:2]] if isinstance(given, list | tuple) else []
    if "pos" not in attributes:
        pairs += [[lowered[x], lowered[y]] for x, y in _COORDINATES if {x, y} <= lowered.keys()]
    for pair in pairs:
        try:
            x, y = map(float, pair)
        except (TypeError, ValueError, OverflowError):
            continue
        if math.isfinite(x + y):
            return attributes | {"pos": (x, y)}
    return attributes
