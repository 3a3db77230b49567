"""The engine's one fast path.

In a textbook round each node puts at most one message on each link and then awaits
`next_round()`. No queue is ever needed: a broadcast is stored once, on a board from which
every neighbour reads, and all nodes wait on one shared future. Sends start out here whenever
the links are empty. If the round turns out otherwise, they are moved onto the links as
ordinary parcels, so the outcome is always what the links alone would give.
"""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from netsim._engine.inbox import EMPTY, inbox_of
from netsim._engine.links import Lane, Links, Parcel

if TYPE_CHECKING:
    from netsim._engine.process import Process

Board = list[Any]


def board_reader(neighbors: Sequence[int]) -> Callable[[Board], tuple[Any, ...]]:
    """Return a function that reads these neighbours' messages off a board in one C call."""
    if len(neighbors) > 1:
        return itemgetter(*neighbors)
    return lambda board: tuple([board[neighbor] for neighbor in neighbors])


class Lockstep:
    """This round's fast sends on the main channel, and the nodes in `next_round()` on it."""

    __slots__ = ("_links", "_root", "broadcasts", "lane", "letters", "listeners", "shared", "tick")

    def __init__(self, links: Links, root: Lane, faults: bool) -> None:
        self._links, self._root = links, root
        # The lane whose listeners share a future. Cancelling a crashed node would cancel it.
        self.shared = None if faults else root
        self.lane: Lane | None = None  # The main lane, in rounds in which fast sends are safe.
        self.broadcasts: dict[int, Any] = {}  # sender -> message
        self.letters: dict[int, dict[int, Any]] = {}  # sender -> receiver -> message
        self.listeners: list[Process] = []
        # Its result is the board, or None if each listener finds its `inbox` filled in.
        self.tick: asyncio.Future[Board | None] = asyncio.get_running_loop().create_future()

    def spill(self, now: int, process: Process) -> None:
        """Move one node's fast sends onto the links."""
        sender, root, links = process.id, self._root, self._links
        if sender in self.broadcasts:
            message = self.broadcasts.pop(sender)
            process.sole = Parcel(sender, root, process.audience, message, 1, now + 1, None)
            links.calendar.add(now + 1, process.sole)
        elif sender in self.letters:
            process.sole, process.last, process.letters = None, {}, None
            for to, message in self.letters.pop(sender).items():
                parcel = process.last[to] = Parcel(sender, root, (to,), message, 1, now + 1, None)
                links.calendar.add(now + 1, parcel)

    def spill_all(self, now: int, processes: Sequence[Process]) -> None:
        for sender in [*self.broadcasts, *self.letters]:
            self.spill(now, processes[sender])

    def holds(self, now: int, n: int) -> bool:
        """Tell whether the round that just ended was a textbook round."""
        return (
            len(self.listeners) == n
            and self.lane is not None
            and not (self.broadcasts and self.letters)
            and now + 1 not in self._links.calendar.due
        )

    def hand_over(self, processes: Sequence[Process]) -> Board | None:
        """Deliver a textbook round's messages."""
        n, broadcasts, letters = len(processes), self.broadcasts, self.letters
        self.broadcasts, self.letters = {}, {}
        if len(broadcasts) == n:
            return [*map(broadcasts.__getitem__, range(n))]
        for sender in letters:
            processes[sender].letters = None
        if len(letters) == n and all(letters[p.id].keys() == p.adjacent for p in processes):
            board = [*map(letters.__getitem__, range(n))]
            for process in processes:
                mine = map(itemgetter(process.id), process.read_board(board))
                process.inbox = inbox_of(process.neighbors, (*mine,))
            return None
        boxes: dict[int, dict[int, Any]] = {}
        for sender in sorted(broadcasts or letters):
            sent = letters.get(sender) or dict.fromkeys(
                processes[sender].audience, broadcasts[sender]
            )
            for to, message in sent.items():
                if to in boxes:
                    boxes[to][sender] = message
                else:
                    boxes[to] = {sender: message}
        for process in processes:
            box = boxes.get(process.id)
            process.inbox = inbox_of((*box,), (*box.values(),)) if box else EMPTY
        return None

    def release(self, board: Board | None) -> int:
        """Wake the listeners, and return how many there were."""
        woken = len(self.listeners)
        if woken:
            self.tick.set_result(board)
            self.tick, self.listeners = self.tick.get_loop().create_future(), []
        return woken
