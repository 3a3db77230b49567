"""Tries a node program on many graphs, and finds the smallest one on which it fails."""

from netsim._model.exports import publish as _publish
from netsim.testing._counterexample import Counterexample
from netsim.testing._search import check, find_counterexample

__all__ = ["Counterexample", "check", "find_counterexample"]

_publish(__name__)
