"""Several communities, by running a local method again and again (Bagrow's quasi-local scheme).

See Evaluating Local Community Methods in Networks (2008), section V.
"""

from collections import Counter
from collections.abc import Collection, Generator, Sequence
from contextlib import suppress
from dataclasses import replace

from detect.explored import Explored
from detect.links import UNKNOWN, Links, Node, tiebreak
from detect.protocol import HALTED, Ask, Detection, Detector, Halt, Outcome
from detect.settings import Backlinks, Settings

SMALLEST = 3  # members, for a neighbouring community to be worth listing
MOST_FAILURES = 10  # fruitless starts on one community's boundary
# So much of a boundary is read before a start is chosen: this share of the budget at most.
SAMPLED = 0.1


def map_communities(detector: Detector, seeds: Sequence[Node], settings: Settings) -> Detection:
    """The seeds' community, with those around it as its `neighbours`, the most linked first."""
    mapper = _Mapper(detector, seeds, settings)
    mapper.found.append((yield from mapper.grow(seeds, taken=set())))
    with suppress(Halt):
        for index, _ in enumerate(mapper.found):  # the list grows meanwhile: breadth first
            yield from mapper.explore_around(index)
    return replace(mapper.found[0], neighbours=mapper.neighbours())


class _Mapper:
    def __init__(self, detector: Detector, seeds: Sequence[Node], settings: Settings) -> None:
        self._detector, self._seeds, self._settings = detector, seeds, settings
        self._explored = Explored(settings.backlinks)
        self._tried: set[Node] = set()
        self._halted = False
        self.found: list[Outcome] = []

    def neighbours(self) -> list[Outcome]:
        ties = self._explored.ties_to(self.found[0].members)
        listed = [outcome for outcome in self.found[1:] if len(outcome.members) >= SMALLEST]
        return sorted(listed, key=lambda each: -sum(ties.get(node, 0) for node in each.members))

    def explore_around(self, index: int) -> Generator[Ask, Sequence[Links], None]:
        failures = 0
        while 1 + len(self.neighbours()) < self._settings.communities and failures < MOST_FAILURES:
            if self._halted:
                return
            members = list(filter(self._explored.known, self.found[index].members))
            sample = self._free_boundary(index).most_common(int(SAMPLED * self._settings.budget))
            yield from self._read(Ask([node for node, _ in sample], members), taken=set())
            starts = self._best_start(self._free_boundary(index))
            if not starts:
                return
            overlap, hubs = self._settings.overlap, self._hubs()
            outcome = yield from self.grow(starts, hubs if overlap else hubs | self._placed())
            if overlap and not self._halted and not self._is_new(outcome):
                outcome = yield from self.grow(starts, hubs | self._placed())
            self._tried.update(outcome.members)
            if self._is_new(outcome):
                self.found.append(outcome)
            else:
                failures += 1
            if self._settings.size is None:
                self._move_outward_members()

    def grow(self, seeds: Sequence[Node], taken: set[Node]) -> Detection:
        """Run the method once, passing its reads on and showing it what earlier runs have seen."""
        detection = self._detector(seeds, replace(self._settings, communities=1, overlap=False))
        unknown: list[Node] = []
        try:
            ask = next(detection)
            while True:
                try:
                    yield from self._read(ask, taken)
                except Halt as halt:
                    ask = detection.throw(halt)
                else:
                    # As with a failed read, a taken node never joins and links to it lead outside.
                    answers = [
                        UNKNOWN if node in taken else self._links(node) for node in ask.nodes
                    ]
                    unknown += [node for node in ask.nodes if not self._explored.known(node)]
                    ask = detection.send(answers)
        except StopIteration as end:
            outcome: Outcome = end.value
        # A batch that the budget cut looks like failed reads. Asking again tells the two apart.
        with suppress(Halt):
            yield from self._read(Ask(unknown), taken)
        members = [node for node in outcome.members if node not in taken]
        outcome = _with_members(outcome, members)
        return replace(outcome, stop=HALTED) if self._halted else outcome

    def _read(self, ask: Ask, taken: set[Node]) -> Generator[Ask, Sequence[Links], None]:
        nodes = [node for node in ask.nodes if node not in taken]
        try:
            answers = yield Ask(nodes, ask.admitted)
        except Halt:
            self._halted = True
            raise
        for node, links in zip(nodes, answers, strict=True):
            if node not in self._explored.links:
                self._explored.add(node, links)

    def _links(self, node: Node) -> Links:
        links = self._explored.links[node]
        if self._settings.backlinks is not Backlinks.DISCOVERED or not self.found:
            return links
        seen = self._explored.neighbors[node]
        back = {other: weight for other, weight in seen.items() if self._links_to(other, node)}
        return replace(links, back={**links.back, **back}) if links.known else links

    def _links_to(self, node: Node, other: Node) -> bool:
        return node in self._explored.links and other in self._explored.links[node].out

    def _placed(self) -> set[Node]:
        return {node for outcome in self.found for node in outcome.members}

    def _hubs(self) -> set[Node]:
        return {node for outcome in self.found for node in outcome.hubs} - self._placed()

    def _free_boundary(self, index: int) -> Counter[Node]:
        """The nodes around a community that may start another, each with its links to members."""
        explored, spent = self._explored, self._placed() | self._hubs() | self._tried
        return Counter(
            other
            for member in self.found[index].members
            for other in explored.neighbors[member]
            if other not in spent and (explored.known(other) or other not in explored.links)
        )

    def _best_start(self, ties: Counter[Node]) -> list[Node]:
        """A node of the most linked neighbour, as far as the boundary shows which that is.

        Two boundary nodes are taken to be in one community if they share two neighbours, or a link.
        Of such a group, the start links most to the others, and least back to the members.
        """
        neighbors, spent = self._explored.neighbors, self._placed() | self._hubs()

        def order(node: Node) -> tuple[int, int, bytes]:
            near = [other for other in neighbors[node] if other not in spent]
            shared = Counter(far for other in near for far in neighbors[other] if far in ties)
            group = {
                node,
                *near,
                *(far for far, count in shared.items() if count > 1),
            } & ties.keys()
            links = sum(ties[other] for other in group)
            return -links, ties[node] - len(group), tiebreak(node, self._settings.random_seed)

        read = list(filter(self._explored.known, ties)) or list(ties)
        return sorted(read, key=order)[:1]

    def _is_new(self, outcome: Outcome) -> bool:
        """Whether it is large enough, and shares at most half of itself or of an earlier one."""
        members = set(outcome.members)
        return len(members) >= SMALLEST and all(
            2 * len(members.intersection(other.members)) <= min(len(members), len(other.members))
            for other in self.found
        )

    def _move_outward_members(self) -> None:
        """Move each member with Ω > 0 to a community where its Ω < 0, if there is one.

        Bagrow takes the least Ω whatever its sign, by which a large community swallows the small.
        Nodes that communities share stay, and a node moves once at most.
        """
        groups = [dict.fromkeys(outcome.members) for outcome in self.found]
        homes = Counter(node for group in groups for node in group)
        movable = {node for node, count in homes.items() if count == 1}.difference(self._seeds)
        count = None
        while count != len(movable):
            count = len(movable)
            for home in groups:
                for node in [node for node in home if node in movable]:
                    place = self._place_of(node, groups)
                    if place is not None and groups[place] is not home:
                        groups[place][node] = home.pop(node)
                        movable.remove(node)
        # Seeds cannot leave. If they belong in another community, theirs was only a part of it.
        place, *disputed = {self._place_of(seed, groups) for seed in self._seeds}
        if place and not disputed:
            self.found[0] = self.found[place]
            groups[0], groups[place] = groups[0] | groups[place], {}
        self.found[:] = map(_with_members, self.found, map(list, groups))

    def _place_of(self, node: Node, groups: Sequence[Collection[Node]]) -> int | None:
        """The first of the groups that holds most of a node's neighbours, and has a border.

        One without is merely all that was left, and would hold most links of any loose member. So
        would one with most of the nodes read: it must hold a greater share of the links than that.
        """
        neighbors, degree = self._explored.neighbors[node], self._explored.degree(node)
        for place, group in enumerate(groups):
            has_border = self.found[place].stop.reason == "boundary"
            needed = max(0.5, len(group) / len(self._explored.links)) * degree
            if has_border and sum(other in group for other in neighbors) > needed:
                return place
        return None


def _with_members(outcome: Outcome, members: list[Node]) -> Outcome:
    if members == list(outcome.members):
        return outcome
    # The method's levels, and its confidence in those who left, were about another community.
    confidence = {node: outcome.confidence[node] for node in members if node in outcome.confidence}
    return replace(outcome, members=members, confidence=confidence, levels=())
