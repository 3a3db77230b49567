"""The digest of a function in memory: its code, its closure and the globals that it names.

A lambda or a notebook's function has no file to take a digest of, and a script's file also holds
the grid, which may grow. So this walks what would be pickled. It does not hash the pickle, which
holds line numbers, file names, and sets in the order of their hashes.
"""

import copyreg
import dis
import enum
import functools
import sys
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import networkx as nx
import numpy as np

from netsim.sweeps.code.digests import digest
from netsim.sweeps.code.modules import can_import, is_users

CACHED_FUNCTION = type(functools.cache(print))

_JUMPS = {*dis.hasjrel, *dis.hasjabs}
_GLOBAL_USES = {"LOAD_GLOBAL", "LOAD_NAME", "STORE_GLOBAL", "DELETE_GLOBAL"}
# What Python adds to a class: it says where the class stands, or appears as the class is used.
_BOOKKEEPING = {
    *("__module__", "__doc__", "__firstlineno__", "__static_attributes__", "__orig_bases__"),
    *("__dict__", "__weakref__", "__slotnames__", "_abc_impl", "__parameters__"),
    *("__annotations__", "__annotate_func__", "__annotations_cache__"),
    *("__dataclass_fields__", "__dataclass_params__"),
}


class Fingerprints:
    """Takes digests of objects, and notes the modules that a worker needs to rebuild them."""

    def __init__(self, home: str | None) -> None:
        self.by_value = {home} if home and _is_users_module(home) else set[str]()
        """Modules whose functions and classes are sent as they are in memory: the swept
        function's own, and any that a worker could not import."""
        self.imported: set[str] = set()
        """The top-level names of the modules that a worker imports instead."""
        self.variables: dict[str, Any] = {}
        """The globals and closure variables that were met."""
        self._known: dict[int, tuple[object, str]] = {}
        self._waiting: list[tuple[str, object]] = []

    def parts(self, name: str, value: object) -> dict[str, str]:
        """Return a digest of the value, and one of each variable that it leads to, by name."""
        self._known, self._waiting = {}, [(name, value)]
        found: dict[str, list[str]] = {}
        while self._waiting:
            name, value = self._waiting.pop(0)
            self.variables[name] = value
            if (text := self._text(value)) not in found.setdefault(name, []):
                found[name].append(text)
        return {name: digest(" ".join(texts)) for name, texts in found.items()}

    def _text(self, value: Any) -> str:
        if value is None or type(value) in (bool, float, complex, str):
            return ascii(value)
        if type(value) is int:
            return hex(value)
        if id(value) not in self._known:
            # The entry keeps the object alive, so that no other gets its id.
            self._known[id(value)] = value, "itself"
            self._known[id(value)] = value, digest(" ".join(self._words(value)), 16)
        return self._known[id(value)][1]

    def _words(self, value: Any) -> Iterator[str]:
        if isinstance(value, ModuleType):
            yield f"module {value.__name__}"
            if self._is_sent_whole(value.__name__):
                yield self._text({k: v for k, v in vars(value).items() if not k.startswith("__")})
        elif isinstance(value, type | FunctionType | CACHED_FUNCTION) and self._is_imported(value):
            yield f"{value.__module__}.{value.__qualname__}"
        elif isinstance(value, FunctionType):
            yield from self._function(value)
        elif isinstance(value, type):
            yield from self._class(value)
        elif isinstance(value, CodeType):
            yield from self._code(value)
        else:
            yield self._text(type(value))
            yield from self._contents(value)

    def _is_sent_whole(self, module: str) -> bool:
        if module == "__main__" or module in self.by_value:
            return True
        if _is_users_module(module) and not can_import(module):
            self.by_value.add(module)
            return True
        self.imported.add(module.partition(".")[0])
        return False

    def _is_imported(self, value: Any) -> bool:
        """Return whether a worker gets a function or class by importing its name."""
        module = value.__module__
        if module not in sys.modules or self._is_sent_whole(module):
            return False
        found: Any = sys.modules[module]
        for name in value.__qualname__.split("."):
            found = getattr(found, name, None)
        # Some of Python's own types, such as that of functions, go by no name.
        return found is value or module == "builtins"

    def _function(self, function: FunctionType) -> Iterator[str]:
        code = function.__code__
        yield from map(self._text, (function.__defaults__, function.__kwdefaults__, vars(function)))
        variables = {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # The variable has no value yet.
                variables[name] = cell.cell_contents
        if _is_in_a_library(code.co_filename):
            # A library's code is not looked into, but its closure may hold the user's.
            yield from (code.co_qualname, self._text(variables))
            return
        yield self._text(code)
        for step in _steps_within(code):
            if step.opname in _GLOBAL_USES and step.argval in function.__globals__:
                variables.setdefault(step.argval, function.__globals__[step.argval])
            elif step.opname == "IMPORT_NAME":
                package = function.__globals__.get("__package__") or ""  # For `from . import x`.
                self.imported |= {step.argval.partition(".")[0], package.partition(".")[0]}
        for name, value in variables.items():
            if name.startswith("__") or self._is_library(value):
                yield f"{name} {self._text(value)}"
            else:
                self._waiting.append((name, value))

    def _is_library(self, value: object) -> bool:
        """Such a variable only stands for an import, and is not worth a name in every row."""
        if isinstance(value, ModuleType):
            return not self._is_sent_whole(value.__name__)
        return isinstance(value, type | FunctionType) and self._is_imported(value)

    def _code(self, code: CodeType) -> Iterator[str]:
        """Yield the instructions, less those that are there only to mark a line."""
        steps = list(dis.get_instructions(code))
        kept: list[dis.Instruction] = []
        place = {}  # An offset in bytes, to the number of instructions kept before it.
        for step in steps:
            place[step.offset] = len(kept)
            if step.argval == "__firstlineno__":
                kept.pop()  # It loaded the line on which a class starts.
            elif step.opname not in ("NOP", "EXTENDED_ARG"):
                kept.append(step)
        arguments = code.co_argcount + code.co_kwonlyargcount
        yield f"{code.co_varnames[:arguments]} {code.co_argcount} {code.co_flags & 0x3AC}"
        for step in kept:
            operand = place[step.argval] if step.opcode in _JUMPS else step.argval
            yield f"{step.opname} {self._text(operand)}"
            if step.opcode not in (*_JUMPS, *dis.hasconst):
                yield str(step.arg)  # Some operands hold flags that `argval` leaves out.
        for entry in getattr(dis.Bytecode(code), "exception_entries", ()):
            yield str([place.get(offset) for offset in (entry.start, entry.end, entry.target)])

    def _class(self, kind: type) -> Iterator[str]:
        yield from (kind.__name__, self._text(kind.__bases__))
        members = {name: item for name, item in vars(kind).items() if name not in _BOOKKEEPING}
        if issubclass(kind, enum.Enum):
            members = {name: item for name, item in members.items() if not _is_sunder(name)}
            members |= {name: member.value for name, member in kind.__members__.items()}
        yield self._text(dict(sorted(members.items())))

    def _contents(self, value: Any) -> Iterator[str]:
        if type(value) in (bytes, bytearray):
            yield digest(bytes(value), 16)
        elif type(value) in (list, tuple):
            yield from map(self._text, value)
        elif type(value) in (dict, type(type.__dict__)):
            yield from (f"{self._text(key)}:{self._text(item)}" for key, item in value.items())
        elif isinstance(value, set | frozenset):
            yield from sorted(map(self._text, value))
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            yield f"{value.dtype} {value.shape} {digest(value.tobytes(), 16)}"
        elif isinstance(value, nx.Graph):
            yield from self._graph(value)
        else:
            yield from map(self._text, _state(value))

    def _graph(self, graph: "nx.Graph[Any]") -> Iterator[str]:
        """A graph keeps views and caches as it is used, which say nothing new about it.

        Its order is left out too, since one that is built from a set differs in every process.
        """
        yield self._text(graph.graph)
        for node, neighbors in sorted(graph.adjacency(), key=lambda pair: self._text(pair[0])):
            yield f"{self._text(node)} {self._text(graph.nodes[node])}"
            yield from sorted(
                f"{self._text(other)}:{self._text(dict(data)) if data else ''}"
                for other, data in neighbors.items()
            )


def _state(value: Any) -> list[Any]:
    """Return what an object is made of, as `pickle` sees it."""
    if isinstance(value, enum.Enum):
        return [value.name, value.value]
    if isinstance(value, CACHED_FUNCTION | staticmethod | classmethod):
        return [value.__wrapped__]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, Path):
        return [str(value)]
    try:
        reducer: Any = copyreg.dispatch_table.get(type(value))
        recipe = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:  # A view or a descriptor, or else pickling will report it.
        if isinstance(value, Mapping):
            return [dict(value)]
        return [set(value)] if isinstance(value, Set) else []
    if isinstance(recipe, str):
        return [recipe]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]


def _steps_within(code: CodeType) -> Iterator[dis.Instruction]:
    """Yield the instructions of a function, and of those that are defined inside it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _steps_within(constant)


def _is_users_module(name: str) -> bool:
    module = sys.modules.get(name)
    if module is None or name == "__main__":
        return False
    file = getattr(module, "__file__", None)
    return is_users(file) if file else getattr(module, "__spec__", None) is None


def _is_in_a_library(file: str) -> bool:
    return file.startswith("<frozen ") if file.startswith("<") else not is_users(file)


def _is_sunder(name: str) -> bool:
    return name.startswith("_") and name.endswith("_") and not name.startswith("__")
