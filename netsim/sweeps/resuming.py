"""Decides which rows of a results file still stand, so that only the other runs take place."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from netsim._model.version import VERSION
from netsim.sweeps.base.errors import SweepError
from netsim.sweeps.base.values import Cell, Row, counted
from netsim.sweeps.code.digests import read_code_cell
from netsim.sweeps.experiment import Experiment, SweepOptions
from netsim.sweeps.rows.columns import own_column
from netsim.sweeps.rows.results import series_of

UNNAMED_FILES = "*"
"""In a `code` cell: files that have changed, of which a row of version 1 gives no names."""

_NAMES_SHOWN = 6


def rows_that_stand(
    stored: Sequence[Row],
    experiment: Experiment,
    options: SweepOptions,
    notify: Callable[[str], None],
) -> list[Row]:
    """Return the rows to keep, in the grid or outside it. Raise if the user must choose."""
    if not stored:
        return []
    runs = {run.stamp: run for run in experiment.runs}
    rows = experiment.migrate(stored)
    if {series_of(str(row["spec"])) for row in rows}.isdisjoint(map(series_of, runs)):
        raise SweepError(
            f"{options.output} holds the results of a different spec: it has another command, "
            "other graphs or other grid keys. It is left as it is: choose another output"
        )
    # A CSV file forgets whether a setting was 7 or "7", and a grid that grows may gain a column.
    rows = [
        _with_settings(row, runs[s].settings) if (s := str(row["spec"])) in runs else row
        for row in rows
    ]
    retried = options.retry_failed and any(row["spec"] in runs and row.get("error") for row in rows)
    if retried:
        rows = [row for row in rows if not (row["spec"] in runs and row.get("error"))]
    outside = sum(1 for row in rows if row["spec"] not in runs)
    more_to_run = not {row["spec"] for row in rows}.issuperset(runs)
    rows = _settle_changes(rows, experiment, options, notify, retried, more_to_run)
    if outside:
        notify(f"note: {options.output} also keeps {counted(outside, 'row')} outside this grid.")
    _warn_of_versions(rows, options, notify)
    return rows


def _with_settings(row: Row, settings: Row) -> Row:
    return {"spec": row["spec"], "run": row["run"], **settings} | row | settings


def _settle_changes(
    rows: list[Row],
    experiment: Experiment,
    options: SweepOptions,
    notify: Callable[[str], None],
    retried: bool,
    more_to_run: bool,
) -> list[Row]:
    stamps = {run.stamp for run in experiment.runs}
    column = own_column("code", experiment.runs[0].settings)
    today = cache(experiment.sources.digest_of)

    @cache
    def changed_in(cell: Cell, in_grid: bool) -> list[str]:
        # Outside the grid, a file that the spec no longer names is no change.
        entries = read_code_cell(cell).items()
        return [name for name, was in entries if today(name) != was and (in_grid or today(name))]

    def changes(row: Row) -> list[str]:
        in_grid = row["spec"] in stamps
        return changed_in(row.get(column), in_grid) if in_grid or more_to_run else []

    if options.changed == "rerun":
        rows = [row for row in rows if not (row["spec"] in stamps and changes(row))]
    older = [row for row in rows if changes(row)]
    if older:
        what = f"{listed({name for row in older for name in changes(row)})} changed"
        held = f"{options.output} holds {counted(len(older), 'row')} from older code"
        if options.changed is None and not retried:
            raise SweepError(
                f"{held}: {what} since. It is left as it is. Pass --changed rerun to repeat those "
                'runs, or --changed keep to keep their rows (in Python, changed="rerun" or "keep")'
            )
        notify(f"warning: {held}, from before {what}. The column `{column}` tells them apart.")
    return rows


def listed(names: Iterable[str]) -> str:
    names = sorted("a program or graph file" if n == UNNAMED_FILES else n for n in names)
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more


def _warn_of_versions(
    rows: list[Row], options: SweepOptions, notify: Callable[[str], None]
) -> None:
    others = [str(row["version"]) for row in rows if row.get("version") not in (None, VERSION)]
    if others:
        notify(
            f"warning: {options.output} holds {counted(len(others), 'row')} from netsim "
            f"{listed(set(others))}, and this is {VERSION}."
        )
