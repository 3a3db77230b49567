"""Sets the rounds of a test that was stopped at its first find beside those of the whole test."""

from collections.abc import Awaitable, Callable

import netsim
from netsim_cli.terminal import counted
from protocols import Detection

MOST_MESSAGES = 4_000_000
"""Where a run that only measures the whole test gives up: a count, so that reports repeat."""


class _TooLongError(Exception):
    """Ends a run that has used up its messages, in the round that is the argument."""


async def both_figures(
    stopped: Detection, test: Callable[..., Awaitable[Detection]], options: netsim.Options
) -> list[str]:
    """Return the lines that end the report of `stopped`, which `test(**options)` gave."""
    if "timeout" not in stopped.parameters:
        whole = f"{stopped.schedule_rounds:,}"  # Every node keeps this schedule to its end.
    elif "faults" in options:
        whole = f"at most {stopped.schedule_rounds:,}"
    else:
        # A clique tester's nodes leave when their classes run out, so only a run can tell.
        whole = await _measured(test, options)
    first = counted(stopped.metrics.rounds, "round")
    return [
        f"The simulator stopped early, at that find: {first}, against {whole} for the whole test.",
        "No real network could stop there. --full-schedule gives the counts to publish.",
    ]


async def _measured(test: Callable[..., Awaitable[Detection]], options: netsim.Options) -> str:
    show = options.get("progress")

    def watch(now: netsim.Progress) -> None:
        if now.messages > MOST_MESSAGES:
            raise _TooLongError(now.round)
        if show is not None:
            show(now)

    again = {**options, "progress": watch}
    again.pop("trace", None)  # The trace is of the run that is reported.
    try:
        return f"{(await test(stop_early=False, **again)).metrics.rounds:,}"
    except _TooLongError as error:
        return f"at least {error.args[0]:,}"
    except netsim.RoundLimitError:
        return f"more than {options.get('max_rounds'):,}"
