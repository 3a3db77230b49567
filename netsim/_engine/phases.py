"""Takes a node into a phase and out again.

Invariant: `process.phase` is the innermost phase that the running part of the node is inside.
"""

from netsim._engine import diagnosis, hangs
from netsim._engine.phase_costs import PhaseCounter
from netsim._engine.process import Process


def enter(process: Process, name: object) -> PhaseCounter:
    """Enter a phase inside the current one, and return it."""
    network = process.network
    if not isinstance(name, str) or not name:
        raise process.misuse(f"named a phase {name!r}", "Use a string that is not empty.")
    live = process.is_live()
    path = name if process.phase is network.costs.unnamed else f"{process.phase.name}/{name}"
    process.phases_entered += 1
    phase = network.costs.enter(path, process.last_phase, (network.round, process.phases_entered))
    process.phase = process.last_phase = phase
    if network.observer is not None and live:
        network.observer.changed_phase(network.round, process.index, phase.name, True)
    return phase


def leave(process: Process, phase: PhaseCounter, outer: PhaseCounter) -> None:
    network, host = process.network, process.host
    if host.live and (host.parked or process.phase is not phase):
        hangs.halt(host, diagnosis.left_phase_out_of_turn)
    process.phase = outer
    network.costs.leave(phase)
    if network.observer is not None and process.host.live:
        network.observer.changed_phase(network.round, process.index, phase.name, False)
