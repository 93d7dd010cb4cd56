"""The members that have a link leading outside, for the scores that single them out."""

from collections.abc import Sequence

from detect.growth.record import Record, drain
from detect.links import Node


class OuterMembers:
    """Bagrow's C_border, which Koopmans and Nahvi call B. The rest of C is the core."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._changes = record.watch()
        self._core: set[Node] = set()
        self._core_links = 0.0

    def size(self, joining: Sequence[Node] = ()) -> int:
        """How many members would be outer members if these nodes joined."""
        enclosed = self._enclosed_by(joining)
        return len(self._record.members) + len(joining) - len(self._core) - len(enclosed)

    def links(self, joining: Sequence[Node] = ()) -> tuple[float, int]:
        """B_in and B_out: the outer members' links that stay in C, and that leave it."""
        m_in, m_out = self._record.totals(joining)
        if enclosed := self._enclosed_by(joining):
            m_in -= sum(map(self._links_to_core, enclosed))
            m_in -= len(self._record.links_among(enclosed)) / 2
        return m_in - self._core_links, m_out

    def _enclosed_by(self, joining: Sequence[Node]) -> list[Node]:
        """The nodes that would move into the core."""
        if self._changes:
            self._catch_up()
        record = self._record
        turned_inward = dict.fromkeys(joining, 0)
        for node in joining:
            for member in record.from_members[node]:
                turned_inward[member] = turned_inward.get(member, 0) + 1
        if len(joining) > 1:
            for node, _ in record.links_among(joining):
                turned_inward[node] += 1
        return [node for node, count in turned_inward.items() if count == record.outward[node]]

    def _catch_up(self) -> None:
        for node in drain(self._changes):
            in_core = node in self._record.members and not self._record.outward[node]
            if in_core and node not in self._core:
                self._core.add(node)
                self._core_links += self._links_to_core(node)
            elif not in_core and node in self._core:
                self._core.remove(node)
                self._core_links -= self._links_to_core(node)

    def _links_to_core(self, node: Node) -> float:
        ends = (self._record.neighbors[node], self._record.linkers[node])
        return sum(len(self._core.intersection(others)) for others in ends) / 2
