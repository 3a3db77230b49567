"""One node as the engine sees it: how it sends, and how it waits."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Coroutine, Sequence
from random import Random
from typing import TYPE_CHECKING, Any

from netsim._engine import diagnosis
from netsim._engine.inbox import Inbox
from netsim._engine.links import Full, Lane, Port
from netsim._engine.lockstep import board_reader
from netsim._engine.subprotocols import Strand, pause
from netsim._engine.waits import NextRound, Wait
from netsim._model.errors import MisuseError, SimulationError, WrongTypeError
from netsim._model.values import seal

if TYPE_CHECKING:
    from netsim._engine.network import Network
    from netsim._engine.phase_costs import PhaseCounter

_NOBODY: frozenset[int] = frozenset()
UNAWAITED_LIMIT = 100_000  # Ends a loop that spins because it forgot to await.


class Process(Port):
    """The state behind all of a node's channels."""

    __slots__ = (
        "account", "adjacent", "audience", "checked", "inbox", "last_phase", "letters", "live",
        "neighbors", "network", "parked", "phases_entered", "read_board", "rng", "strand",
        "unawaited", "wakeup",
    )  # fmt: skip

    inbox: Inbox

    def __init__(self, network: Network, node: int) -> None:
        self.network = network
        self.id = node
        self.neighbors = neighbors = network.topology.neighbors[node]
        self.audience = network.topology.audience[node]
        self.read_board = board_reader(neighbors)
        self.account = network.ledger.unnamed
        self.last_phase: PhaseCounter | None = None  # The one that it entered last.
        self.live = True
        self.parked = False
        self.idle_at = self.unawaited = self.phases_entered = 0
        # Made on first use, since most programs need few of them.
        self.adjacent: frozenset[int] = _NOBODY
        self.checked: tuple[tuple[int, ...], tuple[int, ...]] = ((), ())  # As given, and sorted.
        self.letters: dict[int, Any] | None = None
        self.rng: Random | None = None
        self.strand: Strand | None = None
        self.wakeup: asyncio.Future[None] | None = None

    def error(self, kind: type[SimulationError], problem: str, advice: str) -> SimulationError:
        """Build an error that names this node and the round."""
        label, now = self.network.topology.labels[self.id], self.network.round
        return kind(f"node {label!r} in round {now} {problem}. {advice}", label, now)

    def seal(self, message: Any) -> tuple[Any, int]:
        try:
            return seal(message)
        except TypeError as refusal:
            problem, text = f"sent {diagnosis.brief(message)}", str(refusal)
            raise self.error(WrongTypeError, problem, f"{text[0].upper()}{text[1:]}.") from None

    def send(self, lane: Lane, targets: Sequence[int], message: Any, stream: bool) -> None:
        """Measure a message or stream, put it on the links and charge for it."""
        network = self.network
        if not self.live:
            return  # The `finally` blocks of a crashed or cancelled node send nothing.
        payload, bits = self.seal(message)
        bandwidth, now, pieces = network.bandwidth, network.round, 1
        widest = bits + lane.tag_bits
        if bandwidth is not None and widest > bandwidth:
            if not stream or lane.tag_bits >= bandwidth:
                raise diagnosis.too_wide(self, lane, message, bits)
            pieces, widest = -(-bits // (bandwidth - lane.tag_bits)), bandwidth
        if not targets:
            return
        bits += pieces * lane.tag_bits
        if self.idle_at == now + 1:
            network.lockstep.spill(now, self)
        try:
            arrivals = network.links.post(now, self, lane, targets, payload, pieces)
        except Full as full:
            if network.observer is not None:
                network.observer.found_full(now, self.id, lane.name, full.to)
            raise diagnosis.queue_full(self, lane, full.to, message) from None
        account, ledger = self.account, network.ledger
        account.messages += pieces * len(targets)
        account.bits += bits * len(targets)
        if widest > ledger.widest:
            ledger.widest = widest
        for group, arrival in arrivals:
            until = arrival or (self.sole or self.last[group[0]]).end  # A lost one holds its link.
            if until > account.until:
                ledger.occupy(account, now, until)
        if network.observer is not None:
            network.observer.sent(
                now, self.id, lane.name, account.name, payload, bits, pieces, arrivals
            )

    def has_room(self, lane: Lane, targets: Sequence[int]) -> bool:
        network = self.network
        if self.idle_at == network.round + 1:
            network.lockstep.spill(network.round, self)
        full = network.links.full_link(network.round, self, lane, targets)
        if full is not None and network.observer is not None:
            network.observer.found_full(network.round, self.id, lane.name, full)
        return full is None

    def expect(self, wait: Wait) -> Coroutine[Any, Any, Any]:
        """Return the coroutine of a wait, and remember that the program must await it."""
        self.unawaited += 1
        if self.unawaited > UNAWAITED_LIMIT + len(self.neighbors):
            raise diagnosis.forgot_await(self)
        return self._wait(wait)

    async def _wait(self, wait: Wait) -> Any:
        self.unawaited -= 1
        if self.parked:
            raise diagnosis.second_task(self)
        if not wait.is_met():
            wait.register()
            try:
                await self.suspend()
            finally:
                if wait.pending:
                    wait.withdraw()
        return wait.result

    async def listen(self) -> Inbox:
        """Await the next round on the main channel: the waiting half of the fast path."""
        network = self.network
        if self.parked or self.strand is not None:
            inbox: Inbox = await self._wait(NextRound(self, network.root, None, None))
            return inbox
        self.unawaited -= 1
        lockstep = network.lockstep
        lockstep.listeners.append(self)
        self.parked = True
        network.running -= 1
        if not network.running:
            network.end_round()
        board = await lockstep.tick
        self.parked = False
        if board is None:
            return self.inbox
        inbox = Inbox()
        inbox._senders = self.neighbors
        inbox._messages = self.read_board(board)
        return inbox

    def suspend(self) -> Awaitable[None]:
        """Wait until a registered wait of this node, or of this strand, is over."""
        if not self.live:
            raise asyncio.CancelledError
        if self.strand is not None:
            return pause()
        if self.parked:
            raise diagnosis.second_task(self)
        network = self.network
        self.wakeup = network.loop.create_future()
        self.parked = True
        network.running -= 1
        if not network.running:
            network.end_round()
        return self.wakeup

    def wake(self, strand: Strand | None) -> None:
        """Let the node run in the round that the barrier is opening."""
        while strand is not None:
            strand.ready = True
            strand = strand.parent
        if self.parked and self.live:
            self.parked = False
            self.network.woken.append(self)

    def misuse(self, problem: str, advice: str) -> SimulationError:
        return self.error(MisuseError, problem, advice)
