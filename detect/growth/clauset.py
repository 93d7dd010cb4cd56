"""Clauset's local modularity (2005), as in Bagrow's equation 2."""

from collections.abc import Sequence

from detect.growth.method import Objective, share
from detect.growth.outer_members import OuterMembers
from detect.links import Node
from detect.settings import Settings


class Clauset(Objective):
    """R = B_in / (B_in + B_out): of the outer members' links, the share inside C.

    Each link counts once (Koopmans sums over ordered pairs), and R = 1 when no link leaves C.
    """

    measure = "local modularity (R)"
    score_is_share = True

    def __init__(self, seeds: Sequence[Node], settings: Settings) -> None:
        super().__init__(seeds, settings)
        self._outer = OuterMembers(self.record)

    def score(self, joining: Sequence[Node] = ()) -> float:
        return share(*self._outer.links(joining))
