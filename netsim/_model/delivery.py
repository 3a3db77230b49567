"""What becomes of a message on its way to some of its receivers."""

from typing import Any, Final

ON_TIME: Final = "on time"
LATE: Final = "late"
LOST: Final = "lost"
CUT: Final = "cut"  # Lost because its link was down.


class Delivery:
    """The receivers, by index, for which one send fares alike."""

    __slots__ = ("arrival", "outcome", "payload", "receivers")

    def __init__(
        self, receivers: tuple[int, ...], payload: Any, arrival: int | None, outcome: str
    ) -> None:
        self.receivers = receivers
        self.payload = payload
        self.arrival = arrival  # The first round in which they can read it; None for never.
        self.outcome = outcome
