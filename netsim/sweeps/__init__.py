"""Runs a function over a grid, and keeps and plots the rows."""

from netsim.sweeps.base.values import Row
from netsim.sweeps.progress import Bar
from netsim.sweeps.rows.results import Table, holds_results, read_results

__all__ = ["Bar", "Row", "Table", "holds_results", "read_results"]
