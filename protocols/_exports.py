"""Makes tracebacks, pickles and traces name an export by its public module."""

import sys
from types import FunctionType


def publish(module: str) -> None:
    """Claim the classes and functions in the `__all__` of the module with this name."""
    names = vars(sys.modules[module])
    for export in map(names.get, names["__all__"]):
        if isinstance(export, type | FunctionType):
            export.__module__ = module
