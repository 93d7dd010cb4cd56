"""How the links' weights count, when the user has said so. It serves every method."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from detect.links import Links, Node
from detect.protocol import Detection, Detector, Halt, Outcome
from detect.settings import Settings

WEIGHTS: dict[str, Callable[[float], float]] = {
    "use": float,
    "log": math.log1p,
    "ignore": lambda weight: 1.0,
}


def with_weights(
    detector: Detector, name: str, seeds: Sequence[Node], settings: Settings
) -> Detection:
    """Run the detector on links whose weights are changed by the rule of this name."""
    change = WEIGHTS[name]

    def changed(links: Links) -> Links:
        out, back = ({n: change(w) for n, w in side.items()} for side in (links.out, links.back))
        return replace(links, out=out, back=back)

    detection = detector(seeds, settings)
    try:
        ask = next(detection)
        while True:
            try:
                answers = yield ask
            except Halt as halt:
                ask = detection.throw(halt)
            else:
                ask = detection.send(list(map(changed, answers)))
    except StopIteration as end:
        outcome: Outcome = end.value
    return replace(outcome, weights=name)
