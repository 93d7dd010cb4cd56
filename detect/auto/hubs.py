"""Hubs and site navigation: nodes whose links say nothing about who belongs with whom."""

import numpy as np

from detect.auto.constants import Constants
from detect.auto.survey import ExploredGraph, Mask


def suspect_hubs(graph: ExploredGraph, constants: Constants) -> Mask:
    """The nodes to set aside, judged afresh after every batch. A seed is never one."""
    reads, by_chance = graph.known.sum(), constants.by_chance
    most = constants.most * reads + by_chance
    with_read = graph.known[graph.other]
    # Counted from the linking side, which has an entry under every back-link policy.
    one_way = graph.known[graph.node] & graph.outgoing & ~graph.incoming
    one_way_in_links = np.bincount(graph.other[one_way], minlength=len(graph.seed))

    large = graph.degree > constants.clearly * graph.typical_degree
    index = large & (graph.count(with_read) > most)
    # A long menu's pages link to each other, and may be most of what has been read.
    not_linked_to = reads - 1 - graph.count(with_read & graph.outgoing)
    nearly_all = np.maximum(constants.nearly_all * not_linked_to, 2 * by_chance)
    menu = one_way_in_links > np.minimum(most, nearly_all)
    popular = one_way_in_links > constants.popular * reads + by_chance
    dead_end = popular & (graph.count(with_read & graph.outgoing & ~popular[graph.other]) == 0)
    hubs: Mask = (index | menu | dead_end) & graph.asked & ~graph.seed
    return hubs & ~_only_way_on(graph, hubs, constants)


def _only_way_on(graph: ExploredGraph, hubs: Mask, constants: Constants) -> Mask:
    """The least linked hub next to the seeds, if hubs shut the seeds in with next to nothing.

    A seed whose one link leads to a well linked node belongs wherever that node does.
    """
    open_nodes = ~hubs & (graph.known | ~graph.asked)
    reached = graph.seed
    while hubs.any() and reached.sum() <= constants.by_chance:
        around = graph.mask(graph.other[reached[graph.node]])
        if not (around & open_nodes & ~reached).any():
            leads_on = graph.count(open_nodes[graph.other] & ~reached[graph.other]) > 0
            ways = np.flatnonzero(around & hubs & graph.known & leads_on)
            return graph.mask(ways[np.argsort(graph.degree[ways], kind="stable")[:1]])
        reached = reached | (around & open_nodes)
    return np.zeros_like(hubs)


def own_hubs(graph: ExploredGraph, hubs: Mask, inside: Mask, constants: Constants) -> Mask:
    """The suspects that are the set's own: a chapter's contents page, or a leading blog.

    Either only members link to it, or it is no menu and its links mostly stay inside.
    """
    outsiders = graph.known & ~inside & ~hubs & (graph.count(graph.outgoing) > 0)
    from_outside = graph.count(outsiders[graph.other] & graph.incoming) + 1
    from_inside = graph.count(inside[graph.other] & graph.incoming)
    size, clearly = inside.sum(), constants.clearly
    preferred = from_inside * outsiders.sum() > clearly * from_outside * size
    to_inside = graph.count(inside[graph.other] & graph.outgoing)
    leading = (
        (to_inside > constants.majority * graph.count(graph.outgoing) + constants.by_chance)
        & (graph.count(inside[graph.other]) > constants.most * graph.degree)
        & (from_inside < constants.nearly_all * size)
    )
    own: Mask = hubs & graph.known & (leading | (preferred & (graph.degree < clearly * size)))
    return own
