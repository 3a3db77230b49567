"""The one parameter of the decomposition, checked."""

from netsim import OptionError
from protocols._checks import is_finite

DEFAULT_CONDUCTANCE = 0.1


def check_conductance(conductance: float) -> None:
    if not is_finite(conductance) or not 0 <= conductance <= 1:
        raise OptionError(f"conductance must be a number from 0 to 1, not {conductance!r}")
