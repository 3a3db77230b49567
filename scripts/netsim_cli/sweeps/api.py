"""`sweep`: from a spec to its rows."""

import asyncio
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

import graphs
from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.base.values import Row
from netsim.sweeps.rows.results import open_results
from netsim.sweeps.workers.executors import dask_pool, local_pool, usable_cores
from netsim.sweeps.workers.pool import Lost
from netsim_cli.sweeps import spec as specs
from netsim_cli.sweeps.jobs import MEASURES, Outcome
from netsim_cli.sweeps.plan import make_plan
from netsim_cli.sweeps.preflight import preflight

Source = str | os.PathLike[str] | Mapping[str, Any]


async def sweep(
    spec: Source,
    output: str | os.PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    retry_failed: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> list[dict[str, Any]]:
    """Run a command over a grid of graphs, options and seeds, and return one row per run.

    `spec` is a TOML file, or a mapping with the same keys. `output` (.csv or .jsonl) gets each
    row as its run finishes, and the runs that it already holds are not repeated. A run that
    fails or takes more than `timeout` seconds gets a row with an `error`; `retry_failed` runs
    those again.

    Runs take place in `jobs` processes (by default one per core), or on the workers of the Dask
    `scheduler` at that address, so the caller's loop stays free. `progress(finished, total)` is
    called on that loop at the start and after each run. Cancelling stops every worker and keeps
    the finished rows.

    Raises netsim.OptionError, before anything runs, if the spec or the output cannot be used.
    """
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise SweepError(f"jobs must be a whole number, 1 or more, not {jobs!r}")
    if scheduler is not None and not scheduler.strip():
        raise SweepError("scheduler must be an address, such as tcp://HOST:8786")
    if jobs is not None and scheduler is not None:
        raise SweepError("give jobs or a scheduler, not both: a cluster has its own workers")
    loop, stop = asyncio.get_running_loop(), threading.Event()

    async def report(finished: int, total: int) -> None:
        if progress is not None:
            progress(finished, total)

    def tell(finished: int, total: int) -> None:
        if progress is not None and not stop.is_set():
            asyncio.run_coroutine_threadsafe(report(finished, total), loop).result()

    limit = specs.checked_timeout(timeout)
    work = partial(run_sweep, spec, Path(output), jobs, scheduler, limit, retry_failed, tell, stop)
    thread = ThreadPoolExecutor(1, "netsim-sweep")
    conducting = loop.run_in_executor(thread, work)
    thread.shutdown(wait=False)
    try:
        return await asyncio.shield(conducting)
    except asyncio.CancelledError:
        stop.set()
        with suppress(Exception):
            await conducting
        raise


def run_sweep(
    source: Source,
    output: Path,
    jobs: int | None,
    scheduler: str | None,
    timeout: float | None,
    retry_failed: bool,
    tell: Callable[[int, int], None],
    stop: threading.Event,
) -> list[Row]:
    with _blaming(source):
        if isinstance(source, Mapping):
            spec, home = specs.parse(source), Path()
        else:
            spec, home = specs.parse(specs.read_toml(Path(source))), Path(source).parent
        plan = make_plan(spec, home)
    timeout = timeout or spec.timeout
    with open_results(output, plan.stamp) as results:
        table = results.table
        if retry_failed:
            results.forget_failures()
        finished = {row["run"] for row in table.rows}
        left = {number: run for number, run in enumerate(plan.runs) if number not in finished}
        tell(len(table.rows), len(plan.runs))
        if left:
            with (
                local_pool(plan.files, jobs or usable_cores(), stop)
                if scheduler is None
                else dask_pool(plan.files, scheduler, stop)
            ) as pool:
                if not finished:
                    with _blaming(source):
                        preflight(pool, [run.job for run in plan.runs], timeout)
                work = ((number, run.job) for number, run in left.items())
                for number, outcome in pool.answers(work, timeout):
                    results.add(number, _row(left[number].cells, outcome))
                    tell(len(table.rows), len(plan.runs))
        results.repair()
    rows = [{name: row.get(name) for name in table.columns} for row in table.rows]
    return sorted(rows, key=itemgetter("run"))


def _row(parameters: Row, outcome: Outcome | Lost) -> Row:
    if isinstance(outcome, Lost):
        outcome = Outcome({}, dict.fromkeys(MEASURES), outcome.seconds, None, outcome.reason)
    closing: Row = {"seconds": outcome.seconds, "version": outcome.version, "error": outcome.error}
    taken = {"spec", "run", *parameters, *outcome.measures, *closing}
    answer = {f"result.{k}" if k in taken else k: cell for k, cell in outcome.answer.items()}
    size = {name: outcome.measures[name] for name in MEASURES[:2]}
    return parameters | size | answer | outcome.measures | closing


@contextmanager
def _blaming(source: Source) -> Iterator[None]:
    """Put the spec's name before what is wrong with it."""
    try:
        yield
    except (SweepError, graphs.GraphError) as error:
        name = "spec" if isinstance(source, Mapping) else os.fspath(source)
        raise SweepError(f"{name}: {error}") from None
