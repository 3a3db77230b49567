"""Python values to strict JSON and back. docs/trace-format.md has the table.

Decoding imports nothing and calls no constructor that a file names.
"""

import dataclasses
import enum
import json
import math
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from netsim.trace._format.arrays import DTYPES, decode_array, encode_array
from netsim.trace._format.classes import Classes, qualified_name
from netsim.trace._format.placeholders import Opaque, Record

SAFE = 2**53  # Tools that read every number as a double keep integers below this intact.
LONGEST_DECIMAL_BITS = 256
LONGEST_REPR = 1000

dumps = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False).encode
_dumps_sorted = json.JSONEncoder(sort_keys=True).encode
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_SURROGATE = re.compile("[\ud800-\udfff]")


def whole_text(text: str) -> str:
    """Return `text` with lone surrogates, which strict JSON readers refuse, spelled as escapes."""
    return text if text.isascii() else text.encode("utf-8", "backslashreplace").decode()


def steady_text(text: str) -> str:
    """As `whole_text`, and without memory addresses, which differ from run to run."""
    return whole_text(_ADDRESS.sub("", text))


def error_text(error: BaseException) -> str:
    try:
        return steady_text(str(error))
    except Exception:  # The trace must end with its cause, even one that cannot be printed.
        return ""


class Encoder:
    """Turns any value into data that `dumps` takes."""

    def __init__(self) -> None:
        self.classes = Classes()
        """The NamedTuple, dataclass and enum classes met so far."""

    def encode(self, value: Any) -> Any:
        try:
            return self._encode(value)
        except RecursionError:
            return {"$repr": f"<a {type(value).__name__} that holds itself or is nested too deep>"}

    def _encode(self, value: Any) -> Any:
        kind = type(value)
        if kind is int:
            if -SAFE < value < SAFE:
                return value
            return {
                "$int": str(value) if value.bit_length() <= LONGEST_DECIMAL_BITS else hex(value)
            }
        if kind is tuple:
            return [v if type(v) is int and 0 <= v < SAFE else self._encode(v) for v in value]
        if value is None or kind is bool:
            return value
        if kind is str:
            if value.isascii() or not _SURROGATE.search(value):
                return value
            return {"$str": value.encode("utf-8", "surrogatepass").hex()}
        if kind is float:
            return value if math.isfinite(value) else {"$float": str(value)}
        if kind is bytes:
            return {"$bytes": value.hex()}
        if isinstance(value, enum.Enum):
            flags = {"value": value.value} if isinstance(value, enum.Flag) else {}
            return self._record("enum", self._name(kind), {"name": value.name, **flags})
        if isinstance(value, tuple) and hasattr(kind, "_fields"):
            fields = dict(zip(kind._fields, value, strict=True))
            return self._record("namedtuple", self._name(kind), fields)
        return self._encode_rare(value)

    def _encode_rare(self, value: Any) -> Any:
        kind, encode = type(value), self._encode
        if kind is Record:
            return self._record(value.type_kind, value.type_name, value.fields)
        if kind is Opaque:
            return {"$repr": value.text}
        if dataclasses.is_dataclass(kind):
            names = [field.name for field in dataclasses.fields(value)]
            fields = {name: getattr(value, name) for name in names if hasattr(value, name)}
            return self._record("dataclass", self._name(kind), fields)
        if isinstance(value, list):
            return {"$list": [*map(encode, value)]}
        if isinstance(value, set | frozenset):
            tag = "$set" if isinstance(value, set) else "$frozenset"
            return {tag: sorted(map(encode, value), key=_set_order)}
        if isinstance(value, Mapping):
            if all(type(key) is str and key[:1] != "$" and encode(key) is key for key in value):
                return {key: encode(item) for key, item in value.items()}
            return {"$dict": [[encode(key), encode(item)] for key, item in value.items()]}
        if kind is np.ndarray and value.dtype.name in DTYPES:
            return encode_array(value, encode)
        if isinstance(value, np.generic) and value.dtype.name in DTYPES:
            return {"$numpy": value.dtype.name, "value": encode(value.item())}
        if kind is Decimal:
            return {"$decimal": str(value)}
        if kind in _PARTS:
            parts = [encode(getattr(value, part)) for part in _PARTS[kind]]
            return {f"${kind.__name__.lower()}": parts}
        if isinstance(value, tuple):
            return encode(tuple(value))
        if isinstance(value, np.str_):
            return encode(str(value))
        return {"$repr": _describe(value)}

    def _record(self, kind: str, name: str, fields: Mapping[str, Any]) -> dict[str, Any]:
        data = {f"${kind}": name}
        for key, item in fields.items():
            data[key] = self._encode(item)
        return data

    def _name(self, kind: type) -> str:
        return self.classes.add(kind)


_PARTS: dict[type, tuple[str, ...]] = {
    Fraction: ("numerator", "denominator"),
    complex: ("real", "imag"),
    range: ("start", "stop", "step"),
}


def _set_order(data: Any) -> tuple[int, Any]:
    if type(data) in (int, float):
        return 0, data
    if type(data) is list:
        return 2, [*map(_set_order, data)]
    return 1, _dumps_sorted(data)


def _describe(value: object) -> str:
    try:
        return steady_text(repr(value))[:LONGEST_REPR]
    except Exception:  # Recording a run must not be what makes it fail.
        return f"<{qualified_name(type(value))}>"


class Decoder:
    """Turns what Encoder made back into values. Instances of unknown classes become Records."""

    def __init__(self, classes: Classes) -> None:
        self._classes = classes

    def decode(self, data: Any) -> Any:
        if type(data) is list:
            return tuple([item if type(item) is int else self.decode(item) for item in data])
        if type(data) is not dict:
            return data
        # Any key may be the tag, since tools such as `jq -S` reorder them.
        for tag in data:
            if tag[:1] == "$":
                break
        else:
            return {key: self.decode(item) for key, item in data.items()}
        if tag == "$numpy":
            return decode_array(data, self.decode)
        if tag in _FROM_TEXT:
            return _FROM_TEXT[tag](checked(data[tag], str))
        if tag in _FROM_ITEMS:
            return _FROM_ITEMS[tag](self.decode(checked(data[tag], list)))
        if tag not in ("$namedtuple", "$dataclass", "$enum"):
            raise ValueError(f"unknown tag {tag!r}")
        fields = {key: self.decode(item) for key, item in data.items() if key != tag}
        return self._classes.build(Record(tag[1:], checked(data[tag], str), fields))


_FROM_TEXT: dict[str, Callable[[str], Any]] = {
    "$int": lambda text: int(text, 0),
    "$float": float,
    "$str": lambda text: bytes.fromhex(text).decode("utf-8", "surrogatepass"),
    "$bytes": bytes.fromhex,
    "$decimal": Decimal,
    "$repr": Opaque,
}
_FROM_ITEMS: dict[str, Callable[[Any], Any]] = {
    "$list": list,
    "$set": set,
    "$frozenset": frozenset,
    "$dict": dict,
    "$fraction": lambda parts: Fraction(parts[0], parts[1]),
    "$complex": lambda parts: complex(*parts),
    "$range": lambda parts: range(*parts),
}


def checked(data: Any, kind: type) -> Any:
    """Return `data`, or raise TypeError if a file holds something else in its place."""
    if type(data) is not kind:
        raise TypeError(f"expected {kind.__name__}, found {type(data).__name__}")
    return data


class _Fingerprinter(Encoder):
    """Leaves out what equal values may differ in: a dict's order, and a class's module.

    The same file is `__main__` when run, and another module when loaded for a replay.
    """

    def _record(self, kind: str, name: str, fields: Mapping[str, Any]) -> dict[str, Any]:
        return super()._record(kind, name.rpartition(":")[2], fields)

    def _encode_rare(self, value: Any) -> Any:
        data = super()._encode_rare(value)
        if type(data) is dict and "$dict" in data:
            data["$dict"].sort(key=_dumps_sorted)
        return data


def fingerprint(value: Any) -> str:
    """Return text that is equal for two values just if they are the same, types included."""
    return _dumps_sorted(_Fingerprinter().encode(value))


class _PlaceholderFinder(Encoder):
    found: Record | Opaque | None = None

    def _encode_rare(self, value: Any) -> Any:
        if type(value) in (Record, Opaque):
            self.found = value
        return super()._encode_rare(value)


def placeholder_within(value: Any) -> Record | Opaque | None:
    """Return a part of a decoded value that is not the real thing, if there is one."""
    finder = _PlaceholderFinder()
    finder.encode(value)
    return finder.found
