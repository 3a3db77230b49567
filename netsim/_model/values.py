"""What may be sent, and the bits of its content."""

from collections.abc import Coroutine
from typing import Any

import numpy as np

from netsim._model.sizes import frozen_size, int_size


def seal(value: Any) -> tuple[Any, int]:
    """Return `value` in a form that no node can change, and its size in bits."""
    if type(value) is np.ndarray:
        return _seal_array(value)
    if bits := frozen_size(value):
        return value, bits
    if isinstance(value, tuple) and not hasattr(value, "__dict__"):
        fields = []
        for field in value:
            sealed, size = (field, int_size(field)) if type(field) is int else seal(field)
            fields.append(sealed)
            bits += size
        return tuple.__new__(type(value), fields), bits or 1
    if isinstance(value, np.integer | np.bool_ | np.float32 | np.float64 | np.str_):
        return seal(value.item())
    raise TypeError(_refusal(value))


def _seal_array(array: np.ndarray[Any, Any]) -> tuple[Any, int]:
    kind = array.dtype.kind
    if kind in "iu":
        merged = int(np.bitwise_or.reduce(array, axis=None))
        if merged >= 0:
            width = merged.bit_length() or 1
        else:
            width = max(int(array.max()), -int(array.min())).bit_length() + 1
    elif kind == "b":
        width = 1
    elif kind == "f":
        width = max(64, 8 * array.itemsize)
    else:
        raise TypeError(f"an array of {array.dtype} is not a value: use bools, ints or floats")
    return read_only_copy(array), array.size * width or 1


def read_only_copy(array: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    """Return a copy over a bytes object, which can never be made writable."""
    # Python has only one object for each string of one byte, so those are padded.
    data = array.tobytes() if array.nbytes > 1 else array.tobytes() + bytes(2)
    return np.ndarray(array.shape, array.dtype, data)


def with_own_arrays(sealed: Any) -> Any:
    """Return a sealed value with a copy of each array in it."""
    if isinstance(sealed, tuple):
        fields = [field if type(field) is int else with_own_arrays(field) for field in sealed]
        return tuple.__new__(type(sealed), fields)
    return read_only_copy(sealed) if type(sealed) is np.ndarray else sealed


def _refusal(value: object) -> str:
    if isinstance(value, Coroutine):
        value.close()
        return "a coroutine is not a value: put `await` before the call that made it"
    if isinstance(value, tuple):
        advice = "its instances can take attributes, so give its class `__slots__ = ()`"
    elif isinstance(value, list):
        advice = "send tuple(items) instead"
    elif isinstance(value, set | frozenset):
        advice = "send tuple(sorted(items)) instead"
    elif isinstance(value, dict):
        advice = "send tuple(mapping.items()) or a NamedTuple instead"
    else:
        advice = (
            "send None, a bool, int, float, str, bytes, enum member or numpy array, "
            "or a tuple or NamedTuple of these"
        )
    return f"a {type(value).__name__} is not a message value, as nodes share no memory: {advice}"
