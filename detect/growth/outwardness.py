"""Bagrow, Evaluating Local Community Methods in Networks (2008), section II."""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count

from detect.growth.method import Method
from detect.growth.record import drain
from detect.links import Node
from detect.settings import Settings


class Outwardness(Method):
    """Admit the candidate of least Ω = (k_out - k_in) / k, and follow M_out.

    Only the neighbours of a node that joins or is read change their Ω. Each gets a new entry on
    the heap, and its old one is skipped when it comes to the top.
    """

    measure = "links leaving the community (M_out)"
    default_stop = "least-squares"

    def __init__(self, seeds: Sequence[Node], settings: Settings) -> None:
        super().__init__(seeds, settings)
        self._changes = self.record.watch()
        self._heap: list[tuple[float, bytes, int, Node]] = []
        self._serial = count()  # keeps the heap from ever comparing two nodes

    def score(self) -> float:
        return self.record.m_out

    def next_move(self) -> list[Node]:
        record, heap = self.record, self._heap
        for node in drain(self._changes):
            if key := record.candidates.get(node):
                heappush(heap, (record.outwardness(node), key, next(self._serial), node))
        tied: dict[Node, None] = {}
        least = None
        while heap and (not tied or (self.settings.admit_ties and heap[0][0] == least)):
            least, _, _, node = heappop(heap)
            if node in record.candidates and record.outwardness(node) == least:
                tied[node] = None
        return list(tied)
