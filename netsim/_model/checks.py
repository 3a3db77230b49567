"""Checks on the numbers that users pass as options."""

from numbers import Integral

from netsim._model.errors import OptionError


def whole_number(name: str, value: object, least: int | None = None) -> int:
    """Return `value` as an int, or raise OptionError."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise OptionError(f"{name} must be a whole number, not {value!r}")
    if least is not None and int(value) < least:
        raise OptionError(f"{name} must be at least {least}, not {value}")
    return int(value)
