"""From a candidate to a list of members, each with the chance that it belongs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from detect.auto.hubs import own_hubs
from detect.auto.measures import Candidate
from detect.auto.rounds import Round
from detect.auto.survey import Indices, Mask, Values, median
from detect.auto.ties import TINY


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


def group(latest: Round, members: Indices, candidate: Candidate) -> Group:
    """Rank the members by the chance that they belong. A seed's is 1."""
    terms = _evidence(latest, members, candidate)
    log_odds = sum(weight * terms[name] for name, weight in latest.constants.confidence)
    is_seed = latest.ranking.ties.graph.seed[members]
    chances = np.where(is_seed, 1.0, 1 / (1 + np.exp(-log_odds))).astype(np.float32)
    order = np.lexsort((-chances, ~is_seed))
    terms = {name: values[order] for name, values in terms.items()}
    return Group(
        members[order], chances[order].astype(float), candidate.measures["cohesion"], terms
    )


def _evidence(latest: Round, members: Indices, candidate: Candidate) -> Mapping[str, Values]:
    """What confidence rests on, with a value for each member."""
    ranking, graph = latest.ranking, latest.ranking.ties.graph
    inside = graph.mask(members)
    links = graph.count(inside[graph.other])[members] + 1
    share = links / (graph.degree[members] + 2)
    visits = np.log(np.where(ranking.ties.hubs, 1, ranking.pagerank)[members] + TINY)
    of_the_set = {
        **candidate.measures,
        "base": 1.0,
        "trust": np.clip(candidate.trust, -30, 10) / 10,
        "cut_short": latest.cut_short,
        "size": np.log(len(members)),
        "exhausted": latest.exhausted,
        "no_peak": not any(candidate is each for each in latest.candidates),
    }
    holding, excluding = np.zeros((2, len(inside)))
    for each in latest.candidates:
        sureness, held = 1 / (1 + np.exp(-each.trust / 5)), graph.mask(each.members)
        holding = np.maximum(holding, sureness * held)
        excluding = np.maximum(excluding, sureness * ~held * ~ranking.ties.hubs)
    inward = ranking.ties.spread(inside)[members]
    tie_share = np.where(ranking.ties.hubs[members], share, inward / ranking.ties.padded_total[members])
    near_seed = graph.mask(graph.other[graph.seed[graph.node]])[members]
    return {
        **{name: np.full(len(members), float(value)) for name, value in of_the_set.items()},
        "standing": np.log(links / median(links)),  # its links inside, over the median member's
        "share": share,  # of its links that stay inside
        "relative_share": np.log(share / median(share)),
        "holding": holding[members],
        "excluding": excluding[members],
        "tie_share": tie_share,
        "near_seed": near_seed.astype(float),
        "own_links": np.log(links),
        "seed_links": np.full(len(members), np.log(links[graph.seed[members]].mean())),
        "seed_share": np.full(len(members), share[graph.seed[members]].mean()),
        "nearness": np.clip(visits - median(visits), -2, 2),
        "dead_end": (_inner_links(latest, inside)[1][members] == 0).astype(float),
    }


def _inner_links(latest: Round, inside: Mask) -> tuple[Values, Values]:
    """For each node, how many members link to it, and to how many it links."""
    graph = latest.ranking.ties.graph
    # Counted from the linking side, which has an entry under every back-link policy.
    from_members = graph.other[inside[graph.node] & graph.outgoing]
    in_links = np.bincount(from_members, minlength=len(inside)).astype(float)
    return in_links, graph.count(inside[graph.other] & graph.outgoing)
