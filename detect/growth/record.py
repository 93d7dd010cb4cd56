"""The running record of a community C and its boundary B, on which every method is scored."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from detect.explored import Explored
from detect.links import Links, Node, tiebreak
from detect.settings import Backlinks

NodeSet: TypeAlias = dict[Node, None]  # a set whose order does not depend on hashing
Adjacency: TypeAlias = defaultdict[Node, dict[Node, float]]


class Record:
    """Link counts of C and B, kept up to date in time proportional to the degree of what changed.

    With A_ij = 1 when j is a neighbour of i, Bagrow's equations 3 and 4 are

        m_in = ½ Σ A_ij over i and j in C        m_out = Σ A_ij over i in C and j outside

    A is symmetric unless back-links are ignored; then a one-way link inside C counts a half.
    Unlisted links, and links to nodes that could not be read, lead outside.
    """

    def __init__(self, backlinks: Backlinks, random_seed: int = 0) -> None:
        self.explored = Explored(backlinks)
        self.neighbors = self.explored.neighbors
        self.members: NodeSet = {}
        self.unread: NodeSet = {}  # the part of B that is still to be read
        self.candidates: dict[Node, bytes] = {}  # the part of B that may join, with tie-break keys
        self.m_in = 0.0
        self.m_out = 0
        self.weight_in = 0.0  # m_in with each link at its weight
        self.outward: defaultdict[Node, int] = defaultdict(int)  # k_out, of any node
        # For any node: the members that it links to, those that link to it, and all that do.
        self.to_members: Adjacency = defaultdict(dict)
        symmetric = self.explored.symmetric
        self.from_members: Adjacency = self.to_members if symmetric else defaultdict(dict)
        self.linkers: Adjacency = self.neighbors if symmetric else defaultdict(dict)
        self._random_seed = random_seed
        self._barred: set[Node] = set()
        self._watchers: list[NodeSet] = []

    def watch(self) -> NodeSet:
        """A set that collects each node whose counts or place change. Its owner empties it."""
        self._watchers.append(dict.fromkeys(self.neighbors))
        return self._watchers[-1]

    def learn(self, node: Node, links: Links) -> None:
        """Take in the first read of a node, and correct the counts of those that it links to."""
        before = dict(self.neighbors[node])
        self.explored.add(node, links)
        self.outward[node] += links.unlisted
        for other, weight in self.neighbors[node].items():
            if other in self.members:
                self.to_members[node][other] = weight
            if other in before:
                continue
            self.outward[node] += other not in self.members
            if self.explored.symmetric:
                self.outward[other] += 1
                self.m_out += other in self.members
                self._changed(other)
            else:
                self.linkers[other][node] = weight
        self._changed(node)

    def admit(self, node: Node) -> None:
        self.m_in, self.m_out = self.totals([node])
        self.weight_in += self.weight_added([node])
        self.members[node] = None
        for other, weight in self.linkers[node].items():
            self.to_members[other][node] = weight
            self.outward[other] -= 1
        for other, weight in self.neighbors[node].items():
            self.from_members[other][node] = weight
        self._moved(node)

    def remove(self, node: Node) -> None:
        self.m_in -= (len(self.to_members[node]) + len(self.from_members[node])) / 2
        self.m_out -= self.outward[node] - len(self.from_members[node])
        self.weight_in -= self.weight_added([node])
        del self.members[node]
        for other in self.linkers[node]:
            del self.to_members[other][node]
            self.outward[other] += 1
        for other in self.neighbors[node]:
            self.from_members[other].pop(node, None)
        self._moved(node)

    @contextmanager
    def without(self, member: Node) -> Iterator[None]:
        """Take a member out for a moment, to see how C scores then."""
        self.remove(member)
        yield
        self.admit(member)

    def bar(self, node: Node) -> None:
        """Never offer this node as a candidate again."""
        self._barred.add(node)
        self._changed(node)

    def may_join(self, node: Node) -> bool:
        return node not in self.members and node not in self._barred and self.explored.known(node)

    def totals(self, joining: Sequence[Node] = ()) -> tuple[float, int]:
        """m_in and m_out, as they would be if these nodes joined."""
        among = len(self.links_among(joining)) if len(joining) > 1 else 0
        ends, m_out = among, self.m_out - among
        for node in joining:
            from_members = len(self.from_members[node])
            ends += len(self.to_members[node]) + from_members
            m_out += self.outward[node] - from_members
        return self.m_in + ends / 2, m_out

    def weight_added(self, joining: Sequence[Node]) -> float:
        """What these nodes would add to `weight_in`."""
        weight = sum(self.neighbors[node][other] for node, other in self.links_among(joining))
        for node in joining:
            weight += sum(self.to_members[node].values()) + sum(self.from_members[node].values())
        return weight / 2

    def links_among(self, nodes: Sequence[Node]) -> list[tuple[Node, Node]]:
        """The ordered pairs of these few nodes with A_ij = 1."""
        return [(node, other) for node in nodes for other in nodes if other in self.neighbors[node]]

    def outwardness(self, node: Node) -> float:
        """Ω = (k_out - k_in) / k (Bagrow's equation 7), and 1 for a node without links."""
        inward, outward = len(self.to_members[node]), self.outward[node]
        return (outward - inward) / (outward + inward) if inward else 1.0

    def holds_together(self, member: Node) -> bool:
        """Whether taking this member out would split its part of C."""
        apart = {**self.to_members[member], **self.from_members[member]}
        queue = [apart.popitem()[0]] if apart else []
        seen = {member, *queue}
        for node in queue:
            if not apart:
                break
            for other in (*self.to_members[node], *self.from_members[node]):
                if other not in seen:
                    seen.add(other)
                    queue.append(other)
                    apart.pop(other, None)
        return bool(apart)

    def _moved(self, node: Node) -> None:
        for other in {node: 0.0, **self.neighbors[node], **self.linkers[node]}:
            self._changed(other)

    def _changed(self, node: Node) -> None:
        for watcher in self._watchers:
            watcher[node] = None
        in_boundary = node not in self.members and bool(self.from_members[node])
        if in_boundary and node not in self.explored.links:
            self.unread[node] = None
            return
        self.unread.pop(node, None)
        if not (in_boundary and self.may_join(node)):
            self.candidates.pop(node, None)
        elif node not in self.candidates:
            self.candidates[node] = tiebreak(node, self._random_seed)


def drain(changes: NodeSet) -> list[Node]:
    """Empty a set from `Record.watch`, and return what it held."""
    nodes = list(changes)
    changes.clear()
    return nodes
