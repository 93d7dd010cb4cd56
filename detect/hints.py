"""Uses a link index with any method, and trusts none of its links.

A hint says that some node links to a node that was read. It may be stale, or made by a link farm,
so it only says what to read. After the method has run, the nodes with the best hints to its members
are read. If their own links confirm any, the method runs again on the links in hand, and is told of
these as back-links. A useless index therefore costs reads, and changes nothing else.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Generator, Sequence
from dataclasses import replace
from typing import TypeAlias

from detect.links import Links, Node
from detect.protocol import Ask, Detection, Detector, Halt, Outcome
from detect.settings import Settings

MOST_RERUNS = 3
# Between two runs, about as many nodes are read as there are members, in this many batches.
BATCHES, LEAST_BATCH = 3, 16
# A batch in which fewer nodes than this share confirm a hint is the last.
LEAST_CONFIRMED = 0.15

Reading: TypeAlias = Generator[Ask, Sequence[Links], bool]


def with_hints(detector: Detector, seeds: Sequence[Node], settings: Settings) -> Detection:
    reads = _Reads(settings.budget)
    outcome = yield from reads.run(detector(seeds, settings))
    for _ in range(MOST_RERUNS):
        if reads.halted or not (yield from reads.follow_hints(outcome)):
            break
        again = yield from reads.run(detector(seeds, settings))
        outcome = outcome if reads.halted else again  # a whole answer beats part of a better one
    return outcome


class _Reads:
    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._links: dict[Node, Links] = {}
        self._back: defaultdict[Node, dict[Node, float]] = defaultdict(dict)  # confirmed
        self.halted = False

    def run(self, detection: Detection) -> Detection:
        """Pass the method's reads on, and add the confirmed back-links to their answers."""
        try:
            ask = next(detection)
            while True:
                if (yield from self._read(ask)):
                    ask = detection.send(list(map(self._with_back, ask.nodes)))
                else:
                    ask = detection.throw(Halt())
        except StopIteration as end:
            outcome: Outcome = end.value
        return outcome

    def follow_hints(self, outcome: Outcome) -> Reading:
        """Returns whether a new node was found that links to a member."""
        members = [node for each in (outcome, *outcome.neighbours) for node in each.members]
        members = [node for node in members if node in self._links and self._links[node].known]
        inside, unread = set(members), []
        for node in self._hinted(members):
            if node not in self._links:
                unread.append(node)
            elif node not in inside:
                self._confirm(node, inside)
        size, found = max(LEAST_BATCH, len(members) // BATCHES), False
        for start in range(0, BATCHES * size, size):
            # Half of what is left of the budget is kept for the next run.
            batch = unread[start : start + size][: (self._budget - len(self._links)) // 2]
            if not (batch and (yield from self._read(Ask(batch, members)))):
                break
            confirmed = sum(self._confirm(node, inside) for node in batch)
            found |= confirmed > 0
            if confirmed < LEAST_CONFIRMED * len(batch):
                break
        return found and not self.halted

    def _hinted(self, members: Sequence[Node]) -> list[Node]:
        """Best first, by its hints to members times the share of its links that they are."""
        count: Counter[Node] = Counter()
        share: defaultdict[Node, float] = defaultdict(float)
        for member in members:
            for node, weight in self._links[member].hints.items():
                count[node] += 1
                share[node] += weight
        return sorted(count, key=lambda node: -count[node] * share[node])

    def _confirm(self, node: Node, members: Collection[Node]) -> bool:
        out = self._links[node].out
        if confirmed := any(target in members for target in out):
            for target, weight in out.items():
                self._back[target][node] = weight
        return confirmed

    def _read(self, ask: Ask) -> Reading:
        try:
            self._links.update(zip(ask.nodes, (yield ask), strict=True))
        except Halt:
            self.halted = True
            return False
        return True

    def _with_back(self, node: Node) -> Links:
        links, back = self._links[node], self._back.get(node)
        return replace(links, back={**back, **links.back}) if back and links.known else links
