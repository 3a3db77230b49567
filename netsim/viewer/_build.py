"""From a trace file to a page file."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from netsim._io.files import blaming, replacing
from netsim._model.errors import OptionError
from netsim.trace import Event, Header, Send, Trace, TruncatedTraceWarning, read
from netsim.trace._format.labels import find_node
from netsim.trace._format.recording import Rounds, checked_nodes, checked_rounds
from netsim.viewer._captions import recorded_nodes
from netsim.viewer._contents import contents
from netsim.viewer._details import Details
from netsim.viewer._link_spans import LinkSpan, LinkSpans
from netsim.viewer._page import render
from netsim.viewer._scope import Demand, Network, Scope
from netsim.viewer._survey import Survey
from netsim.viewer._tables import LAST_ROUND


def write_page(
    trace: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    nodes: Iterable[Any] = (),
    rounds: Rounds | None = None,
) -> tuple[str, ...]:
    """Write a trace as one HTML file, and return the page's notices of what it leaves out.

    The page opens on the first of `nodes`, and keeps their messages when it has no room for
    everyone's. `rounds` is a pair (start, stop) that limits it to start <= r < stop. The trace
    is streamed, at most twice, and `output` is replaced whole or not at all.
    """
    source = read(trace)
    labels = source.header.labels
    wanted = [find_node(labels, label, "the page") for label in checked_nodes(nodes)]
    window = _window(source.header, rounds)
    if os.path.exists(output) and source.path.samefile(output):
        raise OptionError(f"{output} is the trace itself: give the page another name")
    with replacing(Path(output)) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", TruncatedTraceWarning)  # A notice says so.
        data = _read(source, window, wanted)
        page = render(data)
        with blaming(output):
            file.write(page)
    return tuple(data["run"]["notices"])


def _window(header: Header, rounds: Rounds | None) -> range:
    """Return the rounds that are both asked for and recorded."""
    limits = [
        header.only_rounds or (0, None),
        checked_rounds((0, None) if rounds is None else rounds),
    ]
    start = max(start for start, _ in limits)
    stop = min([LAST_ROUND + 1, *(stop for _, stop in limits if stop is not None)])
    if start >= stop:
        raise OptionError("the trace holds none of the rounds asked for")
    return range(start, stop)


def _read(trace: Trace, window: range, wanted: Sequence[int]) -> dict[str, Any]:
    """Keep everything if it fits. If not, the first reading tells what a second should keep."""
    header = trace.header
    network = Network(header)
    survey = Survey(header, network, window)
    demand = Demand(header, network)
    scope = Scope(range(network.n), recorded_nodes(header), window)
    details = Details(header, network, scope, survey.phase_number)
    for event, legs in _events(trace):
        survey.add(event, legs)
        if event.round in window:
            demand.add(event, legs)
        if network.drawable:
            details.add(event, legs)
    survey.finish()
    rounds = range(window.start, min(window.stop, survey.last_round + 1))
    if not rounds:
        raise OptionError(
            f"the trace ends in round {survey.last_round:,}, before round {window.start:,}"
        )
    end = survey.end if survey.last_round in rounds else None
    culprits = [] if end is None or end.node is None else [header.indexes[end.node]]
    if details.full_at is not None or not network.drawable:
        if wanted or network.large:
            scope = demand.narrow_to_nodes(scope, [*wanted, *culprits], _by_interest(survey))
        elif end is not None and end.error is not None:
            scope = demand.narrow_to_ending(scope)
    if scope != details.scope:
        details = Details(header, network, scope, survey.phase_number)
        for event, legs in _events(trace):
            if details.full_at is not None or event.round not in range(rounds.stop):
                break
            details.add(event, legs)
    return contents(survey, details, network, rounds, [*wanted, *culprits])


def _events(trace: Trace) -> Iterator[tuple[Event, Sequence[LinkSpan]]]:
    itinerary = LinkSpans(faulty=trace.header.faults is not None)
    for event in trace:
        yield event, itinerary.legs(event) if isinstance(event, Send) else ()


def _by_interest(survey: Survey) -> list[int]:
    """Order the nodes: the busiest of each highlighted set, the crashed, then the rest of each."""
    set_of = survey.outputs.highlight().set_of
    busiest = sorted(range(len(survey.sent)), key=lambda node: -survey.sent[node])
    members = sorted((node for node in busiest if node in set_of), key=set_of.__getitem__)
    leaders = {set_of[node]: node for node in reversed(members)}
    return [*reversed(leaders.values()), *sorted(survey.crashed), *members, *busiest]
