"""Chen, Zaïane and Goebel's method (2009), with the formulas of Nahvi's section 2-2."""

from collections.abc import Sequence

from detect.growth.method import Phased, Reads, exceeds, odds
from detect.growth.outer_members import OuterMembers
from detect.links import Node
from detect.protocol import Stop
from detect.settings import Settings


class Chen(Phased):
    """L = L_in / L_ex, where L_in = 2 M_in / |C| and L_ex = M_out / |outer members|.

    Discovery takes the best candidate while it raises L. If it raises L_in it joins; if not, it
    is an outlier and is set aside. Examination then keeps the members that raise L_in without
    raising L_ex, all judged against the same C. If a seed fails that, there is no community.
    """

    measure = "inside over outside degree (L)"

    def __init__(self, seeds: Sequence[Node], settings: Settings) -> None:
        super().__init__(seeds, settings)
        self._outer = OuterMembers(self.record)

    def score(self, joining: Sequence[Node] = ()) -> float:
        return odds(*self._mean_degrees(joining))

    def run(self) -> Reads[Stop | None]:
        while not self.full:
            yield from self.read_boundary()
            move = self.next_move() if self.record.candidates else []
            if not exceeds(self.score(move), self.score()):
                return self._examine()
            if exceeds(self._mean_degrees(move)[0], self._mean_degrees()[0]):
                self.admit(move)
            else:
                self.record.bar(move[0])
        return None

    def _mean_degrees(self, joining: Sequence[Node] = ()) -> tuple[float, float]:
        m_in, m_out = self.record.totals(joining)
        size = len(self.record.members) + len(joining)
        return 2 * m_in / max(size, 1), m_out / max(self._outer.size(joining), 1)

    def _examine(self) -> Stop | None:
        failed = [member for member in list(self.record.members) if not self._belongs(member)]
        for member in failed:
            self.expel(member)
        if any(seed in failed for seed in self.seeds):
            return Stop("no-community", "The seed did not pass chen's examination of the members.")
        return None

    def _belongs(self, member: Node) -> bool:
        l_in, l_ex = self._mean_degrees()
        with self.record.without(member):
            l_in_without, l_ex_without = self._mean_degrees()
        return exceeds(l_in, l_in_without) and not exceeds(l_ex, l_ex_without)
