"""Finds the user's lines on the stack, and gets an exception past their `except:`."""

import asyncio
import sys
import threading
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

_NOT_THE_USERS = (str(Path(__file__).parents[1]), str(Path(asyncio.__file__).parent))
_THREADING = threading.__file__


def current_task() -> asyncio.Task[Any] | None:
    """As `asyncio.current_task`, and None in a thread without a loop."""
    try:
        return asyncio.current_task()
    except RuntimeError:
        return None


def program_frames() -> list[FrameType]:
    """Return the running task's frames that are not ours or asyncio's, innermost first."""
    task = current_task()
    outermost = None if task is None else getattr(task.get_coro(), "cr_frame", None)
    frames = []
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        frames.append(frame)
        if frame is outermost or (task and outermost is None and _is_asyncios(frame)):
            return [frame for frame in frames if _is_users(frame)]
        frame = frame.f_back
    return [frame for frame in frames if _is_users(frame)][:1]


def calling_line() -> str:
    """Return where the running program is."""
    return _describe(program_frames())


def line_of(frame: FrameType | None) -> str:
    """Return the innermost line of the user's on another thread's stack."""
    while frame is not None and not (_is_users(frame) and frame.f_code.co_filename != _THREADING):
        frame = frame.f_back
    return _describe([] if frame is None else [frame])


def suspended_at(*coroutines: Any) -> str:
    """Return where the first of these stands that has a line of the user's. None is running."""
    return _describe(next(filter(None, map(_suspended_frames, coroutines)), []))


def _suspended_frames(coroutine: Any) -> list[FrameType]:
    frames = []
    while (frame := getattr(coroutine, "cr_frame", None)) is not None:
        frames.append(frame)
        coroutine = getattr(coroutine, "cr_await", None)
    return [frame for frame in reversed(frames) if _is_users(frame)]


def _is_asyncios(frame: FrameType) -> bool:
    return frame.f_code.co_filename.startswith(_NOT_THE_USERS[1])


def _is_users(frame: FrameType) -> bool:
    path = Path(frame.f_code.co_filename)
    return not any(map(path.is_relative_to, _NOT_THE_USERS))


def _describe(frames: list[FrameType]) -> str:
    """Name the innermost line and, if that is in a library, the program's line that led there."""
    if not frames:
        return "an unknown line"
    own_file = frames[-1].f_code.co_filename
    own = next(frame for frame in frames if frame.f_code.co_filename == own_file)
    return ", called from ".join(
        f"{frame.f_code.co_filename}, line {frame.f_lineno}, in {frame.f_code.co_name}"
        for frame in dict.fromkeys([frames[0], own])
    )


def raise_past_handlers(error: BaseException) -> NoReturn:
    """Raise `error` in the running program, and once more in the handler that catches it."""
    if current_task() is not None:
        _raise_on_next_line(program_frames(), error)
    raise error


def close_past_handlers(coroutine: Any) -> None:
    """Close a suspended coroutine, even if it catches GeneratorExit."""
    if frames := _suspended_frames(coroutine):
        _raise_on_next_line(frames, GeneratorExit())
    with suppress(RuntimeError):  # It has a second handler around the first, and waits again.
        coroutine.close()


def _raise_on_next_line(frames: list[FrameType], error: BaseException) -> None:
    """A bare `except:` catches everything, but not what is raised on its own line.

    Python lets a debugger's hook raise there, so this takes the hook until the loop's next turn.
    """

    def hook(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line":
            raise error
        return hook

    for frame in frames:
        frame.f_trace = hook
    previous = sys.gettrace()
    asyncio.get_running_loop().call_soon(_restore, None if previous is _idle else previous)
    sys.settrace(_idle)  # A frame's hook is called only while there is a global one.


def _idle(frame: FrameType, event: str, argument: Any) -> None:
    return None


def _restore(hook: Any) -> None:
    if sys.gettrace() in (None, _idle):
        sys.settrace(hook)
