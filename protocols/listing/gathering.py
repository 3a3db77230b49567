"""Brings a cluster the outside edges that can form a clique with one of its own (§4, §5).

An outside node is heavy if it has enough links into the cluster to ship its edges over them.
The others are light, and members ask them about one another. A member with too many light
neighbours to ask is bad.

§5 decides this for each pair of a cluster C and a cluster C* that holds the outside edges. §4
is the case in which the whole graph plays the part of C*. Both call C* a layer here.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from netsim import Node
from protocols._arrays import id_array
from protocols.blocks.neighbors import exchange, tell
from protocols.expanders.decomposition import Cluster
from protocols.listing.exhaustive import ask_about


class Layer(NamedTuple):
    """The name of a C*. A node is in at most one layer of each level, and an edge in just one."""

    level: int
    leader: int


class Limits(NamedTuple):
    light: float
    bad: float
    whole_degree: bool
    """Whether a node's edges into C count towards its degree in the layer, as in §5."""


@dataclass(slots=True)
class Border:
    """What one node knows about the large clusters next to it, and the nodes next to its own."""

    group: int | None
    """This node's large cluster."""
    groups: Mapping[int, int | None]
    """Each neighbour's."""
    layers: Mapping[Layer, Sequence[int]]
    """This node's neighbours in each of its layers."""

    # As an outside node, for each adjacent cluster:
    links: dict[int, list[int]] = field(default_factory=dict)
    """The neighbours in it."""
    light_in: dict[int, list[Layer]] = field(default_factory=dict)
    to_ship: dict[int, list[int]] = field(default_factory=dict)
    """The far ends of the edges that it is owed, from the layers in which this node is heavy."""
    their_marks: Mapping[int, int] = field(default_factory=dict)
    """For its members, a bit for each level at which this node is light and they are bad."""

    # As a member:
    outsiders: list[int] = field(default_factory=list)
    promised: int = 0
    """How many edges heavy neighbours will ship. Each tells its total to just one member."""
    light: dict[Layer, list[int]] = field(default_factory=dict)
    """The light neighbours in each layer: this node's part of S*."""
    bad_for: list[Layer] = field(default_factory=list)
    marks: Counter[int] = field(default_factory=Counter)
    """For each light neighbour, a bit for each level at which this node is bad for its layer."""


async def meet(
    node: Node, cluster: Cluster, edges: Sequence[int], layers: Mapping[Layer, Sequence[int]]
) -> Border:
    """Learn which cluster each neighbour is in."""
    border = Border(
        cluster.group, dict((await exchange(node, cluster.group, edges)).items()), layers
    )
    for neighbor, group in border.groups.items():
        if group != border.group and group is not None:
            border.links.setdefault(group, []).append(neighbor)
        if group != border.group and border.group is not None:
            border.outsiders.append(neighbor)
    return border


async def classify(node: Node, border: Border, limits: Limits) -> None:
    """Find out who is heavy, light and bad."""
    for group, links in border.links.items():
        light, owed = border.light_in[group], border.to_ship[group] = [], []
        for layer, neighbors in border.layers.items():
            # All of them, even those to light nodes or smaller ids: no one else may supply them.
            avoiding = [u for u in neighbors if border.groups[u] != group]
            if len(links) * limits.light < len(neighbors if limits.whole_degree else avoiding):
                light.append(layer)
            else:
                owed += avoiding
        await tell(node, (len(owed), len(light), *light), links[:1])
        await tell(node, (0, len(light), *light), links[1:])
    for outsider, (promised, _, *layers) in (await node.recv_all(border.outsiders)).items():
        border.promised += promised
        for layer in layers:
            border.light.setdefault(layer, []).append(outsider)
    for layer, neighbors in border.light.items():
        bad = len(neighbors) > limits.bad
        border.bad_for += [layer] * bad
        border.marks.update(dict.fromkeys(neighbors, bad << layer.level))
    for outsider, mark in border.marks.items():
        await tell(node, mark, (outsider,))
    border.their_marks = await node.recv_all(
        member
        for group, links in border.links.items()
        if border.light_in[group]
        for member in links
    )


async def ask_light_nodes(node: Node, border: Border) -> list[tuple[int, int, int]]:
    """Return the edges (u, v, level) among this member's light neighbours, where it is good."""
    groups: dict[int, list[list[int]]] = defaultdict(list)
    askers: dict[int, list[int]] = defaultdict(list)
    for layer, neighbors in border.light.items():
        if layer not in border.bad_for:
            groups[layer.level].append(neighbors)
    for group, layers in border.light_in.items():
        for level, _ in layers:
            askers[level] += [
                u for u in border.links[group] if not border.their_marks[u] >> level & 1
            ]
    edges_at = {layer.level: neighbors for layer, neighbors in border.layers.items()}
    found = []
    for level in sorted({*groups, *askers}):
        matrices = await ask_about(node, groups[level], askers[level], edges_at.get(level, ()))
        for asked, matrix in zip(groups[level], matrices, strict=True):
            found += [(asked[u], asked[v], level) for u, v in np.argwhere(matrix).tolist()]
    return found


class Standing(NamedTuple):
    """What a node tells its neighbours once its cluster has decided whether to list."""

    listing: bool
    """It is in a large cluster that is not deferred."""
    spared: bool
    """Its edges to other spared members stay for a later iteration: it is bad, in §4."""


@dataclass(frozen=True, slots=True)
class EdgeDeletions:
    """Tells which edges among a node and its neighbours this iteration deletes."""

    groups: Mapping[int, int | None]
    standings: Mapping[int, Standing]

    def doomed_by(self, u: int, v: int) -> int | None:
        """Return the cluster that lists the cliques through an edge and deletes it, if any."""
        first, second = self.standings[u], self.standings[v]
        if self.groups[u] != self.groups[v] or (first.spared and second.spared):
            return None
        return self.groups[u] if first.listing else None

    def concerns(self, group: int, u: int, v: int) -> bool:
        """Tell whether a cluster should get an outside edge.

        Of the clusters that doom an edge of a clique, the one with the smallest leader outputs
        it. So the others are not even told of that cluster's doomed edges.
        """
        owner = self.doomed_by(u, v)
        return owner is None or owner > group


async def announce(node: Node, border: Border, standing: Standing) -> EdgeDeletions:
    standings = await exchange(node, standing, border.groups)
    return EdgeDeletions(
        {**border.groups, node.id: border.group}, dict([*standings.items(), (node.id, standing)])
    )


async def ship_heavy_edges(
    node: Node, border: Border, deletions: EdgeDeletions
) -> list[tuple[int, int]]:
    """Spread a heavy node's edges over its links into each cluster. Return those that came."""
    for group, links in border.links.items():
        if deletions.standings[links[0]].listing:
            owed = id_array(
                u for u in border.to_ship[group] if deletions.concerns(group, node.id, u)
            )
            for turn, member in enumerate(links[: len(owed)]):
                await tell(node, owed[turn :: len(links)], (member,))
            await tell(node, None, links[len(owed) :])
    if not deletions.standings[node.id].listing:
        return []
    shares = (await node.recv_all(border.outsiders)).items()
    return [(u, v) for u, share in shares if share is not None for v in share.tolist()]
