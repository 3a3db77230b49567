"""The class of `node.rng`."""

from random import Random


class Generator(Random):
    """Python's own, with the same stream. The slot spares each of a million nodes a dict."""

    __slots__ = ("gauss_next",)
