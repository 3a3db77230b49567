"""numpy arrays as JSON: short ones as numbers, long ones packed."""

import base64
import math
from collections.abc import Callable
from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]

LONGEST_PLAIN = 64
_NAMES = "bool int8 int16 int32 int64 uint8 uint16 uint32 uint64 float16 float32 float64"
DTYPES: dict[str, np.dtype[Any]] = {name: np.dtype(name) for name in _NAMES.split()}


def encode_array(array: Array, encode: Callable[[Any], Any]) -> dict[str, Any]:
    """Describe an array whose dtype is one of DTYPES."""
    flat = array.ravel()
    facts = {"$numpy": array.dtype.name, "shape": list(array.shape)}
    if flat.size <= LONGEST_PLAIN:
        return facts | {"data": [*map(encode, flat.tolist())]}
    packed = _narrowest(flat)
    data = np.packbits(flat != 0) if packed == "bool" else flat.astype(_little_endian(packed))
    return facts | {"packed": packed, "base64": base64.b64encode(data.tobytes()).decode()}


def decode_array(data: dict[str, Any], decode: Callable[[Any], Any]) -> Any:
    dtype = DTYPES[data["$numpy"]]
    if "shape" not in data:
        return dtype.type(decode(data["value"]))
    if "data" in data:
        return np.array([*map(decode, data["data"])], dtype).reshape(data["shape"])
    raw = base64.b64decode(data["base64"], validate=True)
    flat: Array
    if data["packed"] == "bool":
        flat = np.unpackbits(np.frombuffer(raw, np.uint8))[: math.prod(data["shape"])]
    else:
        flat = np.frombuffer(raw, _little_endian(data["packed"]))
    return flat.astype(dtype).reshape(data["shape"])


def _narrowest(flat: Array) -> str:
    if flat.dtype.kind not in "iu":
        return str(flat.dtype.name)
    low, high = int(flat.min()), int(flat.max())
    if low >= 0:
        return "bool" if high <= 1 else np.min_scalar_type(high).name
    return np.min_scalar_type(min(low, -high - 1)).name


def _little_endian(name: str) -> np.dtype[Any]:
    return DTYPES[name].newbyteorder("<")
