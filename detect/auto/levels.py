"""The communities at other scales, each inside the next.

A level is fixed in the round that finds it, and every search reads in the same order. So a search
that asks for a level's size comes to the same level, with the same confidence.
"""

import numpy as np

from detect.auto.measures import Candidate
from detect.auto.members import Group, admit, connected, group
from detect.auto.ranking import nearest_first
from detect.auto.rounds import Round

# A search for a size goes on until it has ranked this many times as many nodes.
LOOK_PAST = 2
# Any triangle is a peak, and tells the reader nothing.
SMALLEST_LEVEL = 4


def narrower(latest: Round, answer: Group) -> list[Group]:
    """The levels within the answer, smallest first."""
    spacing, mask = latest.constants.spacing, latest.ranking.ties.graph.mask
    levels = [answer]
    for candidate in reversed(_plausible(latest)):
        outer = levels[0]
        nodes = connected(latest, mask(admit(latest, candidate.members)) & mask(outer.members))
        if max(SMALLEST_LEVEL, candidate.size / spacing) <= len(nodes) <= outer.size / spacing:
            levels.insert(0, group(latest, nodes, candidate))
    return levels[:-1]


def wider(latest: Round, inner: Group, ranked_before: int) -> list[Group]:
    """The levels around `inner` that this round adds, smallest first."""
    spacing, ranked = latest.constants.spacing, len(latest.ranking.order)
    levels = [inner]
    for candidate in _plausible(latest):
        tested = candidate.trust > 0 or latest.is_last or LOOK_PAST * candidate.size <= ranked
        if tested and candidate.size >= spacing * levels[-1].size:
            nodes = np.union1d(admit(latest, candidate.members), levels[-1].members)
            # A search for a smaller size would have ended before this round.
            if LOOK_PAST * len(nodes) > ranked_before:
                levels.append(group(latest, nodes, candidate))
    return levels[1:]


def of_size(latest: Round, levels: list[Group], size: int) -> Group:
    """The `size` nodes nearest to the seeds, chosen so that they fit between the levels."""
    graph = latest.ranking.ties.graph
    inner = [level.members for level in levels if level.size < size]
    outer = [level.members for level in levels if level.size > size]
    inside = graph.mask(inner[-1]) if inner else graph.seed.copy()
    waiting = nearest_first(latest.ranking)
    if outer:
        waiting = np.concatenate([waiting[np.isin(waiting, outer[0])], outer[0]])
    else:
        waiting = waiting[np.isin(waiting, admit(latest, waiting))]
    waiting = np.array(list(dict.fromkeys(waiting.tolist())), np.intp)
    while (room := size - inside.sum()) > 0:
        linked = graph.mask(graph.other[inside[graph.node]])
        waiting = waiting[~inside[waiting]]
        ready = np.flatnonzero(linked[waiting])
        if not len(ready):
            break
        # All that are ready among the best, or else the best that is ready.
        inside[waiting[ready[: max(1, int((ready < room).sum()))]]] = True
    members = np.flatnonzero(inside)
    return group(latest, members, latest.measure(members))


def _plausible(latest: Round) -> list[Candidate]:
    least = latest.constants.plausible
    return [c for c in latest.candidates if c.trust > least and not c.measures["whole"]]
