"""Rewrites the counts and traces of the runs that are named, after a change that was meant.

    python -m tests.protocols.pinned.record [--traces FOLDER] NAME...

Give a new folder for the traces. Those of a past release are never rewritten.
"""

import argparse
import json
from pathlib import Path

import netsim
from tests.protocols.pinned.runs import SEED, SIZES, SMALL, counts

COUNTS = Path(__file__).with_name("counts.json")


def record(names, traces):
    table = json.loads(COUNTS.read_text()) if COUNTS.exists() else {}
    for name in names:
        table[name] = {
            size: counts(netsim.block_on(runs[name](seed=SEED)).metrics)
            for size, runs in SIZES.items()
        }
        if traces:
            netsim.block_on(SMALL[name](seed=SEED, trace=traces / f"{name}.jsonl.gz"))
    COUNTS.write_text(json.dumps(table, indent=1) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=list(SMALL), metavar="NAME")
    parser.add_argument("--traces", type=Path)
    record(**vars(parser.parse_args()))
