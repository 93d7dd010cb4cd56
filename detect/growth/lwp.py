"""Luo, Wang and Promislow's method (2006), as in Bagrow's section II."""

from collections.abc import Sequence

from detect.growth.method import Phased, Reads, exceeds, odds
from detect.links import Node
from detect.protocol import Stop


class Lwp(Phased):
    """M = M_in / M_out (Bagrow's equation 5).

    A round admits, one by one, every node of B that raises M, and then removes for good every
    member whose leaving raises M without splitting C. The first round that keeps none of its
    newcomers is the last. C is a community if M > 1 and it still holds the seeds.

    Bagrow gives no order within a round. Here the lowest degree goes first.
    """

    measure = "links inside per link leaving (M)"

    def score(self, joining: Sequence[Node] = ()) -> float:
        return odds(*self.record.totals(joining))

    def run(self) -> Reads[Stop | None]:
        while not self.full:
            yield from self.read_boundary()
            before = set(self.members)
            self._admit_all_that_gain()
            if self.full:
                break
            self.prune()
            if before.issuperset(self.members):
                return self._objection()
        return None

    def _admit_all_that_gain(self) -> None:
        record = self.record
        order = {
            node: (record.explored.degree(node), key) for node, key in record.candidates.items()
        }
        for node in sorted(order, key=order.__getitem__):
            if node in record.candidates:
                score, group = self.best_with(node)
                if exceeds(score, self.score()):
                    self.admit(group)

    def _objection(self) -> Stop | None:
        if any(seed not in self.members for seed in self.seeds):
            return Stop("no-community", "The group that lwp found is better off without the seed.")
        if self.score() <= 1:
            detail = f"The group that lwp found has M = {self.score():.2f}, and needs more than 1."
            return Stop("no-community", detail)
        return None
