"""Imports what only some files need, so that its absence stops no other file from opening."""

import sys
from importlib import import_module
from typing import Any

from graphs._base.errors import ReadError

ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"


def library(module: str, kind: str) -> Any:
    """Return the module that handles files of this kind, or say how to get it."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        if package in sys.stdlib_module_names:
            way_out = f"this Python was built without it. Use the {kind} program, or another Python"
        else:
            way_out = 'install it with `pip install ".[formats]"` in the folder of netsim'
        raise ReadError(f"{kind} files need the module {module}: {way_out}") from None
