"""What a reader of a figure should know about the rows behind it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from netsim.sweeps.base.values import Row
from netsim.sweeps.rows.columns import RULES, code_that_differs, own_column, settings_among

STOPPED_EARLY = "stopped at the first find"

_COSTS = ("rounds", "messages", "bits", "seconds")


def cut_short(used: Sequence[Row], measured: Sequence[str]) -> int:
    """Return how many runs ended at a find, if what is plotted is a cost that this lowers."""
    if not any(name.partition(".")[0] in _COSTS for name in measured):
        return 0
    return sum(1 for row in used if row.get("stopped_early") is True)


def cautions(
    columns: Sequence[str],
    rows: Sequence[Row],
    points: Sequence[Sequence[Row]],
    needed: str,
    stopped: int,
) -> list[str]:
    """`points` holds the rows behind each point, and `needed` says what a row must have."""
    used = [row for point in points for row in point]
    failed = sum(1 for row in rows if row.get("error"))
    missed = sum(1 for row in used if row.get("error"))
    counts = {
        "failed, and count as misses": missed,
        "failed, and are left out": failed - missed,
        f"have no {needed}, and are left out": len(rows) - len(used) - (failed - missed),
        "met faults, so their answers are unchecked": sum(1 for r in used if r.get("faulty")),
        f"were {STOPPED_EARLY}, so this is not the algorithm's whole cost: "
        "plot schedule_rounds, or sweep with --full-schedule": stopped,
        "repeat another row, and count twice": sum(map(_repeats, points)),
    }
    told = [f"{n:,} of {len(rows):,} runs {text}." for text, n in counts.items() if n]
    return [*told, *_mixtures(columns, points)]


def _repeats(point: Sequence[Row]) -> int:
    """The same run in two files makes an interval look narrower than it is."""
    runs = Counter((row["spec"], row["run"], row.get("code")) for row in point if _is_run(row))
    return runs.total() - len(runs)


def _is_run(row: Row) -> bool:
    return bool(row.get("spec")) and "run" in row


def _mixtures(columns: Sequence[str], points: Sequence[Sequence[Row]]) -> Iterator[str]:
    def mixed(name: str, *, unknown: tuple[None, ...] = ()) -> bool:
        return any(len({row.get(name) for row in point} - {*unknown}) > 1 for point in points)

    settings = settings_among(columns)
    # These two follow from the other settings and the seed.
    filled_in = ("command", "graph") if "command" in settings else ()
    names = [name for name in settings if name not in ("file", *filled_in) and mixed(name)]
    names += [name for name in RULES if name not in settings and mixed(name, unknown=(None,))]
    if not names and "file" in settings and any(map(_from_several_specs, points)):
        names = ["file"]
    if names:
        yield (
            f"Each point pools runs that differ in {', '.join(names)}: "
            "separate them with --by or --where."
        )
    column = own_column("code", settings)
    curves_rows = [row for point in points for row in point]
    files = {row.get("file") for row in curves_rows}
    # Files that are kept apart are there to be compared, maybe before and after a change.
    groups = points if len(files) > 1 else [curves_rows]
    if differing := sorted({name for rows in groups for name in code_that_differs(rows, column)}):
        yield f"These runs come from different versions of {', '.join(differing)}."


def _from_several_specs(point: Sequence[Row]) -> bool:
    return len({str(row.get("spec")).rpartition("-")[0] for row in point}) > 1
