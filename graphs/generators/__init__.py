"""The families that a generator spec can name. `plan` says how to write one."""

from graphs.generators import far_graphs, lower_bounds, named, near_cliques, random_graphs, shapes
from graphs.generators.plan import Family

FAMILIES: dict[str, Family] = {
    **named.FAMILIES,
    **shapes.FAMILIES,
    **random_graphs.FAMILIES,
    **near_cliques.FAMILIES,
    **far_graphs.FAMILIES,
    **lower_bounds.FAMILIES,
}
