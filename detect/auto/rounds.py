"""The search: rounds of reading and electing, each a tenth larger, until a peak has held."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np

from detect.auto.answer import conclude, nothing_found
from detect.auto.border import Candidate, best_candidate, measure
from detect.auto.hubs import suspect_hubs
from detect.auto.no_community import FAIR_TRIAL, why_no_community
from detect.auto.ranking import SEED_VOTE, affinity, elect, walk, worth_reading
from detect.auto.survey import Indices, Survey
from detect.auto.ties import weigh
from detect.links import UNKNOWN, Links, Node
from detect.protocol import HALTED, Ask, Detection, Halt, Outcome, Stop
from detect.settings import Settings

# Each round works on the whole explored graph. Growing by a share keeps the cost per read level.
GROWTH = 0.1
# The seeds' neighbours show which community is theirs. This share of them is read, up to a fair
# sample, over a few rounds, so that the first can point to the best of the rest.
SAMPLED, FAIR_SAMPLE, OPENING_ROUNDS = 0.7, 28, 3
# A crawler waits as long for one read as for this many.
WORTH_A_ROUND = 4
# When a size is asked for, levels up to this many times as large are seen before choosing.
OVERSHOOT = 2


@dataclass(frozen=True)
class ReadQuota:
    """How many nodes to have read: so many for each member, and some to spare."""

    per_member: float
    spare: int
    least_batch: int


WITH_BACKLINKS = ReadQuota(per_member=1.25, spare=2, least_batch=4)
# With out-links alone, reading outsiders is the only way to learn who else links to a node.
ONE_SIDED = ReadQuota(per_member=2.0, spare=34, least_batch=8)

# A peak with this share of all that could be admitted is the whole, less a few stragglers.
NEARLY_ALL = 0.9

BORDER = Stop("boundary", "Reached the community's border.")
EXHAUSTED = Stop("exhausted", "Little or nothing more can be reached from here.")
UNREADABLE = Stop("no-community", "The links of the seed could not be read.")


def search(seeds: Sequence[Node], settings: Settings) -> Detection:
    growth = Growth(seeds, settings)
    yield from growth.start()
    if not growth.graph.known.any():
        return Outcome(seeds, UNREADABLE)
    while True:
        yield from growth.advance()
        stop = _reason_to_stop(growth, settings.size)
        tried = growth.stuck or growth.history[-1].size >= FAIR_TRIAL
        doubted = stop is BORDER or (stop is None and tried)
        if doubted and settings.size is None and not growth.halted:
            why = why_no_community(growth.ties, best_candidate(growth.history))
            if why and tried:
                return nothing_found(growth.survey, growth.graph, growth.history, why)
            if why:
                continue  # a larger community may yet show itself
        if stop is not None:
            return conclude(growth.survey, growth.graph, growth.history, stop, settings.size)


def _reason_to_stop(growth: "Growth", wanted_size: int | None) -> Stop | None:
    peak, size = best_candidate(growth.history), growth.history[-1].size
    if growth.stuck and growth.halted:
        return HALTED
    if growth.stuck:
        return EXHAUSTED if peak.size >= NEARLY_ALL * size else BORDER
    confirm_at_size = peak.confirm_at_size if wanted_size is None else OVERSHOOT * wanted_size
    return BORDER if size >= confirm_at_size else None


class Growth:
    """The working community. Only its votes and PageRank carry over from round to round."""

    def __init__(self, seeds: Sequence[Node], settings: Settings) -> None:
        self._members = np.arange(len(seeds))
        self._votes = np.full(len(seeds), SEED_VOTE)
        self._pagerank = np.full(len(seeds), 1 / len(seeds))
        self._admitted: set[Node] = set()
        self.halted = self.stuck = False
        self.survey = Survey(seeds, settings)
        self.history: list[Candidate] = []

    def start(self) -> Generator[Ask, Sequence[Links], None]:
        yield from self._read(self._members, [])
        self._record()

    def advance(self) -> Generator[Ask, Sequence[Links], None]:
        """Read a batch if the choice is getting thin, then elect a larger community."""
        size = len(self._members)
        step = max(1, int(GROWTH * size))
        batch = self._next_batch(step)
        if len(batch):
            yield from self._read(batch, self.survey.names(self._members))
        self._pagerank = walk(self.ties, self._pagerank)
        self._members, self._votes = elect(self.ties, self._votes, self._pagerank, size + step)
        self.stuck = len(self._members) <= size and not len(batch)
        self._record()

    def _record(self) -> None:
        affinities = affinity(self.ties, self._votes)
        self._choice = np.count_nonzero(affinities[self._votes == 0])
        self.history.append(measure(self.ties, self._members, affinities))

    def _next_batch(self, step: int) -> Indices:
        ties = self.ties
        quota = ONE_SIDED if ties.one_sided else WITH_BACKLINKS
        opening = quota.spare + min(FAIR_SAMPLE, SAMPLED * ties.degree[ties.seed].sum())
        opened = min(1, len(self.history) / OPENING_ROUNDS)
        wanted = opening * opened + quota.per_member * (len(self._members) + step)
        lacking = int(wanted) - int(ties.known.sum())
        urgent = self._choice < step
        if self.halted or not (urgent or lacking > 0):
            return np.arange(0)
        batch = worth_reading(ties, self._votes, max(lacking, step, quota.least_batch))
        # While there is choice enough, a small batch is put off until it is larger.
        waiting = len(batch) < WORTH_A_ROUND and self._choice >= WORTH_A_ROUND * step
        return batch[:0] if waiting else batch

    def _read(self, batch: Indices, members: list[Node]) -> Generator[Ask, Sequence[Links], None]:
        nodes = self.survey.names(batch)
        joined = [node for node in members if node not in self._admitted]
        self._admitted.update(joined)
        try:
            answers = yield Ask(nodes, joined)
        except Halt:
            self.halted, answers = True, [UNKNOWN] * len(nodes)
        for node, links in zip(nodes, answers, strict=True):
            self.survey.add(node, links)
        self.graph = self.survey.graph()
        self.ties = weigh(self.graph, suspect_hubs(self.graph))
        newly_seen = np.zeros(len(self.graph.seed) - len(self._votes))
        self._votes = np.concatenate([self._votes, newly_seen])
        self._pagerank = np.concatenate([self._pagerank, newly_seen])
