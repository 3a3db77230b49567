"""Output files that are written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """Open a draft that takes the place of `path` if the block succeeds, and else is removed.

    Links and permissions are kept. A pipe or device is written directly.
    """
    direct = path.exists() and not path.is_file()
    target = path if direct else Path(os.path.realpath(path))
    draft = target if direct else target.with_name(f".netsim-{secrets.token_hex(6)}.part")
    with blaming(path):
        if target.is_file():
            target.open("a").close()  # Replacing it would get round its being read-only.
        file = draft.open("w" if direct else "x", encoding="utf-8", newline="")
    try:
        yield file
        with blaming(path):
            file.flush()
            if not direct:
                os.fsync(file.fileno())
                file.close()
                with suppress(FileNotFoundError):
                    shutil.copymode(target, draft)
                draft.replace(target)
    finally:
        with suppress(OSError):
            file.close()
        if not direct:
            draft.unlink(missing_ok=True)


def about(path: str | os.PathLike[str], error: OSError) -> OSError:
    """Return the error with the name that the user gave, in place of a draft's or none."""
    return OSError(error.errno, error.strerror, os.fspath(path))


@contextmanager
def blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise about(path, error) from None
