"""Python's "Did you mean" for an exception that we print ourselves.

The traceback module gives these hints only from Python 3.12 on, and for a NameError only along
with the whole traceback. So they are made here, and are the same on every version.
"""

import re
import sys
import traceback
from collections.abc import Iterable

from netsim_cli.hints import closest


def summary_of(error: BaseException) -> str:
    """Return the end of a traceback: the exception, a hint if there is one, and its notes."""
    first, *notes = traceback.format_exception_only(error)
    if hint := hint_for(error):
        first = f"{type(error).__name__}: {error}{hint}\n"
        notes = [note for note in notes if note.strip() != question_for(error)]
    return "".join([first, *notes]).rstrip()


def hint_for(error: BaseException) -> str:
    """Return what follows the exception's message, as in ". Did you mean: 'best'?", or ""."""
    question = question_for(error)
    if not question:
        return ""
    return f" {question}" if str(error).endswith(".") else f". {question}"


def question_for(error: BaseException) -> str:
    """Return the hint as a sentence of its own, or ""."""
    if not isinstance(error, NameError | AttributeError | ImportError):
        return ""
    if "did you mean" in str(error).lower():
        return ""
    typed, known = _wrong_name(error)
    # A private name is offered only to someone who typed one.
    names = sorted({name for name in known if typed.startswith("_") or not name.startswith("_")})
    hints = []
    if close := closest(typed, [name for name in names if name != typed]):
        hints.append(f"Did you mean: {close!r}?")
    if isinstance(error, NameError) and typed in sys.stdlib_module_names:
        hints.append(f"{'Or did' if hints else 'Did'} you forget to import {typed!r}?")
    return " ".join(hints)


def _wrong_name(error: BaseException) -> tuple[str, Iterable[str]]:
    """Return the name that was not found, and those that were there."""
    if isinstance(error, NameError) and error.name and error.__traceback__:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        code = frame.f_code
        own = (*code.co_varnames, *code.co_cellvars, *code.co_freevars)
        return error.name, [*own, *frame.f_globals, *frame.f_builtins]
    if isinstance(error, AttributeError) and error.name:
        try:
            return error.name, [name for name in dir(error.obj) if isinstance(name, str)]
        except Exception:  # The user's own __dir__ must not hide the user's error.
            return "", ()
    found = re.match(r"cannot import name '(\w+)' from", str(error))
    if isinstance(error, ImportError) and found and error.name in sys.modules:
        return found[1], dir(sys.modules[error.name])
    return "", ()
