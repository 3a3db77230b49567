"""The classes whose instances a reader may rebuild. They come from the caller, never the file."""

import dataclasses
import enum
import sys
import sysconfig
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from types import FunctionType, MethodType, ModuleType
from typing import Any

from netsim.trace._format.placeholders import Record


def qualified_name(thing: Any) -> str:
    """Return "module:name" for a class or function."""
    named = thing if hasattr(thing, "__qualname__") else type(thing)
    return f"{named.__module__}:{named.__qualname__}"


class Classes:
    """NamedTuple, dataclass and enum classes, found by name."""

    def __init__(self, sources: Iterable[object] = ()) -> None:
        """Take the classes among `sources`, and those that its modules and functions can name."""
        self._names: dict[type, str] = {}
        self._namesakes: dict[str, list[Any]] = {}
        for found in _reachable(list(sources)):
            if _kind_of(found) is not None:
                self.add(found)

    def add(self, cls: type) -> str:
        """Allow a class, and return its name."""
        name = self._names.get(cls)
        if name is None:
            name = self._names[cls] = qualified_name(cls)
            self._namesakes.setdefault(cls.__qualname__, []).append(cls)
        return name

    def build(self, record: Record) -> Any:
        """Return the instance that `record` describes, or the record if no one class fits."""
        module, _, name = record.type_name.rpartition(":")
        fitting = [cls for cls in self._namesakes.get(name, ()) if _fits(cls, record)]
        fitting = [cls for cls in fitting if not any(_replaces(other, cls) for other in fitting)]
        # A class that has moved, or was in `__main__`, is still found if it has no rival.
        best = [cls for cls in fitting if cls.__module__ == module][:1] or fitting
        if len(best) != 1:
            return record
        cls, fields = best[0], record.fields
        if record.type_kind == "enum":
            return cls(fields["value"]) if issubclass(cls, enum.Flag) else cls[fields["name"]]
        if record.type_kind == "namedtuple":
            return tuple.__new__(cls, [fields[field] for field in cls._fields])
        instance = object.__new__(cls)
        for field, value in {**_defaults(cls), **fields}.items():
            object.__setattr__(instance, field, value)
        return instance


def _kind_of(cls: type) -> str | None:
    if issubclass(cls, enum.Enum):
        return "enum"
    if issubclass(cls, tuple) and hasattr(cls, "_fields"):
        return "namedtuple"
    return "dataclass" if dataclasses.is_dataclass(cls) else None


def _replaces(new: type, old: type) -> bool:
    """Say whether `dataclass(slots=True)` made `new` to take the place of `old`.

    The discarded class lives on in the closures of the methods. It has the same name and shares
    the table of fields, so it would pass for a rival.
    """
    fields = vars(old).get("__dataclass_fields__")
    shared = fields is not None and fields is vars(new).get("__dataclass_fields__")
    return shared and "__slots__" in vars(new) and "__slots__" not in vars(old)


def _defaults(cls: Any) -> dict[str, Any]:
    """Return a dataclass's plain defaults. They fill the fields that it gained after a trace."""
    fields = dataclasses.fields(cls)
    return {one.name: one.default for one in fields if one.default is not dataclasses.MISSING}


def _fits(cls: Any, record: Record) -> bool:
    if _kind_of(cls) != record.type_kind:
        return False
    if record.type_kind == "namedtuple":
        return record.fields.keys() == set(cls._fields)
    if record.type_kind == "dataclass":
        names = {field.name for field in dataclasses.fields(cls)}
        return record.fields.keys() | _defaults(cls).keys() == names
    if issubclass(cls, enum.Flag):
        return type(record.fields.get("value")) is int
    return record.fields.get("name") in cls.__members__


def _reachable(sources: list[Any]) -> Iterator[type]:
    """Yield the classes that `sources` lead to, without looking inside other people's libraries."""
    own = {"protocols", *(_module_of(source).partition(".")[0] for source in sources)}
    pending = deque(sources)
    seen: dict[int, Any] = {}
    while pending:
        thing = pending.popleft()
        if id(thing) in seen:
            continue
        seen[id(thing)] = thing
        if isinstance(thing, type):
            yield thing
        name = _module_of(thing)
        if name.partition(".")[0] not in own and _is_library(name):
            continue
        parts = _parts(thing, sys.modules.get(name))
        # A module that was run from a path need not be in sys.modules.
        if isinstance(thing, FunctionType) and id(thing.__globals__) not in seen:
            seen[id(thing.__globals__)] = thing.__globals__
            parts += thing.__globals__.values()
        pending += [part for part in parts if isinstance(part, _LEADS)]


def _is_library(module: str) -> bool:
    package = module.partition(".")[0]
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return package == "netsim" or package in sys.stdlib_module_names or file.startswith(_folders())


@cache
def _folders() -> tuple[str, ...]:
    return tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


_LEADS = (type, ModuleType, FunctionType, MethodType, partial)


def _module_of(thing: Any) -> str:
    if isinstance(thing, partial):
        return _module_of(thing.func)
    name = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")
    return name if isinstance(name, str) else ""


def _parts(thing: Any, module: ModuleType | None) -> list[Any]:
    if isinstance(thing, partial):
        return [thing.func, *map(type, thing.keywords.values())]
    if isinstance(thing, MethodType):
        return [thing.__func__, type(thing.__self__)]
    if isinstance(thing, FunctionType):
        parts = [getattr(thing, "__wrapped__", None)]
        for cell in thing.__closure__ or ():
            with suppress(ValueError):  # The variable is not bound yet.
                parts.append(cell.cell_contents)
        return parts
    if isinstance(thing, type | ModuleType):
        return [*vars(thing).values(), module]
    return [type(thing)]
