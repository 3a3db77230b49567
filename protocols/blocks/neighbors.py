"""Protocols between neighbours."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from netsim import Node, QueueFullError


async def tell(node: Node, value: Any, among: Iterable[int] | None = None) -> None:
    """Stream `value` to every neighbour, or to those in `among`, once their queues have room."""
    among = None if among is None else tuple(among)
    try:
        node.broadcast_stream(value, among)
    except QueueFullError:  # Rare, so trying is cheaper than asking first.
        await node.room(among)
        node.broadcast_stream(value, among)


async def exchange(node: Node, value: Any, among: Iterable[int] | None = None) -> Mapping[int, Any]:
    """Swap a value with every neighbour, or with those in `among`, and return theirs by sender.

    `among` must be mutual: if u lists v, then v lists u. One round per message's worth of bits.
    """
    among = None if among is None else tuple(among)
    await tell(node, value, among)
    return await node.recv_all(among)


async def exchange_each(node: Node, values: Mapping[int, Any]) -> Mapping[int, Any]:
    """As `exchange`, with a value of its own for each neighbour in `values`."""
    await node.room(values)
    for neighbor, value in values.items():
        node.send_stream(neighbor, value)
    return await node.recv_all(values)


class _Enough(Exception):  # noqa: N818
    """Ends a `gather` with the first of its waits."""


async def recv_or_room(
    node: Node, among: tuple[int, ...] | None, to: Iterable[int] | int | None
) -> Mapping[int, Any]:
    """As `node.recv_any(among)`, but return nothing once the queues to `to` have room.

    Nodes that waited for room without reading could wait for each other for ever.
    """
    inbox: Mapping[int, Any] = {}

    async def read() -> None:
        nonlocal inbox
        inbox = await node.recv_any(among)
        raise _Enough

    async def find_room() -> None:
        await node.room(to)
        raise _Enough

    with suppress(_Enough):
        await node.gather(read(), find_room())  # The read goes first, so it loses no message.
    return inbox
