"""Sends functions to worker processes, those that have no importable name included."""

import functools
import io
import marshal
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from types import CodeType
from typing import Any

import cloudpickle

from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.code.fingerprints import CACHED_FUNCTION


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CACHED_FUNCTION):  # A worker could not look it up by its name.
            whole = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
            if value.__module__ in whole or "<locals>" in value.__qualname__:
                return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, functools.cached_property):  # On Python 3.11 it holds a lock.
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if isinstance(
            value, CodeType
        ):  # cloudpickle would drop the file's name, which errors show.
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


@contextmanager
def sending_whole(modules: Iterable[str]) -> Iterator[None]:
    """Within the block, pickle the functions and classes of these modules by value."""
    already = cloudpickle.list_registry_pickle_by_value()
    added = [sys.modules[name] for name in modules if name not in already]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)


def pickled(value: object, what: str, variables: Mapping[str, object]) -> bytes:
    """Return the value's pickle, or raise an error that names the variable in the way."""
    try:
        return _dumps(value)
    except Exception as error:
        # Variables are in the order they were reached, so the last that fails is the innermost.
        culprit = next((name for name in reversed(list(variables)) if _fails(variables[name])), "")
        through = f", as it uses `{culprit}`" if variables.get(culprit, value) is not value else ""
        raise SweepError(
            f"{what} cannot be sent to a worker process{through}: {error}. "
            "Make such an object inside the function"
        ) from None


def _dumps(value: object) -> bytes:
    file = io.BytesIO()
    _Pickler(file).dump(value)
    return file.getvalue()


def _fails(value: object) -> bool:
    try:
        _dumps(value)
    except Exception:
        return True
    return False


def forget_classes() -> None:
    """Make the next unpickling build its classes anew: their bases may have been reloaded."""
    getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", {}).clear()
