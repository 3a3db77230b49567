"""Makes tracebacks and pickles name an export by its public module.

Private modules can then move without breaking a pickle, and an error reads
`netsim.DeadlockError`, which is what an `except` clause must say.
"""

import sys
from types import FunctionType


def publish(module: str) -> None:
    """Claim the classes and functions in the `__all__` of the module with this name."""
    names = vars(sys.modules[module])
    for name in names["__all__"]:
        export = names.get(name)  # One that is loaded on first use is not there yet.
        if isinstance(export, type | FunctionType):
            export.__module__ = module
