"""The most bits that a tester's messages can take under the run's bit rule.

A schedule is fixed before any message exists, and some would be too large to build. So their
sizes are added up from the parts, and the rule is asked what each part and its framing cost.
"""

from netsim import bit_size, default_bandwidth

WEIGHT_WORDS = 4
"""A random weight is below n^4, as in the paper."""

_LONGEST_MEASURED = 1024
"""A longer tuple is given the framing of several of this length, which is more than it needs."""


def word_bits(n: int) -> int:
    """Return the binary digits that a schedule sets aside for one id."""
    return default_bandwidth(n) // 8


class Sizes:
    """Upper bounds in bits, for a network of `n` nodes."""

    def __init__(self, n: int, rule: str) -> None:
        self._rule = rule
        self._none = bit_size(None, rule=rule)
        self.id = self.mask(word_bits(n))
        self.weight = self.mask(WEIGHT_WORDS * word_bits(n))

    def number(self, largest: int) -> int:
        """Of an int from 0 to `largest`."""
        return bit_size(largest, rule=self._rule)

    def mask(self, digits: int) -> int:
        """Of an int with this many binary digits."""
        return self.number((1 << digits) - 1)

    def row(self, count: int, bits: int) -> int:
        """Of a tuple of up to `count` values, of `bits` each."""
        if not count:
            return bit_size((), rule=self._rule)
        measured = min(count, _LONGEST_MEASURED)
        return count * bits + self._framing((None,) * measured) * -(-count // measured)

    def ids(self, count: int) -> int:
        """Of a tuple of up to `count` ids."""
        return self.row(count, self.id)

    def record(self, kind: type, *fields: int) -> int:
        """Of a NamedTuple of the class `kind`, whose fields take these bits."""
        return sum(fields) + self._framing(kind(*[None] * len(fields)))

    def _framing(self, nones: tuple[None, ...]) -> int:
        return bit_size(nones, rule=self._rule) - len(nones) * self._none
