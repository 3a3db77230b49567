"""Turns an exception into one message and an exit status."""

import traceback
import warnings
from pathlib import Path

import graphs
import netsim
from netsim._model.errors import raised_in_run
from netsim_cli.terminal import complain


class InputError(Exception):
    """The user gave a command something that it cannot use."""


BAD_INPUT = (InputError, graphs.GraphError, netsim.OptionError, OSError)


def explain(error: Exception) -> int:
    """Print what went wrong to standard error, and return the exit status."""
    notes: list[str] = getattr(error, "__notes__", [])
    # The frames of a failed run may hold waits, which would each warn when Python exits.
    warnings.filterwarnings("ignore", "coroutine 'Process\\..* was never awaited")
    if isinstance(error, netsim.SimulationError):
        complain("\n".join([f"{type(error).__name__}: {error}", *notes, *_user_frames(error)]))
        return 1
    if raised_in_run(error):
        summary = "".join(traceback.format_exception_only(error)).rstrip()
        complain("\n".join([summary, *_user_frames(error)]))
        return 1
    if isinstance(error, MemoryError):
        traceback.clear_frames(error.__traceback__)  # They hold what filled the memory.
        complain("error: there is not enough memory for this graph and command")
        return 1
    if isinstance(error, OSError) and error.filename is not None:
        complain(f"error: {error.filename}: {error.strerror}")
        return 2
    if isinstance(error, BAD_INPUT):
        complain(f"error: {error}")
        return 2
    raise error


def _user_frames(error: Exception) -> list[str]:
    frames = traceback.extract_tb(error.__traceback__)
    # Any other error may be the fault of a built-in algorithm.
    return node_frames(frames, blocks=not isinstance(error, netsim.SimulationError))


def node_frames(frames: traceback.StackSummary, *, blocks: bool = False) -> list[str]:
    """Return the part of a stack that lies in the user's node program, and in `blocks` if set."""
    engine = Path(netsim.__file__).parent
    ours = [engine] if blocks else [engine, engine.with_name("protocols")]
    hosts = [index for index, frame in enumerate(frames) if frame.name == "_host"]
    theirs = [
        frame
        for frame in (frames[hosts[-1] :] if hosts else [])
        if not any(map(Path(frame.filename).is_relative_to, ours))
    ]
    return "".join(traceback.format_list(theirs)).splitlines()
