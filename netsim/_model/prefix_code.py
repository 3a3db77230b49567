"""A prefix-free code for messages. `bit_rule="prefix"` charges each message its length here.

No code is the start of another, so a receiver can tell where a message ends, and there are at
most 2^b messages of up to b bits. A value starts with the bits of its kind:

| Kind | Bits | Then |
|---|---|---|
| int, 0 or more | 0 | the number |
| tuple | 10 | γ(length + 1), the fields |
| bool | 1100 | one bit |
| None | 11010 | |
| negative int x | 11011 | the number -x - 1 |
| enum member | 11100 | its place among the members; for a Flag, its value as an int |
| NamedTuple | 11101 | the fields |
| float | 111100 | 64 bits |
| array | 111101 | its type, shape and entries |
| str; bytes | 1111100; 1111101 | the number of bytes, the bytes |
| part of a channel's name | 111111 | the part; these come before the message |

γ(k) is Elias's gamma code: the binary digits of k, after one 0 for each but the first. A *number*
of d binary digits is γ(d + 1) and then its digits but the first, which is Elias's delta code.

Classes belong to the program's text. `encode` lists those that it meets, and `decode` is given
that list. A run never encodes: it calls `size`, and tests hold the two equal.
"""

import enum
import struct
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

NATURAL, TUPLE, BOOL, NONE, NEGATIVE = "0", "10", "1100", "11010", "11011"
MEMBER, RECORD, FLOAT, ARRAY = "11100", "11101", "111100", "111101"
TEXT, BYTES, CHANNEL_PART = "1111100", "1111101", "111111"

_RARE_TYPES = [np.dtype(order + name) for order in "<>" for name in "bhiqBHIQefdg"]
ARRAY_TYPES = {dtype.str: f"11{place:05b}" for place, dtype in enumerate(_RARE_TYPES)}
ARRAY_TYPES |= {"<i8": "0", "|b1": "10"}


# Sizing.


def size(value: Any, check_class: Callable[[type], None] | None = None) -> int:
    """Return the length of a sealed value's code. `check_class` sees each class in it."""
    kind: Any = type(value)
    if kind is int:
        return len(NATURAL) + _number_size(value) if value >= 0 else 5 + _number_size(~value)
    if kind is tuple:
        return len(TUPLE) + _gamma_size(len(value) + 1) + sum([size(v, check_class) for v in value])
    if value is None or kind is bool:
        return 5
    if kind is float:
        return len(FLOAT) + 64
    if kind is str or kind is bytes:
        length = len(_as_bytes(value))
        return len(TEXT) + _number_size(length) + 8 * length
    if kind is np.ndarray:
        head, width = _array_head(value)
        return len(ARRAY) + len(head) + int(value.size) * width
    if check_class is not None:
        check_class(kind)
    if isinstance(value, enum.Flag):
        return len(MEMBER) + size(value.value)
    if isinstance(value, enum.Enum):
        if kind.__members__.get(value.name) is not value:
            raise TypeError(f"{value!r} is none of the members that its enum was defined with")
        return len(MEMBER) + (len(kind) - 1).bit_length()
    length_bits = 0 if _has_fixed_length(value) else _gamma_size(len(value) + 1)
    return len(RECORD) + length_bits + sum([size(field, check_class) for field in value])


def _gamma_size(k: int) -> int:
    return 2 * k.bit_length() - 1


def _number_size(number: int) -> int:
    digits = number.bit_length()
    return 2 * (digits + 1).bit_length() - 2 + (digits or 1)


def _has_fixed_length(record: Any) -> bool:
    """A NamedTuple's class gives its length. Any other subclass of tuple must say it."""
    fields = getattr(type(record), "_fields", None)
    if fields is not None and len(fields) != len(record):
        raise TypeError(f"a {type(record).__name__} has {len(fields)} fields, not {len(record)}")
    return fields is not None


def _as_bytes(value: str | bytes) -> bytes:
    return value.encode("utf-8", "surrogatepass") if isinstance(value, str) else value


def _array_head(array: np.ndarray[Any, Any]) -> tuple[str, int]:
    """Return the code of all but an array's entries, and the bits of each entry."""
    dtype = array.dtype
    if dtype.metadata or (dtype.kind == "b" and array.view(np.uint8).max(initial=0) > 1):
        raise TypeError("this array hides data in its type, or in bools that are not 0 or 1")
    head = ARRAY_TYPES[dtype.str] + _gamma(_DIMENSIONS.get(array.ndim, array.ndim + 1))
    head += "".join(map(_number, array.shape))
    if dtype.kind not in "iu":
        return head, 1 if dtype.kind == "b" else 8 * dtype.itemsize
    low, high = int(array.min(initial=0)), int(array.max(initial=0))
    width = max(high, -low).bit_length() or 1
    return head + "01"[low < 0] + _gamma(width), width + (low < 0)


_DIMENSIONS = {1: 1, 0: 2}  # Most arrays have one, so that gets the shortest code.


# Encoding.


def encode(value: Any, classes: list[type]) -> str:
    """Return a sealed value's code as 0s and 1s, and append the classes in it to `classes`."""
    kind: Any = type(value)
    if kind is int:
        return NATURAL + _number(value) if value >= 0 else NEGATIVE + _number(~value)
    if value is None:
        return NONE
    if kind is bool:
        return BOOL + "01"[value]
    if kind is float:
        return FLOAT + _octets(struct.pack(">d", value))
    if kind is str or kind is bytes:
        data = _as_bytes(value)
        return (TEXT if kind is str else BYTES) + _number(len(data)) + _octets(data)
    if kind is np.ndarray:
        return ARRAY + _encode_array(value)
    if kind is tuple:
        head = TUPLE + _gamma(len(value) + 1)
    else:
        classes.append(kind)
        if isinstance(value, enum.Flag):
            return MEMBER + encode(value.value, classes)
        if isinstance(value, enum.Enum):
            return MEMBER + _fixed(list(kind).index(value), (len(kind) - 1).bit_length())
        head = RECORD + ("" if _has_fixed_length(value) else _gamma(len(value) + 1))
    return head + "".join([encode(field, classes) for field in value])


def _fixed(number: int, width: int) -> str:
    return f"{number:0{width}b}" if width else ""


def _gamma(k: int) -> str:
    return _fixed(k, _gamma_size(k))


def _number(number: int) -> str:
    return _gamma(number.bit_length() + 1) + f"{number:b}"[1:]


def _octets(data: bytes) -> str:
    return _fixed(int.from_bytes(data), 8 * len(data))


def _encode_array(array: np.ndarray[Any, Any]) -> str:
    head, width = _array_head(array)
    if array.dtype.kind == "f":
        return head + _octets(array.tobytes())
    entries = [int(entry) for entry in array.flat]
    if min(entries, default=0) < 0:  # A sign, and then the magnitude.
        return head + "".join(
            ["01"[entry < 0] + _fixed(abs(entry), width - 1) for entry in entries]
        )
    return head + "".join([_fixed(entry, width) for entry in entries])


# Decoding.


def decode(bits: Iterator[str], classes: Iterator[Any]) -> Any:
    """Read one value off `bits`, and no more. `classes` gives those that `encode` listed."""
    kind = _read_code(bits, _KINDS)
    if kind in (NATURAL, NEGATIVE):
        return _read_number(bits) if kind == NATURAL else ~_read_number(bits)
    if kind in (NONE, BOOL):
        return None if kind == NONE else bool(_read(bits, 1))
    if kind == FLOAT:
        return struct.unpack(">d", _read_octets(bits, 8))[0]
    if kind in (TEXT, BYTES):
        data = _read_octets(bits, _read_number(bits))
        return data if kind == BYTES else data.decode("utf-8", "surrogatepass")
    if kind == ARRAY:
        return _decode_array(bits)
    cls = tuple if kind == TUPLE else next(classes)
    if kind == MEMBER and issubclass(cls, enum.Flag):
        return cls(decode(bits, classes))
    if kind == MEMBER:
        members: Any = cls
        return list(members)[_read(bits, (len(members) - 1).bit_length())]
    length = len(cls._fields) if hasattr(cls, "_fields") else _read_gamma(bits) - 1
    return tuple.__new__(cls, [decode(bits, classes) for _ in range(length)])


_KINDS = {NATURAL, TUPLE, BOOL, NONE, NEGATIVE, MEMBER, RECORD, FLOAT, ARRAY, TEXT, BYTES}


def _read(bits: Iterator[str], width: int) -> int:
    return int("".join([next(bits) for _ in range(width)]) or "0", 2)


def _read_code(bits: Iterator[str], codes: set[str]) -> str:
    code = ""
    while code not in codes:
        code += next(bits)
    return code


def _read_gamma(bits: Iterator[str]) -> int:
    zeros = 0
    while next(bits) == "0":
        zeros += 1
    return 1 << zeros | _read(bits, zeros)


def _read_number(bits: Iterator[str]) -> int:
    digits = _read_gamma(bits) - 1
    return 1 << (digits - 1) | _read(bits, digits - 1) if digits else 0


def _read_octets(bits: Iterator[str], count: int) -> bytes:
    return _read(bits, 8 * count).to_bytes(count)


def _decode_array(bits: Iterator[str]) -> np.ndarray[Any, Any]:
    types = {code: name for name, code in ARRAY_TYPES.items()}
    dtype = np.dtype(types[_read_code(bits, set(types))])
    code = _read_gamma(bits)
    shape = [_read_number(bits) for _ in range({1: 1, 2: 0}.get(code, code - 1))]
    count = int(np.prod(shape))
    if dtype.kind == "f":
        return np.frombuffer(_read_octets(bits, count * dtype.itemsize), dtype).reshape(shape)
    signed, width = (0, 1) if dtype.kind == "b" else (_read(bits, 1), _read_gamma(bits))
    entries = [(-1 if _read(bits, signed) else 1) * _read(bits, width) for _ in range(count)]
    return np.array(entries, dtype).reshape(shape)
