"""What the methods share: reading the boundary, keeping the trace, and choosing by an objective."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Sequence
from math import isclose
from typing import ClassVar, TypeAlias, TypeVar

from detect.growth import lookahead
from detect.growth.record import NodeSet, Record
from detect.links import Links, Node
from detect.protocol import Ask, Step, Stop
from detect.settings import Settings

Result = TypeVar("Result")
Reads: TypeAlias = Generator[Ask, Sequence[Links], Result]


class Method(ABC):
    """One community in the making."""

    measure: ClassVar[str]  # the name of its score
    default_stop: ClassVar[str] = "no-gain"
    # Whether the score is a share of links that climbs steadily to the border, as R does. If so
    # the stops follow the score, and otherwise M_out.
    score_is_share: ClassVar[bool] = False

    def __init__(self, seeds: Sequence[Node], settings: Settings) -> None:
        self.seeds, self.settings = seeds, settings
        self.record = Record(settings.backlinks, settings.random_seed)
        self.members: NodeSet = {}  # in order of admission, which trial removals leave alone
        self.trace: list[Step] = []
        self._unannounced: list[Node] = []

    @abstractmethod
    def score(self) -> float:
        """The score of C."""

    @abstractmethod
    def next_move(self) -> list[Node]:
        """The nodes to admit next. There is at least one candidate."""

    @property
    def full(self) -> bool:
        return self.settings.size is not None and len(self.members) >= self.settings.size

    def start(self) -> Reads[None]:
        yield from self._read(self.seeds)
        for seed in self.seeds:
            if self.record.explored.known(seed):
                self._enter(seed)
            else:
                self.members[seed] = None  # in the answer, but with no say in any score

    def read_boundary(self) -> Reads[None]:
        yield from self._read(self.record.unread)
        while self.settings.lookahead and (beyond := lookahead.unread_beyond(self.record)):
            yield from self._read(beyond)

    def admit(self, nodes: Iterable[Node]) -> None:
        for node in nodes:
            if not self.full:
                self._enter(node)

    def expel(self, member: Node) -> None:
        """Remove a member for good, so that no method can go round in circles."""
        self.record.remove(member)
        self.record.bar(member)
        del self.members[member]
        self.trace.append(Step(member, self.score(), removed=True))

    def _enter(self, node: Node) -> None:
        self.record.admit(node)
        self.members[node] = None
        self._unannounced.append(node)
        self.trace.append(Step(node, self.score()))

    def _read(self, nodes: Iterable[Node]) -> Reads[None]:
        if batch := list(nodes):
            admitted, self._unannounced = self._unannounced, []
            answers = yield Ask(batch, admitted)
            for node, links in zip(batch, answers, strict=True):
                self.record.learn(node, links)


class Objective(Method):
    """A method that admits whatever raises its score the most."""

    @abstractmethod
    def score(self, joining: Sequence[Node] = ()) -> float:
        """The score that C would have if these nodes joined."""

    def next_move(self) -> list[Node]:
        moves = [self.best_with(node) for node in self.record.candidates]
        best = max(score for score, _ in moves)
        tied = [group for score, group in moves if not exceeds(best, score)]
        if self.settings.admit_ties:
            return list(dict.fromkeys(node for group in tied for node in group))
        return min(tied, key=lambda group: (len(group), self.tie_order(group[0])))

    def best_with(self, candidate: Node) -> tuple[float, list[Node]]:
        """The best score that a candidate can bring, and the nodes that join for it."""
        if self.settings.lookahead:
            return lookahead.best_group(self.record, candidate, self.score)
        return self.score([candidate]), [candidate]

    def tie_order(self, candidate: Node) -> tuple[float, bytes]:
        return 0, self.record.candidates[candidate]


class Phased(Objective):
    """A method that also removes members, and so decides for itself when it has finished."""

    @abstractmethod
    def run(self) -> Reads[Stop | None]:
        """Grow C to its end, or until it is `full`. Returns why, if C is not a community."""

    def prune(self, keep: Sequence[Node] = ()) -> None:
        """Expel members while that raises the score and does not split C."""
        size = None
        while size != len(self.members):
            size = len(self.members)
            for member in list(self.record.members):
                if member not in keep and self._is_better_without(member):
                    self.expel(member)

    def _is_better_without(self, member: Node) -> bool:
        score = self.score()
        with self.record.without(member):
            better = exceeds(self.score(), score)
        return better and not self.record.holds_together(member)


def exceeds(one: float, other: float) -> bool:
    """Greater, by more than rounding can explain."""
    return one > other and not isclose(one, other, rel_tol=1e-11, abs_tol=1e-13)


def odds(inside: float, outside: float) -> float:
    """inside / outside, where `outside` is 0 or at least 1. A 0 counts as ½, to stay finite."""
    return inside / (outside or 0.5)


def share(inside: float, outside: float) -> float:
    """inside / (inside + outside), and 1 when nothing leads outside."""
    return inside / (inside + outside) if outside else 1.0
