"""The growth curve, for the report's script to draw."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from math import inf, isfinite
from typing import Any

from crawler.results.result import Result


def curve(
    result: Result, marked: Sequence[int], numbers: Mapping[str, int]
) -> dict[str, Any] | None:
    """The trace's points, and which stands for each of the `marked` sizes."""
    trace = result.trace
    sizes = list(accumulate(-1 if step.removed else 1 for step in trace))
    # A method that works in rounds gives each step its round's score: one point will do for them.
    ends = [at for at, (one, later) in enumerate(pairwise(trace)) if one.score != later.score]
    in_rounds = result.method == "auto"
    steps = [*ends, len(trace) - 1] if in_rounds else list(range(len(trace)))
    if len(steps) < 2:
        return None
    steady = all(sizes[one] < sizes[later] for one, later in pairwise(steps))
    level_scores = {len(level.members): level.score for level in result.levels}

    def point_of(size: int) -> int:
        def distance(step: int) -> tuple[bool, int, int]:
            return trace[step].score != level_scores.get(size), abs(sizes[step] - size), -step

        return steps.index(min(steps, key=distance))

    points = list(map(point_of, marked))
    counts = [sizes[step] for step in steps]
    for point, size in zip(points, marked, strict=True):
        # A level is its round's nodes, give or take a few that were judged again at the end.
        if [0, *counts][point] < size < [*counts, inf][point + 1]:
            counts[point] = size
    crowded = len(marked) > 1 and counts[-1] > 30 * min(marked)  # the small levels, on one spot
    scores = [trace[step].score for step in steps]
    return {
        "measure": result.measure,
        "axis": "Members" if steady else "Steps, in and out",
        "logarithmic": steady and crowded and counts[0] > 0,
        "positions": counts if steady else [step + 1 for step in steps],
        "scores": [float(f"{score:.5g}") if isfinite(score) else None for score in scores],
        "sizes": counts,
        "nodes": [] if in_rounds else [numbers.get(str(step.node), -1) for step in trace],
        "levels": points,
    }
