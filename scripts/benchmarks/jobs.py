"""What does a sweep gain from a second job, and what does it cost beyond its runs?

    python scripts/benchmarks/jobs.py [--seeds N] [--jobs N]
    python scripts/benchmarks/jobs.py --overhead

It times whole sweeps by the wall clock, so run it on an idle machine.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SPEC = """
command = "near-clique"
graph = "planted:n={n},seed={seed}"
seeds = SEEDS
[grid]
n = [100, 200, 300]
"""
TINY_RUNS = 2000
TINY_SPEC = f"command = 'run mis'\ngraph = 'path:n=3'\nseeds = {TINY_RUNS}"
TINY_FUNCTION = f"""
import sys, networkx as nx, netsim
from protocols import textbook

def experiment(seed):
    return netsim.run(nx.path_graph(3), textbook.mis, seed=seed)

netsim.sweep(experiment, seeds={TINY_RUNS}, jobs=1, output=sys.argv[1], progress=False)
"""


def timed(*arguments: object) -> float:
    """Return the seconds that a Python process takes, from its start."""
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def timed_sweep(spec: Path, output: Path, jobs: int) -> float:
    return timed("-m", "netsim_cli", "sweep", spec, "--output", output, "--jobs", jobs)


def compare_jobs(folder: Path, seeds: int, jobs: int) -> None:
    spec = folder / "spec.toml"
    spec.write_text(SPEC.replace("SEEDS", str(seeds)))
    one, many = (timed_sweep(spec, folder / f"{count}.csv", count) for count in (1, jobs))
    print(f"{3 * seeds} runs: {one:.1f} s with 1 job, {many:.1f} s with {jobs}")
    print(f"speed-up: {one / many:.2f}")


def measure_overhead(folder: Path) -> None:
    """With one job, whatever is not in a row's `seconds` is the sweep's own cost."""
    spec, of_spec, of_function = (folder / name for name in ("s.toml", "s.csv", "f.csv"))
    spec.write_text(TINY_SPEC)
    for name, output, whole in [
        ("a spec", of_spec, timed_sweep(spec, of_spec, 1)),
        ("a function", of_function, timed("-c", TINY_FUNCTION, of_function)),
    ]:
        with output.open(newline="") as file:
            in_runs = sum(float(row["seconds"]) for row in csv.DictReader(file))
        print(
            f"{TINY_RUNS:,} tiny runs of {name}: {whole:.1f} s, {in_runs:.1f} s of it in the runs; "
            f"{1000 * (whole - in_runs) / TINY_RUNS:.2f} ms each beyond them"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seeds", type=int, default=30, help="three runs each (default: 30)")
    parser.add_argument("--jobs", type=int, default=2, help="to compare with one (default: 2)")
    parser.add_argument("--overhead", action="store_true", help="only the cost of tiny runs")
    arguments = parser.parse_args()
    if arguments.jobs < 2:
        parser.error("--jobs must be 2 or more")
    with tempfile.TemporaryDirectory() as folder:
        measure_overhead(Path(folder))
        if not arguments.overhead:
            compare_jobs(Path(folder), arguments.seeds, arguments.jobs)


if __name__ == "__main__":
    main()
