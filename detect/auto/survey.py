"""What the reads have shown, with the nodes numbered so that it fits in arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from detect.links import Links, Node, Weights
from detect.settings import Backlinks, Settings

Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class ExploredGraph:
    """The explored graph. A linked pair has two entries: one as each of its ends sees it."""

    # One value for each entry.
    node: Indices
    other: Indices
    weight: Values
    outgoing: Mask  # node links to other
    incoming: Mask  # other links to node

    # One value for each node.
    seed: Mask
    asked: Mask
    known: Mask  # asked for, with success
    unlisted: Values

    one_sided: bool  # a read does not tell who links to the node

    def count(self, entries: Mask) -> Values:
        """How many of these entries each node has."""
        return np.bincount(self.node[entries], minlength=len(self.seed)).astype(float)

    @cached_property
    def degree(self) -> Values:
        return np.bincount(self.node, minlength=len(self.seed)) + self.unlisted


class Survey:
    """Collects reads. Nodes are numbered in the order seen, so no result depends on hashing."""

    def __init__(self, seeds: Sequence[Node], settings: Settings) -> None:
        self._directed = settings.directed
        self._use_backlinks = settings.backlinks is not Backlinks.IGNORE
        self._one_sided = settings.directed and settings.backlinks is not Backlinks.LISTED
        self._seeds = len(seeds)
        self._numbers = {seed: number for number, seed in enumerate(seeds)}
        self._names = list(seeds)
        self._reads: dict[int, Links] = {}
        self._sources: list[Indices] = []
        self._targets: list[Indices] = []
        self._weights: list[Values] = []

    def names(self, numbers: Indices) -> list[Node]:
        return [self._names[number] for number in numbers.tolist()]

    def add(self, node: Node, links: Links) -> None:
        number = self._numbers[node]
        self._reads[number] = links
        self._record(np.full(len(links.out), number), self._number(links.out), links.out)
        if self._use_backlinks and links.back:
            self._record(self._number(links.back), np.full(len(links.back), number), links.back)

    def graph(self) -> ExploredGraph:
        """Fold the links into entries. A pair's weight is that of its heavier link."""
        size = len(self._names)
        sources, targets = np.concatenate(self._sources), np.concatenate(self._targets)
        both_ways = np.concatenate([sources * size + targets, targets * size + sources])
        pairs, entry = np.unique(both_ways, return_inverse=True)
        weight = np.zeros(len(pairs))
        np.maximum.at(weight, entry, np.concatenate(self._weights * 2))
        outgoing, incoming = (_mask(half, len(pairs)) for half in np.split(entry, 2))
        kept = slice(None) if self._use_backlinks else outgoing
        if not self._directed:
            outgoing = incoming = outgoing | incoming
        asked = np.fromiter(self._reads, np.intp)
        unlisted = np.zeros(size)
        unlisted[asked] = [links.unlisted for links in self._reads.values()]
        return ExploredGraph(
            node=pairs[kept] // size,
            other=pairs[kept] % size,
            weight=weight[kept] / (weight.max(initial=0) or 1),
            outgoing=outgoing[kept],
            incoming=incoming[kept],
            seed=np.arange(size) < self._seeds,
            asked=_mask(asked, size),
            known=_mask(asked[[links.known for links in self._reads.values()]], size),
            unlisted=unlisted,
            one_sided=self._one_sided,
        )

    def _number(self, nodes: Weights) -> Indices:
        for node in nodes:
            if node not in self._numbers:
                self._numbers[node] = len(self._names)
                self._names.append(node)
        return np.fromiter(map(self._numbers.__getitem__, nodes), np.intp, len(nodes))

    def _record(self, sources: Indices, targets: Indices, listed: Weights) -> None:
        self._sources.append(sources)
        self._targets.append(targets)
        self._weights.append(np.fromiter(listed.values(), float, len(listed)))


def _mask(chosen: Indices, size: int) -> Mask:
    mask = np.zeros(size, bool)
    mask[chosen] = True
    return mask
