"""Charges each message to its sender's phase, and each round to exactly one phase."""

from __future__ import annotations

from netsim._model.metrics import UNNAMED_PHASE, PhaseMetrics


class PhaseCounter:
    """The running totals of one phase."""

    __slots__ = ("bits", "entered", "follows", "messages", "name", "rounds", "since", "until")

    def __init__(self, name: str, entered: tuple[int, int]) -> None:
        self.name = name
        self.rounds = self.messages = self.bits = 0
        self.entered = entered  # The earliest (round, phases that the node had entered before).
        self.follows: set[PhaseCounter] = set()  # The phases that some node entered just before it.
        self.since = self.until = -1  # Its messages are on the links throughout [since, until).


class PhaseCosts:
    """The accounts of all phases. Nothing here depends on the order in which tasks run."""

    def __init__(self) -> None:
        self.unnamed = self.current = PhaseCounter(UNNAMED_PHASE, (0, 0))
        self.accounts = {UNNAMED_PHASE: self.unnamed}
        self.widest = 0
        self._busy: dict[PhaseCounter, None] = {}
        self._open: dict[PhaseCounter, int] = {}
        self._histories: dict[PhaseCounter, set[PhaseCounter]] = {}

    def enter(
        self, name: str, previous: PhaseCounter | None, when: tuple[int, int]
    ) -> PhaseCounter:
        account = self.accounts.get(name)
        if account is None:
            account = self.accounts[name] = PhaseCounter(name, when)
        elif when < account.entered:
            account.entered = when
        if previous is not None and previous is not account and previous not in account.follows:
            account.follows.add(previous)
            self._histories.clear()
        self._open[account] = self._open.get(account, 0) + 1
        return account

    def leave(self, account: PhaseCounter) -> None:
        self._open[account] -= 1
        if not self._open[account]:
            del self._open[account]

    def occupy(self, account: PhaseCounter, now: int, until: int) -> None:
        """Note that a message of this phase is on a link from `now` to `until`."""
        if account.until < now:
            account.since = now
        account.until = until
        self._busy[account] = None

    def charge_rounds(self, start: int, stop: int) -> None:
        """Give each round to the earliest phase that has messages on the links.

        Nodes with nothing to do run ahead into later phases, but the network is only as far
        as its slowest part. A silent round goes to the named phase that most nodes are inside.
        """
        busy = self._busy
        while start < stop:
            for account in [account for account in busy if account.until <= start]:
                del busy[account]
            if busy:
                owner = self._earliest() if len(busy) > 1 else next(iter(busy))
                end = min(stop, owner.until)
            else:
                owner = max(self._open, key=self._crowd, default=self.unnamed)
                end = stop
            owner.rounds += end - start
            self.current, start = owner, end

    def _crowd(self, account: PhaseCounter) -> tuple[int, str]:
        return self._open[account], account.name  # On a tie, "a/b" wins over "a".

    def _earliest(self) -> PhaseCounter:
        """Pick among the busy phases. Those of one loop have no order, so the oldest wins."""
        history = {account: self._history(account) for account in self._busy}
        first = [a for a in history if all(a in history[b] for b in history if b in history[a])]
        return min(first, key=lambda account: (account.since, -account.messages, account.name))

    def _history(self, account: PhaseCounter) -> set[PhaseCounter]:
        """Return the phases that lead to this one, directly or not."""
        if account not in self._histories:
            found: set[PhaseCounter] = set()
            stack = [account]
            while stack:
                new = stack.pop().follows - found
                found |= new
                stack += new
            self._histories[account] = found
        return self._histories[account]

    def totals(self) -> tuple[int, int]:
        """Return the messages and bits sent so far."""
        accounts = self.accounts.values()
        return sum(a.messages for a in accounts), sum(a.bits for a in accounts)

    def phases(self) -> dict[str, PhaseMetrics]:
        """Return the phases that cost anything, in the order in which nodes go through them."""
        waiting = sorted(self.accounts.values(), key=lambda a: (a.entered, a.name))
        order: dict[PhaseCounter, PhaseMetrics] = {}
        while waiting:
            ready = (a for a in waiting if all(map(order.__contains__, a.follows)))
            account = next(ready, waiting[0])  # None is ready where a loop begins.
            waiting.remove(account)
            order[account] = PhaseMetrics(account.rounds, account.messages, account.bits)
        return {a.name: cost for a, cost in order.items() if cost.rounds or cost.messages}
