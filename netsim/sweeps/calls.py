"""In a worker process: calls the user's function, and turns what it returns into cells."""

import asyncio
import dataclasses
import enum
import inspect
import math
import pickle
import sys
import time
import warnings
from collections.abc import Awaitable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsim._model.errors import SimulationWarning
from netsim._model.metrics import Metrics
from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.base.runs import Outcome
from netsim.sweeps.base.values import Row, as_cell
from netsim.sweeps.code.pickling import forget_classes
from netsim.sweeps.rows.columns import RULES, cost_columns
from netsim.sweeps.rows.outputs import output_columns
from netsim.sweeps.workers.child import failed

SCALARS = bool | int | float | str | enum.Enum | np.generic | None
_NOT_ANSWERS = {"seed", *RULES}


@dataclass(frozen=True, slots=True)
class UsersFunction:
    """The function and the grid's values, pickled. Each run gets a fresh copy of them, so that
    what one run changes cannot reach the next, and rows do not depend on their order."""

    function: bytes
    values: Mapping[str, Sequence[bytes]]
    takes_seed: bool
    python: tuple[int, int] = sys.version_info[:2]

    def prepare(self) -> None:
        if self.python != sys.version_info[:2]:  # The pickle holds bytecode.
            raise SweepError("the function needs Python {}.{}".format(*self.python))
        pickle.loads(self.function)

    def __call__(self, **arguments: Any) -> Outcome:
        """Takes `seed`, and `choices`: for each key of the grid, the place of its value."""
        forget_classes()
        function = pickle.loads(self.function)
        given = {
            key: pickle.loads(self.values[key][at]) for key, at in arguments["choices"].items()
        }
        if self.takes_seed:
            given["seed"] = arguments["seed"]
        started = time.perf_counter()
        try:
            result = function(**given)
            if inspect.isawaitable(result):
                result = asyncio.run(_awaited(result))
        except BaseException as failure:  # sys.exit() in the function is that run's failure.
            return dataclasses.replace(failed(failure), seconds=time.perf_counter() - started)
        seconds = time.perf_counter() - started
        if self.takes_seed and arguments["seed"] != 0 and _has_default_seed(result):
            warnings.warn(
                "the function was given a seed, but its run had the default, 0, so the rows' "
                "seeds are not those of the runs: pass seed=seed to it",
                SimulationWarning,
                stacklevel=1,
            )
        outcome = _of_columns(result) if isinstance(result, Mapping) else _of_result(result)
        return dataclasses.replace(outcome, seconds=seconds)


def _has_default_seed(result: object) -> bool:
    seed = getattr(result, "seed", None)
    return type(seed) is int and seed == 0


async def _awaited(result: Awaitable[Any]) -> Any:
    return await result


def _of_columns(columns: Mapping[Any, Any]) -> Outcome:
    outcome = Outcome()
    for name, value in columns.items():
        if isinstance(value, Metrics) and not outcome.measures:
            outcome.measures = cost_columns(value)
        else:
            is_gap = isinstance(value, float | np.floating) and math.isnan(value)
            outcome.answer[str(name)] = None if is_gap else as_cell(value)
    if not outcome.measures:
        outcome.measures = {n: outcome.answer.pop(n) for n in RULES if n in outcome.answer}
    return outcome


def _of_result(result: Any) -> Outcome:
    if not isinstance(getattr(result, "metrics", None), Metrics):
        return Outcome(
            error="the function must return a result that has `metrics`, or a dict of columns, "
            f"not {'None' if result is None else f'a {type(result).__name__}'}"
        )
    answer: Row = {}
    if isinstance(getattr(result, "outputs", None), Mapping):
        answer |= output_columns(result.outputs.values())
    for name in _attributes(result):
        with suppress(Exception):  # A property may not apply to this result.
            if (value := getattr(result, name)) is not None and isinstance(value, SCALARS):
                answer[name] = as_cell(value)
    measures = cost_columns(result.metrics)
    if isinstance(getattr(result, "labels", None), tuple | Mapping):
        measures["nodes"] = len(result.labels)
    return Outcome(answer, measures)


def _attributes(result: object) -> list[str]:
    """Return the public fields and properties of a record, such as `found` or `count`."""
    if not dataclasses.is_dataclass(result):
        return []
    names = [field.name for field in dataclasses.fields(result)]
    names += [name for name, member in vars(type(result)).items() if isinstance(member, property)]
    return [name for name in names if not name.startswith("_") and name not in _NOT_ANSWERS]
