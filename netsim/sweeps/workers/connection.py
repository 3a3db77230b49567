"""The link to a Dask scheduler. What can go wrong with it becomes one message, here."""

import asyncio
import json
import logging
import os
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from netsim.sweeps.base.errors import SweepError, missing_extra
from netsim.sweeps.workers import on_dask

CONNECT_SECONDS = 10
ANSWER_SECONDS = 120
"""A scheduler that takes longer to list its workers counts as lost."""

# Dask imports a task's function as it decodes the message, and a worker that cannot do so shuts
# down. So the first thing that a machine gets is this text, for `eval`, which fails as a task does.
PROBE = f"__import__('importlib').import_module('{on_dask.__name__}').PROTOCOL"

_FAREWELL_SECONDS = 5
_MOST_PLACEHOLDERS = 200
_CERTIFICATES = (
    "Name the certificates in DASK_DISTRIBUTED__COMM__TLS__CA_FILE, ..__CLIENT__CERT and "
    "..__CLIENT__KEY, or pass a Client that has them"
)
_LOST = "the scheduler went away. Finished rows are kept: run the sweep again to resume"
_NOISY = ("client", "batched", "core", "comm", "comm.core", "comm.tcp", "utils", "utils_comm")


class Connection:
    """A client of the sweep's own: closing it drops the sweep's tasks, and no one else's."""

    def __init__(self, scheduler: object) -> None:
        try:
            import distributed
        except ImportError:
            raise missing_extra("a scheduler", "Dask", "dask") from None
        self._dask: Any = distributed
        self.address, security = _address(scheduler)
        self._placeholders: list[Any] = []
        self._lost = False
        with ExitStack() as stack:
            stack.enter_context(_quiet_dask())
            # Made in two steps, so that one that fails to start can be closed. Left to the
            # collector, it holds up Python's exit for 20 seconds and prints a traceback.
            self._client = self._dask.Client.__new__(self._dask.Client)
            stack.callback(self._disconnect)
            self._connect(security)
            self._check_scheduler()
            self.close = stack.pop_all().close

    def _connect(self, security: object) -> None:
        try:
            self._client.__init__(
                self.address, timeout=CONNECT_SECONDS, set_as_default=False, security=security
            )
        except Exception as error:
            told = f"{error} {error.__cause__ or ''}".lower()
            if self.address.startswith("tls") and "timed out" not in told:
                missing = "ssl_context" in told
                cause = "needs certificates" if missing else f"refused the certificates ({error})"
                if isinstance(error, FileNotFoundError):
                    cause = "needs a certificate file that is not there"
                raise SweepError(
                    f"the scheduler at {self.address} {cause}. {_CERTIFICATES}"
                ) from None
            raise SweepError(
                f"no Dask scheduler answers at {self.address}: {error}. "
                "If one runs there with TLS, check its tls:// address and your certificates"
            ) from None

    def _check_scheduler(self) -> None:
        """The scheduler decodes every task too."""
        try:
            fault = fault_in(self._client.run_on_scheduler(eval, PROBE))
        except Exception as error:
            self.workers()  # Raises if the scheduler has gone instead.
            fault = fault_in(error)
        if fault is not None:
            raise SweepError(f"the scheduler at {self.address} {fault}: install this netsim there")

    def workers(self) -> dict[str, int]:
        """Return the address of each worker, and its number of threads."""
        with self._watching_for_loss():
            return dict(self._client.nthreads(callback_timeout=ANSWER_SECONDS))

    def call(self, worker: str, function: Callable[..., Any], *arguments: object) -> Future[Any]:
        """Start a task on that worker alone. Its result is None if Dask gave it up.

        Cancelling the future drops the task.
        """
        with self._watching_for_loss(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            task = self._client.submit(function, *arguments, key=_key(function), workers=[worker])
        # `task.result()` would wait for ever if the worker died between finishing and being asked.
        return asyncio.run_coroutine_threadsafe(self._fetch(task), self._client.loop.asyncio_loop)

    async def _fetch(self, task: Any) -> Any:
        try:
            return await task
        except (self._dask.KilledWorker, CancelledError, self._dask.comm.CommClosedError):
            return None
        finally:
            task.release()

    def show_demand(self, waiting: int) -> None:
        """Keep a task that can never start for each waiting run, up to a point.

        An adaptive cluster asks for workers by the tasks it holds, and runs wait in the driver.
        """
        wanted = min(waiting, _MOST_PLACEHOLDERS)
        with self._watching_for_loss():
            while len(self._placeholders) > wanted:
                self._placeholders.pop().release()
            while len(self._placeholders) < wanted:
                key, never = _key(on_dask.run), {"netsim-waiting": 1}
                self._placeholders.append(self._client.submit(int, key=key, resources=never))

    def release(self, workers: Sequence[str], tokens: Sequence[str]) -> None:
        """Have workers close their pools, if they can still be told."""

        async def tell() -> None:
            await self._client.run(on_dask.release, tokens, workers=workers, on_error="ignore")

        if workers and not self._lost:
            with suppress(Exception):
                self._client.sync(tell, callback_timeout=_FAREWELL_SECONDS)

    def _disconnect(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=_FAREWELL_SECONDS)

    @contextmanager
    def _watching_for_loss(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            self._lost = True
            raise ConnectionError(_LOST) from None


def fault_in(answer: object) -> str | None:
    """Say what is wrong with a machine, given the value of PROBE there or its error."""
    if isinstance(answer, Exception):
        return f"cannot import this netsim ({type(answer).__name__}: {answer})"
    return None if answer == on_dask.PROTOCOL else "has a netsim that does not fit this one"


def _key(function: Callable[..., Any]) -> str:
    return f"netsim_{function.__name__}-{uuid.uuid4().hex}"


def _address(scheduler: Any) -> tuple[str, object]:
    """Return the address and the certificates for an address, file, Client or cluster."""
    if isinstance(scheduler, str | os.PathLike):
        text = os.fspath(scheduler).strip()
        is_file = isinstance(scheduler, os.PathLike) or text.endswith(".json")
        if "://" not in text and (is_file or "/" in text or os.path.isfile(text)):
            return _read_scheduler_file(Path(text)), None
        return text, None
    if hasattr(scheduler, "submit"):
        if scheduler.scheduler is None:
            raise SweepError("the Client that was given as scheduler is closed")
        return scheduler.scheduler.address, scheduler.security
    return scheduler.scheduler_address, getattr(scheduler, "security", None)


def _read_scheduler_file(path: Path) -> str:
    """Wait a little for it: a job script starts its scheduler just before the sweep."""
    deadline = time.monotonic() + CONNECT_SECONDS
    while True:
        try:
            return str(json.loads(path.read_bytes())["address"])
        except (OSError, ValueError, LookupError, TypeError) as error:
            if time.monotonic() > deadline:
                cause = error.strerror if isinstance(error, OSError) else "it holds no address"
                raise SweepError(f"cannot use the scheduler file {path}: {cause}") from None
        time.sleep(0.1)


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Keep back the tracebacks that a client logs about what the sweep reports by itself."""
    loggers = [logging.getLogger(f"distributed.{name}") for name in _NOISY]
    loggers.append(logging.getLogger("tornado.application"))

    def keep_back(record: logging.LogRecord) -> bool:
        return False

    for logger in loggers:
        logger.addFilter(keep_back)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(keep_back)
