"""Bagrow, Evaluating Local Community Methods in Networks (2008), appendix A."""

from detect.growth.method import Method
from detect.growth.record import Record, drain
from detect.links import Node
from detect.stopping.rule import WhileItHolds


class Strength:
    """p_eff (equation A3): the share of members with more neighbours inside C than outside."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._changes = record.watch()
        self._strong: set[Node] = set()

    def share(self) -> float:
        for node in drain(self._changes):
            if node in self._record.members and self._record.outwardness(node) < 0:
                self._strong.add(node)
            else:
                self._strong.discard(node)
        return len(self._strong) / len(self._record.members)


class PStrong(WhileItHolds):
    """C is p-strong when p_eff ≥ p (equation A2)."""

    default_p = 0.9

    def __init__(self, method: Method) -> None:
        super().__init__(method)
        self._strength = Strength(self.record)
        self._p = method.settings.p or self.default_p
        self.detail = (
            f"With the next node, under {self._p:.0%} of the members would link mostly inside."
        )

    def holds(self) -> bool:
        return self._strength.share() >= self._p
