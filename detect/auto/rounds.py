"""Rounds of reading. What is read depends on the links alone, not on when the search will stop."""

from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from detect.auto.constants import Constants
from detect.auto.hubs import suspect_hubs
from detect.auto.measures import Candidate, candidates, measure
from detect.auto.ranking import Ranking, circle, rank, worth_reading
from detect.auto.survey import Indices, Survey
from detect.auto.ties import weigh
from detect.links import Links, Node
from detect.protocol import Ask, Halt
from detect.settings import Settings


@dataclass(frozen=True)
class Round:
    """All that the links in hand show. Only `earlier` is carried over from the round before."""

    ranking: Ranking
    earlier: Sequence[Candidate]
    constants: Constants
    reads: int
    is_last: bool  # nothing is left to read, or no more reads will be answered
    cut_short: bool  # by a budget, an interruption or the end of the cache

    @property
    def exhausted(self) -> bool:
        return self.is_last and not self.cut_short

    @property
    def seed_is_hub(self) -> bool:
        """Whether a seed has far more links than other nodes, and than there are nodes ranked."""
        graph = self.ranking.ties.graph
        most = max(self.constants.giant * graph.typical_degree, 2 * len(self.ranking.order))
        return bool((graph.degree[graph.seed] > most).any())

    @cached_property
    def candidates(self) -> list[Candidate]:
        return candidates(self.ranking, self.earlier, self.constants)

    @cached_property
    def everything(self) -> Candidate:
        return self.measure(self.ranking.order)

    @cached_property
    def circle(self) -> Candidate:
        return self.measure(circle(self.ranking, self.constants))

    def measure(self, members: Indices) -> Candidate:
        return measure(self.ranking, members, self.earlier, self.constants)


class Rounds:
    def __init__(self, seeds: Sequence[Node], settings: Settings, constants: Constants) -> None:
        self.survey = Survey(seeds, settings, constants)
        self._constants = constants
        # No level is as large as the budget, so such a size needs no particular order of reading.
        self._in_haste = settings.size is not None and settings.size >= settings.budget
        self._ask = Ask(seeds)
        self._admitted: set[Node] = set()
        self._last: Round | None = None

    def advance(self) -> Generator[Ask, Sequence[Links], Round]:
        """Read a batch, and rank everything afresh."""
        constants, halted = self._constants, (yield from self._read())
        if halted and self._last and len(self.survey) == self._last.reads:
            return replace(self._last, is_last=True, cut_short=True)  # nothing new has come
        earlier, self._last = self._last.candidates if self._last else (), None
        graph = self.survey.graph()
        ranking = rank(weigh(graph, suspect_hubs(graph, constants), constants), constants)
        reads = len(self.survey)
        batch, leading = worth_reading(ranking, self._batch_size(reads, graph.one_sided), constants)
        names = self.survey.names(leading[graph.known[leading]])
        is_last, cut_short = halted or not len(batch), halted or self.survey.lacks_too_much()
        self._last = Round(ranking, earlier, constants, reads, is_last, cut_short)
        admitted = [name for name in names if name not in self._admitted]
        self._admitted.update(admitted)
        close_call = any(each.trust > constants.plausible for each in self._last.candidates)
        self._ask = Ask(self.survey.names(batch), admitted, close_call)
        return self._last

    def _read(self) -> Generator[Ask, Sequence[Links], bool]:
        """Whether the search was halted."""
        answers: dict[Node, Links] = {}
        halted = True
        with suppress(Halt):
            answers = dict(zip(self._ask.nodes, (yield self._ask), strict=True))
            # A batch that was cut short looks like failed reads. Asking again tells the two apart.
            if failed := [node for node, links in answers.items() if not links.known]:
                yield Ask(failed)
            halted = False
        for node, links in answers.items():
            if links.known or not halted:
                self.survey.add(node, links)
        return halted

    def _batch_size(self, reads: int, one_sided: bool) -> int:
        constants = self._constants
        least = constants.least_batch_one_sided if one_sided else constants.least_batch
        count = max(least, int(constants.growth * reads))
        if self._in_haste:
            return max(least, 2 * reads)
        # A round ends where the search is decided, and the one before it is not left short.
        left = constants.decide_at - reads
        return left if 0 < left < 1.3 * count else count
