"""Uses a link index with any method.

A hint says that some node links to a node that was read. It may be stale, or made by a link farm,
and only a read of its source can confirm it. So these rules hold:

1. The method is told of unconfirmed hints, as back-links, only while enough of those that could be
   checked were true. A useless index therefore costs a few reads, and changes nothing else.
2. After a run, the nodes with the best hints to the members are read. If that finds any that may
   belong, the method runs again on the links in hand.
3. A stranger is a node that out-links do not lead to from the seeds. It must link to what the other
   nodes link to, or the method is told that it could not be read. A farm links to anything.
4. After a run, a stranger must pass that test against the members, and give them a fair share of
   its links. If a member fails, or had a false hint, the method runs again without those links.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Generator, Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import fmean, median
from typing import Any

from detect.links import UNKNOWN, Links, Node
from detect.protocol import Ask, Detection, Detector, Halt, Outcome
from detect.settings import Backlinks, Settings

MOST_RERUNS = 2  # the last is told only of confirmed links
LEAST_TRUE = 0.15  # of the hints that were checked
# The share of an unread node's hints that must lead to nodes read. Chance alone gives more as the
# reads grow, so the bar rises with them, up to this many.
NEAR_SHARE, NEAR_SHARE_AT = 0.6, 400
FAIR_SHARE = 0.5  # of what the median member reaches, in both tests of a stranger
LEAST_SHARE = 0.1  # of its own links, however few the members keep inside
LEAST_BATCH, MEMBERS_PER_READ = 16, 6  # after a run


def with_hints(detector: Detector, seeds: Sequence[Node], settings: Settings) -> Detection:
    reads = _Reads(seeds)
    # A source that lists back-links has told the method of the true ones already.
    may_guess = settings.directed and settings.backlinks is Backlinks.DISCOVERED
    rejected: set[Node] = set()
    for reruns_left in reversed(range(MOST_RERUNS + 1)):
        run = _Run(reads, rejected, reruns_left > 0 and may_guess)
        outcome = yield from run.drive(detector(seeds, settings))
        members = [node for each in (outcome, *outcome.neighbours) for node in each.members]
        members = [node for node in members if reads.links.get(node, UNKNOWN).known]
        if not reruns_left:
            break
        found = yield from _read_best_hinted(reads, members, settings.budget)
        rejected = reads.strangers() - _fitting(reads, members)
        if not found:
            if not any(node in rejected or run.was_misled_about(node) for node in members):
                break
            may_guess = False
    return outcome


def out_of_reach(seeds: Iterable[Node], out: Mapping[Any, Iterable[Node]]) -> set[Node]:
    """The nodes of `out` that no chain of its links leads to from the seeds."""
    unreached, waiting = set(out), list(seeds)
    while waiting:
        if (node := waiting.pop()) in unreached:
            unreached.remove(node)
            waiting += out[node]
    return unreached


class _Reads:
    """The links in hand, which outlast a run, and how true the index has been about them."""

    def __init__(self, seeds: Sequence[Node]) -> None:
        self.seeds = seeds
        self.links: dict[Node, Links] = {}
        self.halted = False
        self._hinted: defaultdict[Node, list[Node]] = defaultdict(list)  # by their source
        self._checked: Counter[bool] = Counter()

    @property
    def index_is_useful(self) -> bool:
        return self._checked[True] > LEAST_TRUE * self._checked.total()

    def read(self, ask: Ask) -> Generator[Ask, Sequence[Links], None]:
        if self.halted:
            return
        try:
            answers = yield ask
        except Halt:
            self.halted = True
            return
        for node, links in zip(ask.nodes, answers, strict=True):
            if node not in self.links:
                self._checked.update(target in links.out for target in self._hinted[node])
                for source in links.hints:
                    self._hinted[source].append(node)
                    if source in self.links:
                        self._checked[node in self.links[source].out] += 1
                self.links[node] = links

    def strangers(self) -> set[Node]:
        return out_of_reach(self.seeds, {node: links.out for node, links in self.links.items()})


class _Run:
    """One run of the method, and what it was told."""

    def __init__(self, reads: _Reads, rejected: Collection[Node], may_guess: bool) -> None:
        self._reads, self._rejected, self._may_guess = reads, set(rejected), may_guess
        self._reached: set[Node] = set()  # the nodes told that were no strangers then
        self._told: dict[Node, Links] = {}
        self._linked_to: set[Node] = set()
        self._near_share: defaultdict[Node, float] = defaultdict(float)
        self._guessed: defaultdict[Node, list[Node]] = defaultdict(list)  # by their source

    def drive(self, detection: Detection) -> Detection:
        reads = self._reads
        try:
            ask = next(detection)
            while True:
                yield from reads.read(ask)
                if reads.halted and not self._can_go_on(ask):
                    ask = detection.throw(Halt())
                else:
                    ask = detection.send(self._answers(ask.nodes))
        except StopIteration as end:
            outcome: Outcome = end.value
        return outcome

    def was_misled_about(self, node: Node) -> bool:
        return any(target not in self._reads.links[node].out for target in self._guessed[node])

    def _can_go_on(self, ask: Ask) -> bool:
        """After a halt, the method may still use what an earlier run has read."""
        in_hand = self._reads.links.keys()
        is_known = any(node in in_hand or node in self._told for node in ask.nodes)
        return is_known and not in_hand <= self._told.keys()

    def _answers(self, nodes: Sequence[Node]) -> list[Links]:
        new = {n: self._reads.links.get(n, UNKNOWN) for n in nodes if n not in self._told}
        for node in self._unlike(new):
            new[node] = UNKNOWN
            self._rejected.add(node)
        for links in new.values():
            self._linked_to.update(links.out)
            for source, share in links.hints.items():
                self._near_share[source] += share
        for node, links in new.items():
            back = self._back_links(node, links)
            self._told[node] = replace(links, back={**back, **links.back}) if back else links
        return [self._told[node] for node in nodes]

    def _unlike(self, new: Mapping[Node, Links]) -> set[Node]:
        """The strangers among these that do not link as the other nodes do."""
        read = {node for node, links in new.items() if links.out}
        self._reached |= read & self._linked_to | read.intersection(self._reads.seeds)
        strangers = read - self._reached
        return strangers and strangers - _linking_like(self._reads, self._reached, strangers)

    def _back_links(self, node: Node, links: Links) -> dict[Node, float]:
        in_hand, back = self._reads.links, {}
        guessing = self._may_guess and self._reads.index_is_useful
        bar = NEAR_SHARE * min(1, len(self._told) / NEAR_SHARE_AT)
        usual_weight = median(links.out.values() or [1.0])
        for source in links.hints:
            if source in in_hand:
                if node in in_hand[source].out and source not in self._rejected:
                    back[source] = in_hand[source].out[node]
            elif guessing and (source in self._linked_to or self._near_share[source] >= bar):
                back[source] = usual_weight
                self._guessed[source].append(node)
        return back


def _read_best_hinted(
    reads: _Reads, members: Sequence[Node], budget: int
) -> Generator[Ask, Sequence[Links], set[Node]]:
    """Returns those that may belong. Best is a node's hints to members, times their share."""
    count: Counter[Node] = Counter()
    share: defaultdict[Node, float] = defaultdict(float)
    for member in members:
        for node, weight in reads.links[member].hints.items():
            if node not in reads.links:
                count[node] += 1
                share[node] += weight
    # Half of what is left of the budget is kept for the next run.
    size = min(max(LEAST_BATCH, len(members) // MEMBERS_PER_READ), (budget - len(reads.links)) // 2)
    batch = sorted(count, key=lambda node: -count[node] * share[node])[: max(0, size)]
    if batch:
        yield from reads.read(Ask(batch, members))
    return _fitting(reads, members).intersection(batch)


def _fitting(reads: _Reads, members: Sequence[Node]) -> set[Node]:
    """The nodes read that link as the members do, and give them a fair share of their links."""
    inside = set(members)
    shares = {
        node: len(inside.intersection(links.out)) / len(links.out)
        for node, links in reads.links.items()
        if links.out
    }
    bar = FAIR_SHARE * median([shares[node] for node in members if node in shares] or [0.0])
    loyal = [node for node, share in shares.items() if share > max(bar, LEAST_SHARE)]
    # Strangers are no model, or a farm would vouch for itself.
    return _linking_like(reads, (inside & shares.keys()) - reads.strangers(), loyal)


def _linking_like(reads: _Reads, models: Collection[Node], nodes: Iterable[Node]) -> set[Node]:
    """Those whose targets are the models, or are well linked from them. All have out-links."""
    cited = Counter(target for model in models for target in (model, *reads.links[model].out))

    def likeness(node: Node) -> float:
        return fmean(cited[target] for target in reads.links[node].out) - (node in models)

    bar = FAIR_SHARE * median([likeness(model) for model in models] or [0.0])
    return {node for node in nodes if likeness(node) >= bar}
