"""Labels as a trace writes them, and the way back to ids."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from netsim._model.errors import OptionError
from netsim._model.hints import closest
from netsim.trace._format.values import Encoder, fingerprint, steady_text

MOST_FOR_A_HINT = 50_000


def encode_labels(labels: Sequence[Any], encoder: Encoder) -> list[Any]:
    """Return each label as JSON data, all different."""
    data = [encoder.encode(_plain(label)) for label in labels]
    if {*map(type, data)} <= {int, str}:
        return data
    keys = [*map(label_key, data)]
    uses = Counter(keys)
    return [
        item if uses[key] == 1 else {"$repr": f"{steady_text(repr(label))} #{node}"}
        for node, (label, item, key) in enumerate(zip(labels, data, keys, strict=True))
    ]


def _plain(label: Any) -> Any:
    """Replace numpy's numbers by the equal ones of Python, which read better."""
    if type(label) is tuple:
        return tuple(map(_plain, label))
    return label.item() if isinstance(label, np.number) else label


def label_key(data: Any) -> Any:
    """Return a dict key for a label's JSON data."""
    return data if type(data) in (int, str) else (fingerprint(data),)


def find_node(labels: Sequence[Any], wanted: Any, option: str) -> int:
    """Return the id of the label `wanted`, or else of the label whose `str` it is."""
    if wanted in labels:
        return labels.index(wanted)
    if not isinstance(wanted, str):  # The labels may be stand-ins for the caller's objects.
        prints = [*map(fingerprint, labels)]
        if fingerprint(wanted) in prints:
            return prints.index(fingerprint(wanted))
    names = [*map(str, labels)]
    if isinstance(wanted, str) and wanted in names:
        return names.index(wanted)
    few = names if len(names) < MOST_FOR_A_HINT else []
    close = closest(str(wanted), few)
    hint = f": did you mean {labels[names.index(close)]!r}?" if close else ""
    raise OptionError(f"{option} names node {wanted!r}, which is not in the graph{hint}")
