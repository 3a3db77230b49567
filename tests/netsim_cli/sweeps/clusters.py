"""A real Dask cluster on loopback: each of its members is a process with a folder of its own."""

import json
import subprocess
from contextlib import ExitStack, contextmanager

from tests.netsim_cli.sweeps.support import eventually, started

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
NO_NETSIM = {"sitecustomize.py": "import sys\nsys.modules['netsim'] = None\n"}


class Cluster:
    def __init__(self, root, stack, scheduler_files, scheduler_env):
        from distributed import Client

        self.root, self._stack, self.card, self.workers = root, stack, root / "card.json", []
        options = ("--port", 0, "--scheduler-file", self.card)
        self.scheduler = self._start(
            "scheduler", "scheduler", options, scheduler_files, scheduler_env
        )
        eventually(lambda: self.card.exists() and self.card.read_text().endswith("}"))
        self.address = json.loads(self.card.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def add_worker(self, name, *options, files=(), threads=1):
        """Start a worker that has these files first on its import path. See also `address_of`."""
        options = (self.address, "--name", name, "--nthreads", threads, "--no-nanny", *options)
        self.workers.append(self._start(name, "worker", options, files, {}))
        return self.workers[-1]

    def address_of(self, name):
        """Wait for a worker to join, and return its address."""

        def joined():
            names = self.client.run_on_scheduler(
                lambda dask_scheduler: dict(dask_scheduler.aliases)
            )
            return names.get(name)

        return eventually(joined, 120)

    def _start(self, name, kind, options, files, env):
        folder = self.root / name
        (folder / "path").mkdir(parents=True)
        for file, text in dict(files).items():
            (folder / "path" / file).write_text(text)
        command = (f"distributed.cli.dask_{kind}", *LOOPBACK, *options)
        env = {"PYTHONPATH": str(folder / "path"), **dict(env)}
        return self._stack.enter_context(started(*command, folder=folder, env=env, **QUIET))


@contextmanager
def start_cluster(root, *workers, scheduler_files=(), scheduler_env=()):
    with ExitStack() as stack:
        cluster = Cluster(root, stack, scheduler_files, scheduler_env)
        for name in workers:
            cluster.add_worker(name)
        for name in workers:
            cluster.address_of(name)
        yield cluster
