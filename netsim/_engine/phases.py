"""Takes a node into a phase and out again.

Invariant: `process.phase` is the innermost phase that the running part of the node is inside.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from netsim._engine.process import Process


@contextmanager
def in_phase(process: Process, name: str) -> Iterator[None]:
    network, outer = process.network, process.phase
    if not isinstance(name, str) or not name:
        raise process.misuse(f"named a phase {name!r}", "Use a string that is not empty.")
    live = process.is_live()
    if outer is not network.costs.unnamed:
        name = f"{outer.name}/{name}"
    process.phases_entered += 1
    when = (network.round, process.phases_entered)
    phase = network.costs.enter(str.__str__(name), process.last_phase, when)
    process.phase = process.last_phase = phase
    if network.observer is not None and live:
        network.observer.changed_phase(network.round, process.index, name, True)
    try:
        yield
    finally:
        process.phase = outer
        network.costs.leave(phase)
        if network.observer is not None and process.host.live:
            network.observer.changed_phase(network.round, process.index, name, False)
