"""Notices a run that drew from the generators that all nodes share, which its seed does not fix."""

import pickle
import random
import sys
import warnings
from typing import Any

import numpy as np

from netsim._model.errors import SimulationWarning


class GlobalRandom:
    """The state of `random` and `numpy.random` before a run."""

    def __init__(self) -> None:
        self._python = random.getstate()
        self._numpy = _numpy_state()

    def warn_if_changed(self) -> None:
        changed = ["random"] if random.getstate() != self._python else []
        before, after = self._numpy, _numpy_state()
        if before is None and after is not None:  # It was loaded meanwhile. Is it still as new?
            state: Any = np.random.get_state(legacy=False)["state"]
            if state.get("pos") != np.random.MT19937().state["state"]["pos"]:
                changed.append("numpy.random")
        elif before != after:
            changed.append("numpy.random")
        if changed:
            warnings.warn(
                f"the global state of {' and '.join(changed)} changed during the run. If a node "
                "drew from it, the seed does not fix the result: use node.rng instead.",
                SimulationWarning,
                stacklevel=3,
            )


def _numpy_state() -> bytes | None:
    """Return None if `numpy.random` is not loaded, since loading it takes longer than many runs."""
    if "numpy.random" not in sys.modules:
        return None
    return pickle.dumps(np.random.get_state(legacy=False))
