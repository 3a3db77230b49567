"""The errors that the simulator raises."""

from collections.abc import Hashable

RAISED_BY = "Raised by node"


class OptionError(ValueError):
    """An option or parameter is out of range. Raised before anything is simulated."""


class SimulationError(Exception):
    """A run could not go on. `node` is the label of the node at fault, `round` says when."""

    def __init__(self, text: str, node: Hashable = None, round: int | None = None) -> None:
        super().__init__(text)
        self.node = node
        self.round = round


class BandwidthError(SimulationError):
    """A message holds more bits than a link carries in one round."""


class QueueFullError(SimulationError):
    """A node sent to a link whose queue was full."""


class DeadlockError(SimulationError):
    """Every live node waits for something that can no longer happen."""


class RoundLimitError(SimulationError):
    """The run reached its round limit with nodes still live."""


class MisuseError(SimulationError, ValueError):
    """A node program asked for something that the model does not allow."""


class WrongTypeError(SimulationError, TypeError):
    """A message is not a value, or a program is not a coroutine function."""


def raised_in_run(error: BaseException) -> bool:
    """Tell a run that failed from one that was refused, or whose callback failed."""
    notes = getattr(error, "__notes__", ())
    return isinstance(error, SimulationError) or any(note.startswith(RAISED_BY) for note in notes)
