"""Where the community ends: the peaks of cohesion as it grows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from detect.auto.ranking import best
from detect.auto.survey import Indices, Values
from detect.auto.ties import Ties

# What loops count for in cohesion, beside the ties kept inside. Without them, any twig of a sparse
# graph is a peak.
LOOPS = 0.65
# Ties grow with triangles, which overrates a small clique inside a larger community. This much is
# taken off for each factor of e by which inner links have more common neighbours than the rest.
CLIQUE_PENALTY = 0.035
# Added to both means, so that a few triangles in a sparse graph make no large factor.
STRAY_OVERLAP = 0.3

# Several seeds ask for one community that holds them all. A seed is held once it keeps half as much
# of its ties inside as the members do. Leaving one out costs this share of cohesion.
HELD, NEGLECT = 0.5, 0.3

# How far to look past a usual peak, as a share of its size.
DOUBT = 0.165
# Chance makes a peak more easily with few links a member, with many ties that leave, with those
# ties as strong as the inner ones, and with outsiders nearly as good as the members. For each: its
# usual value, and how fast doubt follows it.
USUAL_LINKS, PER_LINKS = 7.4, 4
USUAL_KEPT, PER_KEPT = 0.66, 2
USUAL_BLUR, PER_BLUR = 0.57, 2
USUAL_RIVALRY, PER_RIVALRY = 0.4, 6
# Even a sure peak must outlast a round, and none need outlast this share of itself and this many.
LEAST_PATIENCE = 0.07
MOST_PATIENCE, MOST_EXTRA = 0.8, 25
# A peak that outlasted this share of its doubt is a better answer than the whole network.
NEARLY_HELD = 0.3

# A level beats every candidate within this factor of its size. Any nearer is the same level.
LEVEL_SPACING = 1.3
# Any triangle is a peak, and tells the reader nothing.
SMALLEST_LEVEL = 4


@dataclass(frozen=True)
class Candidate:
    """One round's community, as measured in that round."""

    members: Indices
    kept: float  # the share of its ties' strength that stays inside
    links: float  # between members
    cliquishness: float  # common neighbours of an inner link, over those of a link that leaves
    blur: float  # the strength of a tie that leaves, over that of an inner one
    held: float  # from 0 to 1: how well it holds the loosest of several seeds
    rivalry: float  # the best outsiders' affinity, as a share of the members'

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def loops(self) -> float:
        """The share of its links that a tree would not need. Any connected set has the rest."""
        return max(0, self.links - self.size + 1) / (self.links + 1)

    @cached_property
    def cohesion(self) -> float:
        """From 0 to 1."""
        score = self.kept + LOOPS * self.loops - CLIQUE_PENALTY * math.log(self.cliquishness)
        return min(max(score / (1 + LOOPS), 0.0), 1.0) * (1 - NEGLECT * (1 - self.held))

    @property
    def confirm_at_size(self) -> float:
        """The size that growth must reach, outcome nothing better, for this peak to be trusted."""
        links_each = 2 * self.links / self.size + 0.5  # never 0
        doubt = (
            DOUBT
            * (USUAL_LINKS / links_each) ** PER_LINKS
            * math.exp(PER_KEPT * (USUAL_KEPT - self.kept))
            * (self.blur / USUAL_BLUR) ** PER_BLUR
            * math.exp(PER_RIVALRY * (self.rivalry - USUAL_RIVALRY))
        )
        extra = min(doubt * self.size, MOST_PATIENCE * self.size + MOST_EXTRA)
        return (1 + LEAST_PATIENCE) * self.size + 1 + extra


def measure(ties: Ties, members: Indices, affinities: Values) -> Candidate:
    inside = ties.mask(members)
    inner = inside[ties.node] & inside[ties.other]
    inward = ties.per_node(ties.strength * inner)
    kept = float(inward.sum() / ties.total[members].sum())
    fits = (inward / ties.total)[ties.seed & ties.known]
    leaving = inside[ties.node] & ~inner
    within, beyond = (STRAY_OVERLAP + _mean(ties.overlap[part]) for part in (inner, leaving))
    inner_tie = _mean(ties.strength[inner])
    seats = max(3, len(members) // 2)  # that the best outsiders would take next
    rivals = affinities[best(np.where(inside, 0.0, affinities), seats)].sum() / seats
    own = _mean(affinities[inside & ~ties.seed]) or math.inf
    return Candidate(
        members=members,
        kept=kept,
        links=int(inner.sum()) / 2,
        cliquishness=within / beyond,
        blur=_mean(ties.strength[leaving]) / inner_tie if inner_tie else 1.0,
        held=min(1.0, float(fits.min()) / (HELD * kept)) if kept and len(fits) > 1 else 1.0,
        rivalry=min(1.0, float(rivals / own)),
    )


def _mean(values: Values) -> float:
    return float(values.sum() / max(1, len(values)))


def best_candidate(history: Sequence[Candidate]) -> Candidate:
    return max(history, key=lambda candidate: candidate.cohesion)


def runner_up(history: Sequence[Candidate]) -> Candidate | None:
    """Of the peaks that were beaten, the one nearest to being confirmed, if any came near."""
    nearest, most, leader = None, NEARLY_HELD, history[0]
    for before, candidate in pairwise(history):
        if candidate.cohesion > leader.cohesion:
            lasted = (before.size - leader.size) / (leader.confirm_at_size - leader.size)
            if lasted > most and SMALLEST_LEVEL <= leader.size < history[-1].size / 2:
                nearest, most = leader, lasted
            leader = candidate
    return nearest


def peaks(history: Sequence[Candidate]) -> list[Candidate]:
    """The candidates that beat all others of about their size, smallest first."""

    def is_peak(candidate: Candidate) -> bool:
        near = [other for other in history if apart(other.size, candidate.size) <= LEVEL_SPACING]
        return (
            candidate.size >= SMALLEST_LEVEL
            and candidate.loops > 0
            and best_candidate(near) is candidate
        )

    # The last candidate may only be the highest so far.
    return sorted(filter(is_peak, history[:-1]), key=lambda candidate: candidate.size)


def apart(size: int, other: int) -> float:
    """The factor between two sizes."""
    return max(size / other, other / size)
