"""The size of the common messages, worked out quickly. `values` handles the rest.

A value is *frozen* if nodes can share it as it is, because nothing can change it. Every size
is at least 1, so 0 can stand for "not frozen".
"""

import enum
from typing import Final

# Compiled recursion has no depth check, and would crash the process where Python raises.
DEEPEST: Final = 16


def frozen_size(value: object, depth: int = 0) -> int:
    """Return the content bits of a frozen value that is not nested deeply, and else 0."""
    if type(value) is int:
        return int_size(value)
    if isinstance(value, tuple) and (type(value) is tuple or not hasattr(value, "__dict__")):
        if depth >= DEEPEST:
            return 0
        bits = 0
        for field in value:
            if type(field) is int and field > 0:
                bits += field.bit_length()
            elif size := frozen_size(field, depth + 1):
                bits += size
            else:
                return 0
        return bits or 1
    if value is None or type(value) is bool:
        return 1
    if type(value) is float:
        return 64
    if type(value) is str:
        return 8 * len(value.encode("utf-8", "surrogatepass")) or 1
    if type(value) is bytes:
        return 8 * len(value) or 1
    if isinstance(value, enum.Enum):
        return member_size(value)
    return 0


def int_size(number: int) -> int:
    """Return the binary digits of a number, and one more for a minus sign."""
    return number.bit_length() + 1 if number <= 0 else number.bit_length()


def member_size(member: enum.Enum) -> int:
    """Return the bits that tell a member from the others of its enum."""
    members = len(type(member))
    if isinstance(member, enum.Flag):  # Any combination is a value, also of unnamed bits.
        digits: int = member.value.bit_length()
        return max(members, digits) or 1
    return (members - 1).bit_length() or 1
