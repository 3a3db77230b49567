"""What can go wrong with a trace file."""

from netsim._model.errors import OptionError


class TraceError(OptionError):
    """A file is not a trace that this release can read, or lacks what was asked of it."""


class TruncatedTraceWarning(UserWarning):
    """A trace stops before the end of its run. It is read up to its last whole line."""
