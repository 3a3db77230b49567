"""How much of a value, a note or a label the page shows."""

from typing import Any

from netsim.trace._format.spelling import clipped, value_text

PAYLOAD_LENGTH = 300
NOTE_LENGTH = 2000


def shown(value: Any, length: int = PAYLOAD_LENGTH) -> str:
    return value_text(value, length)


def label_text(label: Any) -> str:
    return clipped(label, PAYLOAD_LENGTH) if isinstance(label, str) else shown(label)


def weight_text(weight: Any) -> str:
    return f"{weight:.3g}" if type(weight) is float and abs(weight) < 100 else shown(weight, 12)
