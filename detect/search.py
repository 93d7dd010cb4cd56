"""Runs a detector within the locality rule and the budget, without doing any I/O itself.

A search is always in one of these states:

    running   The detector's last `Ask` is answered from the links in hand. Callers never see this.
    waiting   `wanted` lists the nodes of that `Ask` that are not in hand. `supply` resumes it.
    ended     `wanted` is empty, and `result` gives the answer.

Two facts change how it runs:

    cut short  A budget has ended, or the driver gave a reason to halt, so nothing more is wanted.
               The detector still gets every answer in hand, and then `Halt` at its next new node.
    outdated   The detector was told of a node that proved to be another's alias, or excluded. It is
               started again on the links in hand, once the reads have grown enough or it has ended.

`_answers` holds every read and outlives a restart. `_sent` holds what the running detector has been
told, and never changes an answer. `admitted` is C, and `reachable` is C with B.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from detect.community import Community, conclude
from detect.explored import Explored
from detect.links import UNKNOWN, Links, Node, lacks_too_much
from detect.names import Names
from detect.protocol import HALTED, Ask, Detector, Halt, Outcome, Stop
from detect.settings import Backlinks, Settings

# When two nodes prove to be one, the detector starts again on the links in hand. Waiting until the
# reads have grown by this factor keeps the cost of all restarts within a few whole runs.
RESTART_GROWTH = 1.25

OFFLINE = Stop(
    "requests",
    "The search was cut short where the cache ends. Run it without --offline to go on.",
)


class LocalityError(RuntimeError):
    """A detector asked for a node that is neither a seed nor linked with its community."""


class Search:
    """While `wanted` is not empty, read those nodes and `supply` them. Then take the `result`."""

    def __init__(
        self,
        detector: Detector,
        seeds: Sequence[Node],
        settings: Settings,
        excluded: Callable[[Node], bool] = lambda node: False,
    ) -> None:
        self._detector, self._seeds, self._settings = detector, seeds, settings
        self._names = Names(seeds, excluded, settings.random_seed)
        self._answers: dict[Node, Links] = {}
        self._cut_short: Stop | None = None
        self._outcome: Outcome | None = None
        self.supplied: list[Node] = []  # the nodes read, in order
        self.wanted: list[Node] = []
        self._start()
        self._advance()

    @property
    def reads(self) -> int:
        return len(self.supplied)

    @property
    def is_close_call(self) -> bool:
        """Whether the detector nearly ended, instead of asking for the wanted nodes."""
        return self._ask.close_call

    def supply(self, answers: Mapping[Node, Links], halt: Stop | None = None) -> None:
        """Hand over the wanted nodes' links, or only some of them and the reason to halt."""
        for node in self.wanted:
            if node in answers:
                self._take(node, answers[node])
        self._cut_short = halt or self._cut_short
        self.wanted = []
        self._answer()
        self._advance()

    def result(self) -> tuple[Community, Explored]:
        """The community, and the links that it rests on."""
        assert self._outcome is not None, "reads are still wanted"
        explored = Explored(self._settings.backlinks)
        for name, links in self._answers.items():
            if not self._names.has_aliases:
                explored.add(name, self._sent[name])
            elif not self._names.is_excluded(name):
                explored.add(self._names.true_id(name), self._names.for_result(name, links))
        lacking = OFFLINE if lacks_too_much(self._answers.values()) else None
        stop = self._cut_short or lacking or self._outcome.stop
        neighbours = [
            replace(other, stop=stop) if other.stop == HALTED else other
            for other in self._outcome.neighbours
        ]
        if self._settings.lookahead:
            stop = replace(stop, detail=f"{stop.detail} Lookahead read one step past the boundary.")
        outcome = replace(self._outcome, stop=stop, neighbours=neighbours)
        return conclude(outcome, explored, self.reads, self._names.true_id), explored

    def _start(self) -> None:
        seeds = list(dict.fromkeys(self._names.name(seed) for seed in self._seeds))
        self.admitted: set[Node] = set()  # C
        self.reachable: set[Node] = set(seeds)  # C and B
        self._beyond: set[Node] = set()  # one step further, for lookahead
        self._sent: dict[Node, Links] = {}
        self._outdated = False
        self._reads_at_start = self.reads
        self._detection = self._detector(seeds, self._settings)
        self._resume(lambda: next(self._detection))

    def _resume(self, step: Callable[[], Ask]) -> None:
        try:
            self._ask, self._outcome = step(), None
        except StopIteration as end:
            self._outcome = end.value

    def _advance(self) -> None:
        """Run the detector until it needs something that is not in hand, or ends."""
        while not self.wanted:
            grown_enough = self.reads >= RESTART_GROWTH * self._reads_at_start
            if self._outdated and (grown_enough or self._outcome is not None):
                self._start()
            elif self._outcome is not None:
                return
            else:
                self._serve()

    def _serve(self) -> None:
        self._enforce_locality()
        unread = [
            node
            for node in dict.fromkeys(self._ask.nodes)
            if self._names.name(node) not in self._answers
        ]
        room = self._settings.budget - self.reads
        if self._cut_short is None:
            self.wanted = unread[:room]
            if len(unread) > room:
                detail = f"The budget of {self._settings.budget:,} reads is spent."
                self._cut_short = Stop("budget", detail)
            if not self.wanted:
                self._answer()
        elif unread and self._has_seen_all():
            self._resume(lambda: self._detection.throw(Halt()))
        else:
            self._answer()  # a restarted detector catches up on the links in hand

    def _has_seen_all(self) -> bool:
        names = map(self._names.name, self._answers)
        return all(name in self._sent or self._names.is_excluded(name) for name in names)

    def _enforce_locality(self) -> None:
        for node in self._ask.admitted:
            if node not in self.admitted:
                self._check(node)
                self.admitted.add(node)
                self.reachable.update(self._neighbors(node))
        for node in self._ask.nodes:
            if not (self._settings.lookahead and self._is_within_sight(node)):
                self._check(node)

    def _is_within_sight(self, node: Node) -> bool:
        """Whether the node is at most one step past B."""
        if node in self.reachable or node in self._sent or node in self._beyond:
            return True
        for known in self._sent:
            neighbors = self._neighbors(known)
            # A node is also in B if its own links have shown it to be a neighbour of C.
            if known in self.reachable or not self.admitted.isdisjoint(neighbors):
                self._beyond.update(neighbors)
        return node in self._beyond

    def _check(self, node: Node) -> None:
        if node not in self.reachable and node not in self._sent:
            raise LocalityError(f"{self._settings.method} reached for {node!r}, outside C and B")

    def _neighbors(self, node: Node) -> list[Node]:
        links = self._sent.get(node, UNKNOWN)
        ignore = self._settings.backlinks is Backlinks.IGNORE
        return [*links.out] if ignore else [*links.out, *links.back, *links.hints]

    def _take(self, node: Node, links: Links) -> None:
        self.supplied.append(node)
        if links.alias_of is not None:
            self._names.learn(self._names.name(node), links.alias_of)
        name = self._names.name(node)
        if name not in self._answers or (links.known and not self._answers[name].known):
            self._answers[name] = links

    def _answer(self) -> None:
        answers = [self._links_for(node) for node in self._ask.nodes]
        self._resume(lambda: self._detection.send(answers))

    def _links_for(self, node: Node) -> Links:
        if node not in self._sent:
            if self._names.name(node) != node or self._names.is_excluded(node):
                self._outdated = True
                self._sent[node] = UNKNOWN
            else:
                self._sent[node] = self._names.for_detector(node, self._answers.get(node, UNKNOWN))
        return self._sent[node]
