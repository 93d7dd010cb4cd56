"""Hubs and site navigation: nodes whose links say nothing about who belongs with whom."""

import numpy as np

from detect.auto.survey import ExploredGraph, Indices, Mask, Values

# A directory has this many times the typical node's links. Leading members stay below it.
GIANT = 8
# Navigation is linked with this share of the nodes read. Only a chapter's own contents page comes
# near, and it falls behind as the reads pass the chapter's end.
UBIQUITOUS = 0.55
# A lower share will do, if most of a node's links lead elsewhere or it links to nothing here.
POPULAR = 0.2
# Linked from this share of members and of outsiders alike, a node is a hub whatever it links to,
# if it has this many times the typical node's links. In a dense graph every node is everywhere.
EVERYWHERE, STANDS_OUT = 0.85, 1.5
# Added to each share, since the first few nodes read may well share a neighbour by chance.
COINCIDENCE = 3
# How many times more marks a real difference, in a count or a rate, rather than luck.
CLEARLY = 3
# Fewer outsiders than this cannot show that outsiders ignore a node.
FEWEST_WITNESSES = 8


def typical_degree(graph: ExploredGraph) -> float:
    return max(1.0, float(np.median(graph.degree[graph.known]))) if graph.known.any() else 1.0


def giants(graph: ExploredGraph) -> Mask:
    return graph.degree > GIANT * typical_degree(graph)


def suspect_hubs(graph: ExploredGraph) -> Mask:
    """The nodes to set aside, judged afresh after every batch. A seed is never one."""
    reads, degree, typical = graph.known.sum(), graph.degree, typical_degree(graph)
    with_read = graph.known[graph.other]
    linked = graph.count(with_read)
    one_way_in_links = _one_way_in_links(graph, graph.known)
    popular = one_way_in_links > POPULAR * reads + COINCIDENCE
    most = UBIQUITOUS * reads + COINCIDENCE

    directory = giants(graph) & (degree > CLEARLY * linked) & (linked > POPULAR * reads)
    index = (degree > CLEARLY * typical) & (linked > most)
    # A long menu's pages link to each other, and may be most of what has been read.
    strangers = reads - 1 - graph.count(with_read & graph.outgoing)
    menu = (one_way_in_links > most) | (
        one_way_in_links > np.maximum(EVERYWHERE * strangers, 2 * COINCIDENCE)
    )
    dead_end = popular & (graph.count(with_read & graph.outgoing & ~popular[graph.other]) == 0)
    hubs: Mask = (directory | index | menu | dead_end) & graph.asked & ~graph.seed
    return hubs


def confirm_hubs(graph: ExploredGraph, members: Indices) -> Mask:
    """The hubs, judged with the border in hand: outsiders link to a hub much as members do."""
    suspects = suspect_hubs(graph)
    inside = np.zeros_like(suspects)
    inside[members] = True
    # An outsider that links to nothing is no witness.
    witnesses = graph.known & ~inside & ~suspects & (graph.count(graph.outgoing) > 0)
    if witnesses.sum() < FEWEST_WITNESSES:
        return suspects
    outside_links = graph.count(witnesses[graph.other] & graph.incoming)
    among_outsiders = (outside_links + 1) / witnesses.sum()
    among_members = graph.count(inside[graph.other] & graph.incoming) / len(members)
    own = (among_members > CLEARLY * among_outsiders) & (graph.degree < CLEARLY * len(members))

    aloof = graph.count(inside[graph.other] & graph.outgoing) == 0
    reference = aloof & (among_members > POPULAR) & (outside_links >= COINCIDENCE)
    everywhere = np.minimum(among_members, among_outsiders) > EVERYWHERE
    everywhere &= graph.degree > STANDS_OUT * typical_degree(graph)
    hubs: Mask = (suspects | reference | everywhere) & ~own & graph.asked & ~graph.seed
    return hubs


def _one_way_in_links(graph: ExploredGraph, among: Mask) -> Values:
    """For each node, how many of these link to it and get no link back."""
    # Counted from the linking side, which has an entry under every back-link policy.
    one_way = among[graph.node] & graph.outgoing & ~graph.incoming
    return np.bincount(graph.other[one_way], minlength=len(among)).astype(float)
