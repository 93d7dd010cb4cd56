"""The graph that a file holds, and the rules for repeated links that all formats share."""

import math
from dataclasses import dataclass, field

from crawler.errors import FileError
from crawler.files.values import clean_id, is_number, parse_weight

Adjacency = dict[str, dict[str, float]]
Value = str | int | float | bool

# What files call the attribute that holds a link's weight, the likeliest first.
LOOSE_WEIGHT_NAMES = ("value", "count", "strength")  # only if they hold numbers
WEIGHT_NAMES = ("weight", "weights", "edgeweight", "gewicht", "poids", "peso", *LOOSE_WEIGHT_NAMES)


@dataclass(frozen=True)
class GraphFile:
    links: Adjacency  # every node is a key; an undirected edge stands in both directions
    directed: bool
    labels: dict[str, str]
    attributes: dict[str, dict[str, Value]] = field(default_factory=dict)  # by node, then name
    notes: list[str] = field(default_factory=list, compare=False)  # what was guessed


class GraphBuilder:
    def __init__(self, directed: bool) -> None:
        self.directed = directed
        self.labels: dict[str, str] = {}
        self._arcs: Adjacency = {}
        self._edges: Adjacency = {}  # those that the file calls undirected
        self._ids: dict[str, str] = {}  # by spelling: each is cleaned once and stored once

    def node(self, spelling: str) -> str:
        if (node := self._ids.get(spelling)) is None:
            if not (node := clean_id(spelling)):
                raise FileError("a node's id is missing", "Fill it in, or delete the entry")
            node = self._ids[spelling] = self._ids.setdefault(node, node)
            self._arcs.setdefault(node, {})
        return node

    def link(self, source: str, target: str, weight: float | None, directed: bool | None) -> None:
        """Add a link. None stands for what the file does not state."""
        source = self._ids.get(source) or self.node(source)
        target = self._ids.get(target) or self.node(target)
        if directed:
            self.directed = True
        targets = self._edges.setdefault(source, {}) if directed is False else self._arcs[source]
        if weight is None:
            targets.setdefault(target, 1.0)
        elif weight:
            targets[target] = _sum(targets[target], weight) if target in targets else weight

    def finish(self) -> GraphFile:
        if not self._arcs:
            raise FileError(
                "the file holds no nodes or links", "Check the path, or export it again"
            )
        if self.directed:
            _mirror(self._edges)
        for source, targets in self._edges.items():
            arcs = self._arcs[source]
            for target, weight in targets.items():
                arcs[target] = _sum(arcs[target], weight) if target in arcs else weight
            targets.clear()
        if not self.directed:
            _mirror(self._arcs)
        return GraphFile(self._arcs, self.directed, self.labels)


def attribute_weight(name: str, text: str) -> float | None:
    """The weight that an attribute with one of WEIGHT_NAMES gives, if it gives one."""
    if name in LOOSE_WEIGHT_NAMES and not is_number(text):
        return None
    return parse_weight(text)


def _mirror(links: Adjacency) -> None:
    """Let each link stand in both directions.

    If every pair that is listed both ways agrees on its weight, the file states each edge twice.
    If not, the two directions are separate counts, and add up.
    """
    none: dict[str, float] = {}
    restated = all(
        links.get(target, none).get(source, weight) == weight
        for source, targets in links.items()
        for target, weight in targets.items()
    )
    if not restated:
        for source, targets in links.items():
            for target, weight in targets.items():
                if source < target and source in links.get(target, none):
                    targets[target] = links[target][source] = _sum(weight, links[target][source])
    for source, targets in list(links.items()):
        for target, weight in targets.items():
            if target not in links:
                links[target] = {}
            links[target][source] = weight


def _sum(first: float, second: float) -> float:
    if math.isinf(total := first + second):
        raise FileError("the weights of a repeated link are too large to add up", "Scale them down")
    return total
