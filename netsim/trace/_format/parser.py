"""Turns the lines of a trace into typed events, and checks them on the way."""

from collections.abc import Callable, Sequence
from typing import Any

from netsim._model.metrics import Metrics, PhaseMetrics
from netsim.trace._format.classes import Classes
from netsim.trace._format.events import (
    Crash,
    End,
    Event,
    LinkDown,
    Note,
    Output,
    PhaseChange,
    Queue,
    Round,
    Send,
)
from netsim.trace._format.header import parse_header
from netsim.trace._format.labels import label_key
from netsim.trace._format.values import Decoder, checked

Line = dict[str, Any]

DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
"""What parsing raises when a line is not as the format says."""

MOST_CHANNELS_KEPT = 10_000
STATUSES = ("finished", "stopped", "failed", "interrupted")
QUEUE_STATES = ("full", "room", "backlog")


class Parser:
    """The reader of one trace's events."""

    def __init__(self, header: Line, classes: Classes, labels: Sequence[Any] | None = None) -> None:
        """`labels` are the run's own label objects, where those are at hand."""
        decoder = Decoder(classes)
        self._decode = decoder.decode
        self._channels: dict[str, tuple[Any, ...]] = {}
        if labels is None:
            labels = checked(self._decode(header["nodes"]), tuple)
        self._labels = dict(zip(map(label_key, header["nodes"]), labels, strict=True))
        if len({*self._labels.values()}) != len(header["nodes"]):
            raise ValueError("two nodes have one label")
        self.header = parse_header(header, self._labels, decoder)
        audience: dict[Any, list[Any]] = {label: [] for label in self.header.labels}
        for u, v in self.header.edges:
            audience[u].append(v)
            if not self.header.directed:
                audience[v].append(u)
        self._audience = {label: tuple(row) for label, row in audience.items()}

    def event(self, line: Line) -> Event:
        parse = _PARSERS.get(line["event"])
        if parse is None:
            raise ValueError(f"unknown event {line['event']!r}")
        return parse(self, line, _count(line["round"]))

    def _label(self, data: Any) -> Any:
        return self._labels[data if type(data) is int else label_key(data)]

    def _several(self, data: Any) -> tuple[Any, ...]:
        try:
            return tuple(map(self._labels.__getitem__, checked(data, list)))
        except (TypeError, KeyError):  # Not all the labels are ints or strings.
            return tuple(map(self._label, checked(data, list)))

    def _channel(self, line: Line) -> tuple[Any, ...]:
        key = repr(line["channel"])
        channel = self._channels.get(key)
        if channel is None:
            if len(self._channels) >= MOST_CHANNELS_KEPT:
                self._channels.clear()
            channel = self._decode(checked(line["channel"], list))
            hash(channel)  # Readers use channels as keys.
            self._channels[key] = channel
        return channel

    def _send(self, line: Line, now: int) -> Send:
        node = self._label(line["node"])
        to = self._audience[node] if line["to"] is None else self._several(line["to"])
        if "arrivals" in line:
            arrivals = tuple([_arrival(when, now) for when in line["arrivals"]])
        else:
            arrivals = (_arrival(line["delivered"], now),) * len(to)
        if not 0 < len(to) == len(arrivals) == line["copies"]:
            raise ValueError("receivers, arrivals and copies differ in number")
        return Send(
            now,
            node,
            to,
            arrivals,
            self._channel(line),
            checked(line["phase"], str),
            self._decode(line["payload"]),
            _count(line["bits"]),
            _count(line["pieces"]),
            self._several(line["late"]) if "late" in line else (),
            self._several(line["cut"]) if "cut" in line else (),
        )

    def _phase(self, line: Line, now: int) -> PhaseChange:
        entered = line["event"] == "enter"
        return PhaseChange(now, self._label(line["node"]), checked(line["phase"], str), entered)

    def _note(self, line: Line, now: int) -> Note:
        return Note(now, self._label(line["node"]), checked(line["text"], str))

    def _output(self, line: Line, now: int) -> Output:
        return Output(now, self._label(line["node"]), self._decode(line["output"]))

    def _queue(self, line: Line, now: int) -> Queue:
        node, to, state = self._label(line["node"]), self._several(line["to"]), line["event"]
        depth = _count(line["depth"]) if state == "backlog" else None
        return Queue(now, node, to, self._channel(line), state, depth)

    def _crash(self, line: Line, now: int) -> Crash:
        return Crash(now, self._label(line["node"]))

    def _outage(self, line: Line, now: int) -> LinkDown:
        (other,) = self._several(line["to"])
        until = None if line["until"] is None else _count(line["until"])
        return LinkDown(now, self._label(line["node"]), (other,), until)

    def _round(self, line: Line, now: int) -> Round:
        return Round(
            now,
            _count(line["until"]),
            checked(line["phase"], str),
            _count(line["messages"]),
            _count(line["bits"]),
            _phases(line),
            _count(line.get("dropped", 0)),
            _count(line.get("delayed", 0)),
        )

    def _end(self, line: Line, now: int) -> End:
        if line["status"] not in STATUSES:
            raise ValueError(f"unknown status {line['status']!r}")
        counts = ("messages", "bits", "max_message_bits", "unread", "dropped", "delayed")
        numbers: dict[str, Any] = {name: _count(line[name]) for name in counts}
        for name in ("backpressure", "cut_bits"):  # The first release wrote neither.
            numbers[name] = None if line.get(name) is None else _count(line[name])
        metrics = Metrics(
            rounds=now,
            bandwidth=self.header.bandwidth,
            phases=_phases(line),
            crashed=self._several(line["crashed"]),
            model=self.header.model.value,
            ids=self.header.id_kind,
            ports=self.header.ports is not None,
            bit_rule=self.header.bit_rule,
            **numbers,
        )
        if "error" not in line:
            return End(now, line["status"], metrics)
        node = self._label(line["node"]) if "node" in line else None
        error, message = checked(line["error"], str), checked(line["message"], str)
        return End(now, line["status"], metrics, error, message, node)


_PARSERS: dict[str, Callable[[Parser, Line, int], Event]] = {
    "send": Parser._send,
    "enter": Parser._phase,
    "leave": Parser._phase,
    "note": Parser._note,
    "output": Parser._output,
    **dict.fromkeys(QUEUE_STATES, Parser._queue),
    "crash": Parser._crash,
    "outage": Parser._outage,
    "round": Parser._round,
    "end": Parser._end,
}


def _count(data: Any) -> int:
    if type(data) is not int or data < 0:
        raise ValueError("expected a whole number")
    return data


def _arrival(data: Any, now: int) -> int | None:
    if data is not None and _count(data) <= now:
        raise ValueError("a message arrives no later than it was sent")
    return data  # type: ignore[no-any-return]


def _phases(line: Line) -> dict[str, PhaseMetrics]:
    return {
        checked(phase["name"], str): PhaseMetrics(
            _count(phase["rounds"]), _count(phase["messages"]), _count(phase["bits"])
        )
        for phase in line["phases"]
    }
