"""The only programs that a trace can ask for by name."""

import inspect
from collections.abc import Awaitable, Callable
from types import ModuleType
from typing import Any

import protocols
from protocols import textbook

Program = Callable[..., Awaitable[Any]]

PACKAGES: tuple[ModuleType, ...] = (protocols, textbook)


def builtin_programs() -> dict[str, Program]:
    """Return the exported coroutine functions that take a node, by "module:function"."""
    exported = [getattr(package, name) for package in PACKAGES for name in package.__all__]
    return {
        f"{function.__module__}:{function.__qualname__}": function
        for function in exported
        if inspect.iscoroutinefunction(function)
        and list(inspect.signature(function).parameters)[:1] == ["node"]
    }


def find_builtin(recorded: str) -> Program | None:
    """Return the built-in that a header names, even if it has since moved to another module."""
    programs = builtin_programs()
    if recorded in programs or not recorded.startswith(("protocols.", "protocols:")):
        return programs.get(recorded)
    name = recorded.rpartition(":")[2]
    namesakes = [program for key, program in programs.items() if key.endswith(f":{name}")]
    return namesakes[0] if len(namesakes) == 1 else None
