"""The part of the network that has been seen, as a back-link policy shows it."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from detect.links import Links, Node
from detect.settings import Backlinks


class Explored:
    """Read nodes and their links, with direction folded into one neighbourhood per node.

    A link counts for both of its ends unless back-links are ignored. A link that is returned
    counts once, at the larger of its two weights.
    """

    def __init__(self, backlinks: Backlinks) -> None:
        self.symmetric = backlinks is not Backlinks.IGNORE
        self.links: dict[Node, Links] = {}
        # Unread nodes have an entry too: the links to them that have been seen.
        self.neighbors: defaultdict[Node, dict[Node, float]] = defaultdict(dict)

    def add(self, node: Node, links: Links) -> None:
        """Take in a read. It can add to the neighbourhoods of nodes read earlier."""
        self.links[node] = links
        own = self.neighbors[node]
        if not self.symmetric:
            own.update(links.out)
            return
        for listed in (links.out, links.back):
            for other, weight in listed.items():
                if weight > own.get(other, 0.0):
                    own[other] = self.neighbors[other][node] = weight

    def known(self, node: Node) -> bool:
        """Whether the node has been read, with success."""
        return node in self.links and self.links[node].known

    def degree(self, node: Node) -> int:
        """How many neighbours are known to exist, listed or not."""
        unlisted = self.links[node].unlisted if node in self.links else 0
        return len(self.neighbors[node]) + unlisted

    def ties_to(self, members: Collection[Any]) -> dict[Any, int]:
        """For these nodes and their neighbours, how many of these each is linked with."""
        inside = set(members)
        counts = {node: len(inside.intersection(self.neighbors[node])) for node in members}
        for member in members:
            for other in self.neighbors[member]:
                if other not in inside:
                    counts[other] = counts.get(other, 0) + 1
        return counts
