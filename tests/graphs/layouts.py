"""Random graphs, and the ways that people lay a graph out in a table.

A layout takes a `Case` and returns the rows of a file. It may change `case.expected`.
"""

import random
from dataclasses import dataclass

import networkx as nx

SYLLABLES = ["ba", "do", "fi", "gu", "ka", "lo", "mi", "nu", "ra", "si", "tu", "vo"]
SHAPES = [
    lambda n, seed: nx.gnm_random_graph(n, 2 * n, seed),
    lambda n, seed: nx.gnm_random_graph(n, n + n // 4, seed),
    lambda n, seed: nx.gnp_random_graph(min(n, 25), 0.5, seed),
    lambda n, seed: nx.barabasi_albert_graph(n, 2, seed),
    lambda n, seed: nx.random_regular_graph(3, n + n % 2, seed),
    lambda n, seed: nx.random_labeled_tree(n, seed=seed),
    lambda n, seed: nx.grid_2d_graph(3, n // 3),
    lambda n, seed: nx.cycle_graph(n),
]
THIN_SHAPES = [
    lambda n, seed: nx.path_graph(n),
    lambda n, seed: nx.star_graph(n),
    lambda n, seed: nx.balanced_tree(2, n.bit_length() - 1),
    lambda n, seed: nx.complete_bipartite_graph(3, n),
]


@dataclass
class Case:
    rng: random.Random
    expected: nx.Graph
    edges: list
    """In the order, and with the directions, in which a file lists them."""
    delimiter: str

    def weigh(self):
        """Give the edges weights, and return them as (u, v, weight)."""
        top = self.rng.choice([5, 10, 100, 1000, None])
        for edge in self.edges:
            weight = self.rng.randint(1, top) if top else round(self.rng.uniform(0.1, 9), 2)
            self.expected.edges[edge]["weight"] = weight
        return [(u, v, self.expected[u][v]["weight"]) for u, v in self.edges]

    def maybe_weigh(self):
        return self.weigh() if self.rng.random() < 0.5 else self.edges

    def renumber(self, first):
        number = {node: at for at, node in enumerate(self.expected, first)}
        self.expected = nx.relabel_nodes(self.expected, number)
        self.edges = [(number[u], number[v]) for u, v in self.edges]


def random_case(seed, *, thin):
    rng = random.Random(seed)
    graph = rng.choice(SHAPES + THIN_SHAPES * thin)(rng.choice([8, 10, 14, 20, 40, 120]), seed)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    n = len(graph)
    words = [a + b + c for a in SYLLABLES for b in SYLLABLES for c in "kmst"]
    labels = rng.choice(
        [
            range(n),
            range(1, n + 1),
            range(1, n + 1),
            range(701, 701 + n),
            sorted(rng.sample(range(10**5), n)),
            [f"v{i}" for i in range(n)],
            rng.sample(words, n),
        ]
    )
    graph = nx.relabel_nodes(graph, dict(zip(sorted(graph), labels, strict=True)))
    edges = list(graph.edges)
    if rng.random() < 0.5:
        rng.shuffle(edges)
        if rng.random() < 0.5:
            edges = [rng.choice([(u, v), (v, u)]) for u, v in edges]
    return Case(rng, graph, edges, rng.choice(" \t,;"))


def plain(case):
    return case.edges


def weighted(case):
    return case.weigh()


def weight_and_time(case):
    return [(*edge, 1_500_000_000 + 60 * at) for at, edge in enumerate(case.weigh())]


def year_last(case):
    return [(*edge, case.rng.randint(1990, 2020)) for edge in case.edges]


def unknown_header(case):
    case.delimiter = case.delimiter.strip(" ") or ","
    names = case.rng.choice(["follower followed", "citing cited", "Mentor Student", "hero comic"])
    return [names.split(), *case.edges]


def time_header(case):
    names = case.rng.choice(["timestamp user_a user_b", "date caller callee", "t i j"])
    return [names.split(), *((1000 + 20 * at, *edge) for at, edge in enumerate(case.edges))]


def commented_header(case):
    rows = [(u, v, case.rng.randint(1, 99), w) for u, v, w in case.weigh()]
    return [["# source", "target", "year", "weight"], *rows]


def counts(case):
    case.renumber(case.rng.choice([0, 1]))
    n, m = len(case.expected), len(case.edges)
    return [*case.rng.choice([[(n, m)], [(n,), (m,)], [(n,)], [(n, n, m)]]), *case.maybe_weigh()]


def lone_nodes(case):
    case.renumber(1)
    case.expected.add_node(lone := len(case.expected) + 1)
    return [*case.edges, (lone,)]


def time_first(case):
    rng = case.rng
    start, step = rng.choice([(1_600_000_000, 20), (20, 20), (0, 1), (31220, 20), (None, 0)])
    if start is None:
        return [(f"2021-03-{rng.randint(10, 28)}", *edge) for edge in case.edges]
    contacts = case.edges + rng.choices(case.edges, k=rng.choice([0, 3]) * len(case.edges))
    return [(start + at // 2 * step, *edge) for at, edge in enumerate(contacts)]


def id_first(case):
    first, mark = case.rng.choice([(0, ""), (1, ""), (1, "e")])
    return [(f"{mark}{at}", *edge) for at, edge in enumerate(case.maybe_weigh(), first)]


def layer_first(case):
    layers = sorted(case.rng.randint(1, 3) for _ in case.edges)
    return [(layer, *edge) for layer, edge in zip(layers, case.maybe_weigh(), strict=True)]


def relation_between(case):
    relations = case.rng.choice([["pp"], ["knows", "likes", "cites"]])
    return [(u, case.rng.choice(relations), v) for u, v in case.edges]


def neighbours(case):
    return [(node, *near) for node, near in case.expected.adjacency()]


def neighbours_once(case):
    return [line.split() for line in nx.generate_adjlist(case.expected)]


def neighbours_with_weights(case):
    case.weigh()
    case.delimiter = "\t"
    return [
        (u, *(f"{v},{data['weight']}" for v, data in near.items()))
        for u, near in case.expected.adjacency()
    ]


def long_rows(case):
    return list(zip(*case.edges, strict=True))


def _cells(case, zero="0"):
    graph = case.expected
    return [[graph[u][v].get("weight", 1) if v in graph[u] else zero for v in graph] for u in graph]


def bare_matrix(case):
    case.renumber(0)
    case.maybe_weigh()
    return [(len(case.expected),)] * (case.rng.random() < 0.3) + _cells(case)


def labelled_matrix(case):
    case.maybe_weigh()
    spaced = case.delimiter == " "
    cells = _cells(case, "0" if spaced else case.rng.choice(["0", "", "0.0", "-"]))
    corner = case.rng.choice([[], ["name"]] if spaced else [[""], ["name"]])
    side = ([u, *row] for u, row in zip(case.expected, cells, strict=True))
    return [[*corner, *case.expected], *side]


def half_labelled_matrix(case):
    case.maybe_weigh()
    if case.rng.random() < 0.5:
        return [list(case.expected), *_cells(case)]
    side = [[u, *row] for u, row in zip(case.expected, _cells(case), strict=True)]
    top = ["id", *(f"V{at + 1}" for at in range(len(side)))]
    return [top] * (case.rng.random() < 0.5) + side


def two_mode_matrix(case):
    rng = case.rng
    height, width = rng.sample(range(3, 14), 2)
    cells = [[int(rng.random() < 0.4) for _ in range(width)] for _ in range(height)]
    named = rng.random() < 0.5
    side = [f"{'woman' if named else 'L'}{at + 1}" for at in range(height)]
    top = [f"{'event' if named else 'R'}{at + 1}" for at in range(width)]
    case.expected = nx.empty_graph(side + top)
    case.expected.add_edges_from(
        (u, v)
        for u, row in zip(side, cells, strict=True)
        for v, x in zip(top, row, strict=True)
        if x
    )
    rows = [[u, *row] for u, row in zip(side, cells, strict=True)]
    return [["name", *top], *rows] if named else cells


def table_of_nodes(case):
    rng, nodes = case.rng, list(case.expected)
    case.expected = None
    return rng.choice(
        [
            [("Id", "Label"), *((u, f"Node_{u}") for u in nodes)],
            [("name", "age", "town"), *((u, rng.randint(200, 260), "Oslo") for u in nodes)],
            [(u, round(rng.random(), 3), round(rng.random(), 3)) for u in nodes],
        ]
    )


OPEN = [
    *(plain, weighted, weight_and_time, year_last, unknown_header, time_header, commented_header),
    *(counts, lone_nodes, neighbours, neighbours_once, neighbours_with_weights),
    *(bare_matrix, labelled_matrix, half_labelled_matrix),
]
"""These open with no option."""
MAY_BE_REFUSED = [
    *(time_first, id_first, layer_first, relation_between),
    *(long_rows, two_mode_matrix, table_of_nodes),
]
