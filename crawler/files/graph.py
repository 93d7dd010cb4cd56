"""The graph that a file holds, and the rules for repeated links that all formats share."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from crawler.errors import FileError
from crawler.files.values import clean_id, clean_label, is_number, parse_weight

Adjacency = dict[str, dict[str, float]]
Value = str | int | float | bool

# What files call the attribute that holds a link's weight, the likeliest first.
LOOSE_WEIGHT_NAMES = ("value", "count", "strength")  # only if they hold numbers
WEIGHT_NAMES = ("weight", "weights", "edgeweight", "gewicht", "poids", "peso", *LOOSE_WEIGHT_NAMES)
LABEL_NAMES = ("label", "nodelabel", "name", "title")


@dataclass(frozen=True)
class GraphFile:
    links: Adjacency  # every node is a key; an undirected edge stands in both directions
    directed: bool
    labels: dict[str, str]
    attributes: dict[str, dict[str, Value]] = field(default_factory=dict)  # by node, then name
    notes: list[str] = field(default_factory=list, compare=False)  # what was guessed


class GraphBuilder:
    add_to_seed: Callable[[str], None] | None = None  # takes a link that names no target

    def __init__(self, directed: bool) -> None:
        self.directed = directed
        self._labels: dict[str, str] = {}
        self._columns: defaultdict[str, dict[str, str]] = defaultdict(dict)  # by name, then node
        self._arcs: Adjacency = {}
        self._edges: Adjacency = {}  # those that the file calls undirected
        self._ids: dict[str, str] = {}  # by spelling: each is cleaned once and stored once

    def node(self, spelling: str) -> str:
        if (node := self._ids.get(spelling)) is None:
            node = _required_id(spelling)
            node = self._ids[spelling] = self._ids.setdefault(node, node)
            self._arcs.setdefault(node, {})
        return node

    def describe(self, node: str, about: Mapping[str, str]) -> None:
        """Keep a node's label, and its other attributes."""
        label, others = _label_and_others(about)
        if label:
            self._labels[node] = label
        for name, value in others.items():
            self._columns[name][node] = value

    def numbered_nodes(self, nodes: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
        """The id for each number: its label, if all have one and no two share it."""
        labels = {key: _label_and_others(about)[0] for key, about in nodes.items()}
        by_label = len(set(labels.values()) - {""}) == len(labels)
        ids = {key: self.node(label if by_label else key) for key, label in labels.items()}
        for key, about in nodes.items():
            self.describe(ids[key], about)
        return ids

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

    def finish(self, notes: list[str]) -> GraphFile:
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
        attributes: dict[str, dict[str, Value]] = {}
        for name, column in self._columns.items():
            for node, value in _typed(column).items():
                attributes.setdefault(node, {})[name] = value
        return GraphFile(self._arcs, self.directed, self._labels, attributes, notes)


class LinkStream(GraphBuilder):
    """Passes each link on, and keeps nothing."""

    def __init__(
        self, add: Callable[[str, str], None], add_to_seed: Callable[[str], None] | None
    ) -> None:
        super().__init__(directed=True)
        self._add, self.add_to_seed = add, add_to_seed
        self._id = lru_cache(maxsize=100_000)(_required_id)

    def node(self, spelling: str) -> str:
        return self._id(spelling)

    def describe(self, node: str, about: Mapping[str, str]) -> None:
        pass

    def link(self, source: str, target: str, weight: float | None, directed: bool | None) -> None:
        if weight != 0:
            self._add(self._id(source), self._id(target))
            if directed is False:
                self._add(self._id(target), self._id(source))


def weight_among(about: Mapping[str, str]) -> float | None:
    """The weight that a link's attributes give, if they give one. Their names are in lower case."""
    for name in WEIGHT_NAMES:
        if (text := about.get(name)) and (name not in LOOSE_WEIGHT_NAMES or is_number(text)):
            return parse_weight(text)
    return None


def _required_id(spelling: str) -> str:
    if not (node := clean_id(spelling)):
        raise FileError("a node's id is missing", "Fill it in, or delete the entry")
    return node


def _label_and_others(about: Mapping[str, str]) -> tuple[str, dict[str, str]]:
    others = {clean_label(name): clean_label(text) for name, text in about.items() if text.strip()}
    names = (name for wanted in LABEL_NAMES for name in others if name.lower() == wanted)
    return others.pop(next(names, ""), ""), others


def _typed(column: dict[str, str]) -> Mapping[str, Value]:
    """As numbers or truth values, if all can be and nothing is lost: 007 stays text."""
    truths = {"true": True, "false": False}
    if all(text.lower() in truths for text in column.values()):
        return {node: truths[text.lower()] for node, text in column.items()}
    for kind in (int, float):
        with suppress(ValueError):
            numbers = {node: kind(text) for node, text in column.items()}
            if all(
                abs(number) < 2**53 and str(number) in (column[node], f"{column[node]}.0")
                for node, number in numbers.items()
            ):
                return numbers
    return column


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
