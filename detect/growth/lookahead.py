"""Lookahead (Koopmans, Broader Perception for Local Community Identification, section III).

A candidate u is judged together with the best subset of its neighbours:

    cand(C) = {{u} + S : u in B, S a subset of the neighbours of u}

That is exponential in the degree, so two bounds apply. Neither touches a candidate of degree 7 or
less, for which the search is exact.
"""

from collections.abc import Callable, Sequence
from heapq import nlargest
from itertools import combinations, islice

from detect.growth.record import Record
from detect.links import Node

MOST_READ = 16  # neighbours read for the sake of one candidate
MOST_COMBINED = 6  # neighbours whose every subset is tried: those that do best alone with it


def unread_beyond(record: Record) -> list[Node]:
    """The nodes one step past B that are still to be read."""
    beyond = (
        other for node in record.candidates for other in islice(record.neighbors[node], MOST_READ)
    )
    return [node for node in dict.fromkeys(beyond) if node not in record.explored.links]


def best_group(
    record: Record, candidate: Node, score: Callable[[Sequence[Node]], float]
) -> tuple[float, list[Node]]:
    """The best score, and the smallest group that has it, the candidate first."""
    companions = [node for node in record.neighbors[candidate] if record.may_join(node)]
    if len(companions) > MOST_COMBINED:
        companions = nlargest(MOST_COMBINED, companions, key=lambda node: score([candidate, node]))
    groups = (
        [candidate, *subset]
        for size in range(len(companions) + 1)
        for subset in combinations(companions, size)
    )
    best = max(groups, key=score)
    return score(best), best
