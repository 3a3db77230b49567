"""Tracebacks, pickles and traces name an export by its public module."""

import inspect
import pickle
import typing

import pytest

import protocols
from netsim_cli.traces.builtins import find_builtin


@pytest.mark.parametrize("package", [protocols, protocols.textbook])
def test_exports_belong_to_their_public_module(package):
    for export in (getattr(package, name) for name in package.__all__):
        if not inspect.ismodule(export):
            assert export.__module__ == package.__name__
            assert pickle.loads(pickle.dumps(export)) is export
        if inspect.isclass(export):
            typing.get_type_hints(export)  # Annotations in strings would be looked up there.


@pytest.mark.parametrize("module", ["protocols", "protocols.listing.decomposition"])
def test_a_recorded_name_finds_its_program_wherever_it_was(module):
    assert find_builtin(f"{module}:find_cluster") is protocols.find_cluster
    assert find_builtin(f"{module}:mis") is protocols.textbook.mis
    assert find_builtin(f"my_{module}:find_cluster") is None
