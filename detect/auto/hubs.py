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
    return hubs


def own_hubs(graph: ExploredGraph, hubs: Mask, inside: Mask, constants: Constants) -> Mask:
    """The suspects that members link to and outsiders do not, such as a chapter's contents page."""
    outsiders = graph.known & ~inside & ~hubs & (graph.count(graph.outgoing) > 0)
    from_outside = graph.count(outsiders[graph.other] & graph.incoming) + 1
    from_inside = graph.count(inside[graph.other] & graph.incoming)
    size, clearly = inside.sum(), constants.clearly
    preferred = from_inside * outsiders.sum() > clearly * from_outside * size
    own: Mask = hubs & graph.known & preferred & (graph.degree < clearly * size)
    return own
