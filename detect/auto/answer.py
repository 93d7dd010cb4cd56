"""From the rounds' candidates to the outcome: ranked members, levels, hubs and the trace."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from detect.auto.border import LEVEL_SPACING, Candidate, apart, best_candidate, peaks, runner_up
from detect.auto.confidence import confidence
from detect.auto.hubs import confirm_hubs, giants
from detect.auto.no_community import FAIR_TRIAL
from detect.auto.ranking import best, settle
from detect.auto.survey import ExploredGraph, Indices, Mask, Survey
from detect.auto.ties import weigh
from detect.links import Node
from detect.protocol import Level, Outcome, Step, Stop

MEASURE = "cohesion"
# A level further than this factor from the size asked for is no answer to the request.
NEAR_ENOUGH = 2
# With this share of all the nodes seen, a peak is the whole network, whose cohesion means nothing.
WHOLE = 0.8

WEAK_BORDER = Stop("boundary", "No border is clear, and this is the one that came nearest.")
SEED_IS_HUB = " A seed is a hub, and this is only one of the communities that it links with."


def conclude(
    survey: Survey, graph: ExploredGraph, history: Sequence[Candidate], stop: Stop, size: int | None
) -> Outcome:
    """The highest peak, or the level nearest to `size`, judged again on all that has been read."""
    chosen, natural = best_candidate(history), True
    if size is not None:
        chosen, natural, stop = _nearest(history, size, stop)
    elif chosen.size >= max(FAIR_TRIAL, WHOLE * len(graph.seed)) and (border := runner_up(history)):
        chosen, stop = border, WEAK_BORDER
    levels = [peak for peak in peaks(history) if peak is not chosen]
    hubs = confirm_hubs(graph, chosen.members)
    ties = weigh(graph, hubs)
    members = chosen.members[~hubs[chosen.members]]
    settled = settle(ties, settle(ties, members))
    if size is None or (natural and apart(len(settled), len(members)) <= LEVEL_SPACING):
        members = settled
    chances = confidence(ties, members, hubs, history, size_given=size is not None)
    order = np.argsort(-chances, kind="stable")
    members, chances = members[order], chances[order]
    if (giants(graph) & graph.seed & (graph.degree > 2 * len(members))).any():
        stop = Stop(stop.reason, stop.detail + SEED_IS_HUB)
    return Outcome(
        members=survey.names(members),
        stop=stop,
        trace=_trace(survey, history),
        measure=MEASURE,
        confidence=dict(zip(survey.names(members), chances.tolist(), strict=True)),
        hubs=_most_linked_first(survey, graph, hubs),
        levels=[
            Level(survey.names(nodes), score)
            for nodes, score in _nest(members, chosen.cohesion, levels, hubs)
        ],
    )


def nothing_found(
    survey: Survey, graph: ExploredGraph, history: Sequence[Candidate], why: str
) -> Outcome:
    seeds = np.flatnonzero(graph.seed)
    return Outcome(
        members=survey.names(seeds),
        stop=Stop("no-community", f"There is no community around the seed: {why}."),
        trace=_trace(survey, history),
        measure=MEASURE,
        confidence=dict.fromkeys(survey.names(seeds), 1.0),
        hubs=_most_linked_first(survey, graph, confirm_hubs(graph, seeds)),
    )


def _nearest(history: Sequence[Candidate], size: int, stop: Stop) -> tuple[Candidate, bool, Stop]:
    """The candidate for this size, whether it is a natural one, and the stop that says so."""
    whole = [best_candidate(history)] if stop.reason == "exhausted" else []
    near = [peak for peak in peaks(history) + whole if apart(peak.size, size) <= NEAR_ENOUGH]
    chosen = min(near or history, key=lambda candidate: apart(candidate.size, size))
    if near:
        stop = Stop("size", f"This is the natural community nearest to {size:,} members.")
    elif stop.reason == "boundary":
        stop = Stop("size", f"No natural community has about {size:,} members: these fit best.")
    return chosen, bool(near), stop


def _nest(
    members: Indices, score: float, others: Sequence[Candidate], hubs: Mask
) -> list[tuple[Indices, float]]:
    """The levels, smallest first, trimmed or filled so that each lies within the next."""
    levels = [(members, score)]
    for peak in reversed([peak for peak in others if peak.size < len(members)]):
        outer = levels[0][0]
        nodes = outer[np.isin(outer, peak.members)]
        # A peak that growth went on to abandon is no part of this community.
        if peak.size / LEVEL_SPACING <= len(nodes) <= len(outer) / LEVEL_SPACING:
            levels.insert(0, (nodes, peak.cohesion))
    for peak in (peak for peak in others if peak.size > len(members)):
        inner = levels[-1][0]
        added = peak.members[~np.isin(peak.members, inner) & ~hubs[peak.members]]
        if len(inner) + len(added) >= LEVEL_SPACING * len(inner):
            levels.append((np.concatenate([inner, added]), peak.cohesion))
    return levels


def _trace(survey: Survey, history: Sequence[Candidate]) -> list[Step]:
    """Who left and who joined in each round, with the cohesion that the round ended on."""
    steps = [Step(seed, history[0].cohesion) for seed in survey.names(history[0].members)]
    for before, after in pairwise(history):
        left = before.members[~np.isin(before.members, after.members)]
        joined = after.members[~np.isin(after.members, before.members)]
        steps += [Step(node, after.cohesion, removed=True) for node in survey.names(left)]
        steps += [Step(node, after.cohesion) for node in survey.names(joined)]
    return steps


def _most_linked_first(survey: Survey, graph: ExploredGraph, nodes: Mask) -> list[Node]:
    return survey.names(best(np.where(nodes, graph.degree + 1, 0.0), len(nodes)))
