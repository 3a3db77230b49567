"""Tells a pattern that is spelled out from the name of a file that holds one."""

import netsim
from protocols import read_pattern


def is_spelled_out(text: str) -> bool:
    """Tell whether `text` is a pattern's name or edge list, which wins over a file of that name."""
    for directed in (False, True):
        try:
            read_pattern(text, directed=directed)
        except netsim.OptionError:
            continue
        return True
    return False
