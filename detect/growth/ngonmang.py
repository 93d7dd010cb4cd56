"""Ngonmang, Tchuente and Viennet's method (2012), as in Nahvi's section 2-3."""

from collections.abc import Sequence

from detect.growth.method import Phased, Reads, exceeds, odds
from detect.growth.record import drain
from detect.links import Node
from detect.settings import Settings


class Ngonmang(Phased):
    """T = Σ k_in / (1 + d) over Σ k_out · (1 + d), summed over the members.

    d is the distance from the nearest seed along the links seen so far. Each round admits together
    all the candidates that would raise T. When none would, members whose leaving raises T are
    removed, except seeds and those that hold C together.
    """

    measure = "inside over outside degree, by distance (T)"

    def __init__(self, seeds: Sequence[Node], settings: Settings) -> None:
        super().__init__(seeds, settings)
        self._changes = self.record.watch()
        self._reach = dict.fromkeys(seeds, 1)  # 1 + d
        self._terms: dict[Node, tuple[float, int]] = {}  # each member's part of the two sums
        self._t_in, self._t_ex = 0.0, 0

    def score(self, joining: Sequence[Node] = ()) -> float:
        self._catch_up()
        record, reach = self.record, self._reach
        t_in, t_ex = self._t_in, self._t_ex
        turned_inward = [node for node, _ in record.links_among(joining)]
        for node in joining:
            t_in += len(record.to_members[node]) / reach[node]
            t_ex += record.outward[node] * reach[node]
            turned_inward += record.from_members[node]
        for node in turned_inward:
            t_in += 1 / reach[node]
            t_ex -= reach[node]
        return odds(t_in, t_ex)

    def run(self) -> Reads[None]:
        while not self.full:
            yield from self.read_boundary()
            now = self.score()
            moves = sorted(map(self.best_with, self.record.candidates), key=lambda move: -move[0])
            gaining = [node for score, group in moves if exceeds(score, now) for node in group]
            if not gaining:
                self.prune(keep=self.seeds)
                return
            self.admit(dict.fromkeys(gaining))

    def _catch_up(self) -> None:
        record, reach = self.record, self._reach
        queue = drain(self._changes)
        for node in queue:
            if node not in reach:
                continue
            for other in record.neighbors[node]:
                if other not in reach or reach[node] + 1 < reach[other]:
                    reach[other] = reach[node] + 1
                    queue.append(other)
            t_in, t_ex = self._terms.pop(node, (0.0, 0))
            self._t_in, self._t_ex = self._t_in - t_in, self._t_ex - t_ex
            if node in record.members:
                t_in = len(record.to_members[node]) / reach[node]
                t_ex = record.outward[node] * reach[node]
                self._terms[node] = t_in, t_ex
                self._t_in, self._t_ex = self._t_in + t_in, self._t_ex + t_ex
