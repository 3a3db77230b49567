"""Run the sweeps behind docs/claims.md, draw its figures and print its tables."""

import argparse
import asyncio
import sys
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netsim
import netsim_cli
from claims import listing, lower_bounds, near_clique, testers
from claims.claim import Claim, Experiment
from netsim.sweeps import Bar, Table, plots, read_results
from netsim_cli.failures import explain
from netsim_cli.terminal import complain, say

SPECS = Path(__file__).with_name("specs")
CLAIMS = {
    claim.name: claim
    for module in (near_clique, testers, lower_bounds, listing)
    for claim in module.CLAIMS
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/claims/run", description=__doc__)
    add = parser.add_argument
    add("claims", nargs="*", metavar="CLAIM", help=f"default: all of {', '.join(CLAIMS)}")
    add("--quick", action="store_true", help="small graphs and few seeds: under a minute")
    add("--output", type=Path, metavar="FOLDER", help="default: build/claims, or its quick/")
    add("--jobs", type=int, metavar="N", help="runs at a time; default: one per core")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    arguments = parser.parse_args()
    for name in arguments.claims:
        if name not in CLAIMS:
            parser.error(f"no claim is named {name!r}. Choose from: {', '.join(CLAIMS)}")
    arguments.output = arguments.output or Path("build/claims", "quick" * arguments.quick)
    return arguments


def shrunk(path: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    spec = tomllib.loads(path.read_text(encoding="utf-8"))
    for key, value in changes.items():
        (spec if key == "seeds" else spec["grid"])[key] = value
    if "program" in spec:
        spec["program"] = str(SPECS / spec["program"])
    return spec


def measure(
    name: str, source: Mapping[str, Any] | Experiment, arguments: argparse.Namespace
) -> Table:
    path, output = SPECS / f"{name}.toml", arguments.output / f"{name}.csv"
    complain(f"Sweeping {name}")
    with Bar() as bar:
        options: dict[str, Any] = {"jobs": arguments.jobs, "scheduler": arguments.scheduler}
        options |= {"retry_failed": True, "progress": bar.update}
        if isinstance(source, Experiment):
            grid = {"n": source.quick if arguments.quick else source.sizes}
            rows = netsim.sweep(source.function, grid, output=output, **options)
        else:
            spec = shrunk(path, source) if arguments.quick else path
            rows = asyncio.run(netsim_cli.sweep(spec, output, **options))
    for row in rows:
        if row["error"]:
            sys.exit(f"{output}: run {row['run']} failed: {row['error']}")
    return read_results(output)


def reproduce(claim: Claim, arguments: argparse.Namespace) -> None:
    tables = [measure(name, changes, arguments) for name, changes in claim.specs.items()]
    picture = arguments.output / f"{claim.name}.png"
    with plots.figure(picture, claim.panels, dpi=130) as panels:
        findings = claim.assess(tables, panels)
    rows = [f"| {' | '.join(finding)} |" for finding in findings]
    say(f"{picture}", "", "| | Predicted | Measured |", "|---|---|---|", *rows, "")


def main() -> None:
    arguments = parse_arguments()
    try:
        plots.require_matplotlib()
        arguments.output.mkdir(parents=True, exist_ok=True)
        for name in arguments.claims or CLAIMS:
            reproduce(CLAIMS[name], arguments)
    except KeyboardInterrupt:
        complain("Interrupted. Run it again to resume.")
        sys.exit(130)
    except Exception as error:
        sys.exit(explain(error))


if __name__ == "__main__":
    main()
