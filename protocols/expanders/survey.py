"""What a piece learns about itself before it looks for a cut, in one pass up and down its tree.

Two things save the search, which costs a dozen messages on every link.

*Folding.* A tree that hangs from one edge, and has volume at most 1/φ, is never worth cutting
off: moving it to its parent's side of a sparse cut saves an edge, and the cut stays sparse. So
its nodes leave the search, and the parent carries their volume from then on.

*Certificates.* Some pieces have no sparse cut, by their volume or their least degree alone.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from netsim import Node
from protocols.blocks.casts import broadcast
from protocols.blocks.neighbors import tell
from protocols.blocks.trees import Tree


@dataclass(slots=True)
class Member:
    """One node's part in the piece that is being split."""

    peers: tuple[int, ...]
    """The neighbours in the piece that have not been folded."""
    tree: Tree
    """Spans the piece. Once it is surveyed, `children` leaves out the folded ones."""
    weight: int
    """The first degrees of this node and of those folded into it. A cut edge counts as a loop."""
    folded: tuple[int, ...] = ()
    """The neighbours that were folded into this node."""


class Totals(NamedTuple):
    """Of the unfolded nodes in a subtree. If there are none, only `volume` is sent."""

    size: int
    volume: int
    fewest_peers: int
    most_weight: int
    any_folded: bool


class Survey(NamedTuple):
    search: bool
    """Whether this node goes on to look for a cut: it is not folded, and the piece may have one."""
    any_folded: bool
    size: int = 0
    volume: int = 0


async def survey(node: Node, me: Member, conductance: float) -> Survey:
    """Fold the light trees, which updates `me`, and tell whether to search for a cut."""
    tree = me.tree
    reports = dict((await node.recv_all(tree.children)).items())
    folded = [child for child, report in reports.items() if not isinstance(report, Totals)]
    me.weight += sum(reports.pop(child) for child in folded)
    me.folded += tuple(folded)
    me.peers = tuple(sorted(set(me.peers).difference(folded)))
    me.tree = replace(tree, children=tuple(reports))
    if me.peers == (tree.parent,) and not is_sparse(1, me.weight, conductance):
        await tell(node, me.weight, me.peers)
        return Survey(search=False, any_folded=True)

    mine = Totals(1, me.weight, len(me.peers), me.weight, bool(me.folded))
    sizes, volumes, peers, weights, folds = zip(mine, *reports.values(), strict=True)
    totals = Totals(sum(sizes), sum(volumes), min(peers), max(weights), any(folds))
    verdict = None
    if tree.parent is None:
        search = not _is_certified(totals, conductance)
        verdict = Survey(search, totals.any_folded, totals.size, totals.volume)
    else:
        await tell(node, totals, (tree.parent,))
    result: Survey = await broadcast(node, me.tree, verdict)
    return result


def is_sparse(crossing: int, volume: int, conductance: float) -> bool:
    """Tell whether a side of this volume, left by so many edges, makes a cut below φ.

    A quotient, since 3 < 0.1 * 30 in floats. A sparse side then always has a sparse component.
    """
    return volume > 0 and crossing / volume < conductance


def _is_certified(piece: Totals, conductance: float) -> bool:
    # A cut has an edge at least, and its smaller side at most half the volume.
    if piece.size == 1 or not is_sparse(1, piece.volume // 2, conductance):
        return True
    # One side has at most half the nodes, so each of these has so many links to the other side.
    links_across = piece.fewest_peers - (piece.size // 2 - 1)
    return not is_sparse(links_across, piece.most_weight, conductance)
