"""From a candidate to a list of members, each with the chance that it belongs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from detect.auto.hubs import own_hubs
from detect.auto.measures import Candidate
from detect.auto.rounds import Round
from detect.auto.survey import Indices, Mask, Values, median

TRUST_SCALE = 5  # points of trust that multiply the odds of a border by e
# A member's standing is the odds that a link of its own stays inside. These two keep a member with
# a few links, all inside, from standing above one with hundreds, nearly all inside.
UNSEEN_SHARE, LINKS_POWER = 0.2, 0.7


@dataclass(frozen=True)
class Group:
    """An answer, or one of its levels. Later rounds do not change it."""

    members: Indices  # best first
    confidence: Values
    cohesion: float
    evidence: Mapping[str, Values]  # that the confidence rests on

    @property
    def size(self) -> int:
        return len(self.members)


def admit(latest: Round, nodes: Indices) -> Indices:
    """The nodes with their own hubs, and less those that are not shown to belong.

    Anyone can be linked to, spam included. So a node whose links do not lead back to a member, in
    one step or two, needs links from nearly as many members as the others have.
    """
    ties, constants = latest.ranking.ties, latest.constants
    graph, inside = ties.graph, ties.graph.mask(nodes)
    inside |= own_hubs(graph, ties.hubs, inside, constants)
    in_links, out_links = _inner_links(latest, inside)
    enough = max(constants.fewest_in_links, constants.dead_end * median(in_links[inside]))
    returns = (out_links > 0) & ~inside & ~ties.hubs
    leads_back = (out_links > 0) | (graph.count(returns[graph.other] & graph.outgoing) > 0)
    return connected(latest, inside & (leads_back | (in_links >= enough) | graph.seed))


def connected(latest: Round, inside: Mask) -> Indices:
    """Those with a path to a seed that does not leave the set."""
    return np.flatnonzero(np.any(latest.ranking.ties.graph.rings(inside), axis=0))


def group(latest: Round, members: Indices, candidate: Candidate, unasked: bool = False) -> Group:
    """Rank the members by the chance that they belong. A seed's is 1.

    `unasked` is for the set that a search ends with by itself. Any other is an answer only when a
    user asks for its size or ends the search early, and such sets are right a little more often.
    """
    terms = _evidence(latest, members, candidate, unasked)
    log_odds = sum(weight * terms[name] for name, weight in latest.constants.confidence)
    is_seed = latest.ranking.ties.graph.seed[members]
    chances = np.where(is_seed, 1.0, 1 / (1 + np.exp(-log_odds))).astype(np.float32)
    order = np.lexsort((-chances, ~is_seed))
    terms = {name: values[order] for name, values in terms.items()}
    return Group(
        members[order], chances[order].astype(float), candidate.measures["cohesion"], terms
    )


def _evidence(
    latest: Round, members: Indices, candidate: Candidate, unasked: bool
) -> Mapping[str, Values]:
    """What confidence rests on, with a value for each member."""
    ties, graph = latest.ranking.ties, latest.ranking.ties.graph
    inside = graph.mask(members)
    links = graph.count(inside[graph.other])[members] + 1
    outside = graph.degree[members] + 2 - links + UNSEEN_SHARE * links
    # How far the surest candidate that holds a node is trusted, and the surest that does not.
    held, left_out = np.zeros((2, len(inside)))
    for each in latest.candidates:
        sureness = 1 / (1 + np.exp(-each.trust / TRUST_SCALE))
        holds = graph.mask(each.members) | ties.hubs  # no candidate judges a set's own hubs
        held = np.maximum(held, sureness * holds)
        # Who asks for a size has settled the scale, so the narrower candidates do not count.
        if unasked or latest.constants.spacing * each.size >= len(members):
            left_out = np.maximum(left_out, sureness * ~holds)
    alike = np.ones(len(members))
    return {
        "base": alike,
        "unasked": alike * unasked,
        "lead": alike * candidate.measures["lead"],
        "sharpness": alike * candidate.measures["sharpness"],
        "held": held[members],
        "held_at_end": held[members] * unasked,  # a whole search should have found a border
        "left_out": left_out[members],
        "standing": np.log(links / outside * (links / median(links)) ** LINKS_POWER),
        "dead_end": (_inner_links(latest, inside)[1][members] == 0).astype(float),
    }


def _inner_links(latest: Round, inside: Mask) -> tuple[Values, Values]:
    """For each node, how many members link to it, and to how many it links."""
    graph = latest.ranking.ties.graph
    # Counted from the linking side, which has an entry under every back-link policy.
    from_members = graph.other[inside[graph.node] & graph.outgoing]
    in_links = np.bincount(from_members, minlength=len(inside)).astype(float)
    return in_links, graph.count(inside[graph.other] & graph.outgoing)
