"""Measures netsim beside other simulators."""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench, Trial

ROUNDS = 20
Rows = Iterator[str]


def row(what: str, value: float, unit: str) -> str:
    return f"  {what:<44}{value:>8.2f} {unit}".rstrip()


def regular(degree: int, n: int) -> str:
    return f"regular:n={n},d={degree},seed=1"


def flood(bench: Bench, n: int) -> Rows:
    graph = regular(8, n)
    yield f"FloodMax, degree 8, n = {n:,}, {ROUNDS} rounds"
    barrier, ours, traced, plain, simpy, pydistsim = bench.alternate(
        Trial("barrier", "sleep", graph, ROUNDS),
        Trial("netsim", "flood_max", graph, ROUNDS),
        Trial("netsim", "traced_flood_max", graph, ROUNDS),
        *(Trial(name, "flood_max", graph, ROUNDS) for name in ("asyncio", "simpy", "pydistsim")),
        at_most=sys.maxsize if n <= 1000 else 3,
    )
    yield row("million messages per CPU second", 8 * n * ROUNDS / ours.seconds / 1e6, "")
    yield row("as fast as plain asyncio", plain.over(ours), "x")
    yield row("as fast as SimPy", simpy.over(ours), "x")
    yield row("as fast as PyDistSim", pydistsim.over(ours), "x")
    yield row("the time of the bare barrier", ours.over(barrier), "x")
    yield row("as slow with a full trace", traced.over(ours), "x")


def against_asyncio(bench: Bench, title: str, workload: str, degree: int) -> Rows:
    yield f"{title}, degree {degree}, n = 1,000, {ROUNDS} rounds"
    ours, plain = bench.alternate(
        *(Trial(name, workload, regular(degree, 1000), ROUNDS) for name in ("netsim", "asyncio")),
        at_most=sys.maxsize if degree <= 8 else 3,
    )
    yield row("million messages per CPU second", degree * ROUNDS / ours.seconds / 1e3, "")
    yield row("as fast as plain asyncio", plain.over(ours), "x")


VARIANTS = {
    "flood_max": "broadcast and next_round",
    "channel_flood_max": "on a named channel",
    "one_done_flood_max": "with one node finished",
    "recv_any_flood_max": "has_room, tuples and recv_any",
    "gather_flood_max": "two sub-protocols in gather",
    "stream_flood_max": "streams of four pieces",
    "lossy_flood_max": "with 1% loss",
    "prefix_flood_max": "under the prefix rule",
    "recv_flood_max": "send and recv per neighbour, on a channel",
}


def variants(bench: Bench) -> Rows:
    yield f"Ways to write FloodMax, degree 8, n = 2,000, {ROUNDS} rounds: values per CPU second"
    trials = (Trial("netsim", name, regular(8, 2000), ROUNDS) for name in VARIANTS)
    for what, samples in zip(VARIANTS.values(), bench.alternate(*trials), strict=True):
        yield row(what, 8 * 2000 * ROUNDS / samples.seconds / 1e6, "million")


def textbook(bench: Bench) -> Rows:
    yield "Textbook algorithms, degree 8"
    mst, paths, mis = bench.alternate(
        Trial("netsim", "mst", regular(8, 5000)),
        Trial("netsim", "shortest_paths", regular(8, 5000)),
        Trial("netsim", "mis", regular(8, 100_000)),
        at_most=3,
    )
    yield row("mst, n = 5,000", mst.seconds, "s")
    yield row("shortest_paths, n = 5,000", paths.seconds, "s")
    yield row("mis, n = 100,000", mis.seconds, "s")
    yield row("its memory beyond the input graph", mis.peak_bytes / 1e9, "GB")


def waiting(bench: Bench) -> Rows:
    yield "Nodes that wait"
    short, long, asleep = bench.alternate(
        Trial("netsim", "token", "path:n=10000"),
        Trial("netsim", "token", "path:n=100000"),
        Trial("netsim", "sleep", regular(8, 1000), 10**9),
    )
    yield row("one token along a path of 100,000 nodes", long.seconds, "s")
    yield row("its time per hop, against a path of 10,000", long.over(short) / 10, "x")
    yield row("1,000 nodes sleep 10^9 rounds", asleep.seconds, "s")


def million(bench: Bench) -> Rows:
    yield "FloodMax, degree 8, n = 1,000,000, 10 rounds"
    small, large = bench.alternate(
        *(Trial("netsim", "flood_max", regular(8, n), 10) for n in (10**4, 10**6)), at_most=3
    )
    yield row("time", large.seconds, "s")
    yield row("time per message, against n = 10,000", large.over(small) / 100, "x")
    yield row("memory beyond the input graph", large.peak_bytes / 1e9, "GB")


def papers(bench: Bench, folder: Path) -> Rows:
    files = [folder / "facebook_combined.txt", folder / "email-Eu-core.txt"]
    if not all(file.is_file() for file in files):
        yield f"Skipped the papers' algorithms: put SNAP's {files[0].name} and {files[1].name}"
        yield "in one folder, and name it with --graphs."
        return
    yield "The papers' algorithms"
    near, ours, central = bench.alternate(
        Trial("netsim", "near_clique", str(files[0]), 1),
        Trial("netsim", "count_k4", str(files[1])),
        Trial("networkx", "count_k4", str(files[1])),
        at_most=3,
    )
    yield row("near-clique on facebook_combined", near.seconds, "s")
    yield row("K4s of email-Eu-core, as fast as networkx", central.over(ours), "x")


def start_up(bench: Bench) -> Rows:
    yield "Start-up"
    seconds = bench.command_seconds([sys.executable, "-m", "netsim_cli", "--help"])
    yield row("netsim --help", seconds, "s")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmarks/run", description=__doc__)
    parts: dict[str, Callable[[Bench], Rows]] = {
        "flood": partial(flood, n=1000),
        "flood-large": partial(flood, n=10_000),
        "dense": partial(against_asyncio, title="FloodMax", workload="flood_max", degree=200),
        "tuples": partial(
            against_asyncio, title="A tuple per neighbour", workload="tuples", degree=8
        ),
        "variants": variants,
        "textbook": textbook,
        "waiting": waiting,
        "million": million,
        "papers": lambda bench: papers(bench, options.graphs),
        "start-up": start_up,
    }
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; default: all")
    parser.add_argument("--repeats", type=int, default=7, help="slow parts stop at 3")
    parser.add_argument("--graphs", type=Path, default=Path(), help="the folder of SNAP's files")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part {min(unknown)!r}: choose from {', '.join(parts)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), options.repeats)
        for name in options.parts or parts:
            for line in parts[name](bench):
                print(line, flush=True)


if __name__ == "__main__":
    main()
