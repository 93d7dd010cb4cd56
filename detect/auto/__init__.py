"""The default method. docs/how-it-works/method.md explains it, and gives its measurements."""

from collections.abc import Callable, Sequence

from detect.auto.constants import FITTED, Constants
from detect.links import Node
from detect.protocol import Detection
from detect.settings import Settings

__all__ = ["detect"]


def detect(seeds: Sequence[Node], settings: Settings, constants: Constants = FITTED) -> Detection:
    """The community within the first border that can be trusted, or else the seeds' circle."""
    return load()(seeds, settings, constants)


def load() -> Callable[[Sequence[Node], Settings, Constants], Detection]:
    """The method's code is imported late, since numpy takes a tenth of a second."""
    from detect.auto.answer import search

    return search
