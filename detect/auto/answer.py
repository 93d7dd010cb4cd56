"""The search from its first read to its outcome."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from detect.auto.constants import Constants
from detect.auto.levels import LOOK_PAST, narrower, of_size, wider
from detect.auto.members import Group, admit, group
from detect.auto.ranking import best
from detect.auto.rounds import Round, Rounds
from detect.auto.stop import EXHAUSTED, NO_BORDER, UNREADABLE, decide
from detect.auto.survey import Survey
from detect.links import Links, Node
from detect.protocol import HALTED, Ask, Detection, Level, Outcome, Step, Stop
from detect.settings import Settings

# A level further than this factor from the size asked for is no answer to the request.
NEAR_ENOUGH = 1.5

SEED_IS_HUB = " A seed is a hub, and this is only one of the communities that it links with."


@dataclass(frozen=True)
class Answer:
    group: Group
    levels: list[Group]
    stop: Stop
    latest: Round


def search(seeds: Sequence[Node], settings: Settings, constants: Constants) -> Detection:
    rounds = Rounds(seeds, settings, constants)
    return _outcome(rounds.survey, (yield from find_answer(rounds, settings.size)))


def find_answer(rounds: Rounds, size: int | None) -> Generator[Ask, Sequence[Links], Answer]:
    """Read until the search is decided. With a size, read on until its level must have shown."""
    latest = yield from rounds.advance()
    while not (decision := decide(latest)):
        latest = yield from rounds.advance()
    candidate, stop = decision
    answer = group(latest, admit(latest, candidate.members), candidate, not latest.cut_short)
    levels = []
    if stop.reason != "no-community":
        levels = [*narrower(latest, answer), answer, *wider(latest, answer, 0)]

    if size is not None and stop is not UNREADABLE:
        ranked = len(latest.ranking.order)
        while not (latest.is_last or ranked >= LOOK_PAST * size or _has(levels, size)):
            del latest  # so that a large search does not hold two rounds in memory
            latest = yield from rounds.advance()
            levels += wider(latest, levels[-1], ranked) if levels else []
            ranked = max(ranked, len(latest.ranking.order))
        circle = answer if stop is NO_BORDER else None
        answer, stop = _nearest(latest, levels, circle, size)
        if not _has(levels, answer.size):
            levels = sorted([*levels, answer], key=lambda level: level.size)
    return Answer(answer, levels, HALTED if latest.cut_short else stop, latest)


def _has(levels: Sequence[Group], size: int) -> bool:
    return any(level.size == size for level in levels)


def _nearest(
    latest: Round, levels: list[Group], circle: Group | None, size: int
) -> tuple[Group, Stop]:
    """The level for this size, or else the best so many nodes, and the stop that says which."""

    def apart(level: Group) -> float:
        return max(level.size / size, size / level.size)

    near = [level for level in levels if level is not circle and apart(level) <= NEAR_ENOUGH]
    if near and not (circle and circle.size == size):
        stop = Stop("size", f"This is the natural community nearest to {size:,} members.")
        return min(near, key=apart), stop
    stop = Stop("size", f"No natural community has about {size:,} members: these fit best.")
    filled = of_size(latest, levels, size) if not _has(levels, size) else min(levels, key=apart)
    same = next((level for level in levels if level.size == filled.size), filled)
    return same, stop if filled.size >= size else EXHAUSTED


def _outcome(survey: Survey, found: Answer) -> Outcome:
    answer, levels, stop, latest = found.group, found.levels, found.stop, found.latest
    ranking, graph = latest.ranking, latest.ranking.ties.graph
    if stop.reason == "boundary" and latest.seed_is_hub:
        stop = replace(stop, detail=stop.detail + SEED_IS_HUB)
    members = survey.names(answer.members)
    hubs = ranking.ties.hubs & ~graph.mask(answer.members)
    return Outcome(
        members=members,
        stop=stop,
        trace=list(map(Step, survey.names(ranking.order), ranking.cohesion.tolist())),
        measure="cohesion",
        confidence=dict(zip(members, answer.confidence.tolist(), strict=True)),
        hubs=survey.names(best(np.where(hubs, graph.degree + 1, 0.0), len(hubs))),
        levels=[Level(survey.names(level.members), level.cohesion) for level in levels],
        weights="log" if graph.damped else "use",
    )
