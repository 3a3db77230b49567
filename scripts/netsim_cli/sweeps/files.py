"""The files that a sweep reads, gathered once so that every run sees the same bytes."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path

from netsim.sweeps.base.errors import SweepError

_INSTALLED = {"netsim", "protocols", "graphs", "netsim_cli", *sys.stdlib_module_names}


class Bundle:
    """Each file that the spec names gets a numbered folder, and keeps its own name in it."""

    def __init__(self, home: Path) -> None:
        self._home = home
        self.files: dict[str, bytes] = {}
        self.places: dict[str, str] = {}
        """A file as the spec names it, to its name in `files`."""

    def find(self, name: str) -> Path | None:
        """Look beside the spec, then in the working directory."""
        try:
            paths = (self._home / Path(name).expanduser(), Path(name))
            return next((path for path in paths if path.is_file()), None)
        except (OSError, RuntimeError):  # A generator spec can be too long for a file's name.
            return None

    def add(self, name: str, *, with_imports: bool = False) -> str:
        """Take a file in, and return its name in `files`."""
        if name not in self.places:
            path = self.find(name)
            if path is None:
                raise SweepError(f"{name}: no such file, beside the spec or in this folder")
            folder = str(len(self.places))
            self.places[name] = f"{folder}/{path.name}"
            self.files[self.places[name]] = path.read_bytes()
            if with_imports:
                self._add_imports(folder, path.resolve().parent, self.files[self.places[name]])
        return self.places[name]

    def _add_imports(self, folder: str, root: Path, source: bytes) -> None:
        """Take in the modules and packages beside a program that it imports, and theirs."""
        for name in sorted(set(_imported(source)) - _INSTALLED):
            for path in [*root.glob(f"{name}.py"), *sorted(root.glob(f"{name}/**/*.py"))]:
                place = f"{folder}/{path.relative_to(root).as_posix()}"
                if place not in self.files:
                    self.files[place] = path.read_bytes()
                    self._add_imports(folder, root, self.files[place])

    def digests(self) -> dict[str, str]:
        return {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}


def parameter_names(source: bytes, function: str) -> list[str]:
    """Return what a node program takes after the node, without running its file."""
    for found in _nodes(source):
        if isinstance(found, ast.AsyncFunctionDef) and found.name == function:
            listed = [*found.args.posonlyargs, *found.args.args, *found.args.kwonlyargs]
            return [parameter.arg for parameter in listed[1:]]
    return []


def _imported(source: bytes) -> Iterator[str]:
    for found in _nodes(source):
        if isinstance(found, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in found.names)
        elif isinstance(found, ast.ImportFrom) and found.module and not found.level:
            yield found.module.partition(".")[0]


def _nodes(source: bytes) -> Iterator[ast.AST]:
    try:
        return ast.walk(ast.parse(source))
    except (SyntaxError, ValueError):  # Loading the program reports this, with the line.
        return iter(())
