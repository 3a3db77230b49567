"""Shared by the tests of sweeps."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

PROGRAMS = Path(__file__).with_name("programs.py")
SAMPLES = Path(__file__).with_name("samples")


def timeless(rows):
    return sorted(({**row, "seconds": None} for row in rows), key=lambda row: row["run"])


def misbehaving(folder, *hows):
    return {
        "command": f"run '{PROGRAMS}:misbehave'",
        "graph": "path:n=3",
        "grid": {"folder": str(folder), "how": list(hows)},
    }


def misbehaving_file(folder, *hows):
    spec = folder / "spec.toml"
    spec.write_text(
        f"command = 'run'\nprogram = '{PROGRAMS}:misbehave'\ngraph = 'path:n=3'\n"
        f"[grid]\nfolder = '{folder}'\nhow = {list(hows)}\n"
    )
    return spec


def marks(folder, how):
    """Return (worker, its parent) for each time that a run of `misbehave` began."""
    path = folder / how
    lines = path.read_text().splitlines() if path.exists() else []
    return [tuple(map(int, line.split())) for line in lines]


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*arguments, folder, env=(), **options):
    """Run `python -m ...` in `folder`, which also takes its temporary files."""
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        cwd=folder,
        env={**os.environ, "TMPDIR": str(folder), **dict(env)},
        start_new_session=True,
        # Tests run in the background would pass on an ignored SIGINT, unlike a terminal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        text=True,
        **options,
    )
    with process:
        try:
            yield process
        finally:
            process.kill()
