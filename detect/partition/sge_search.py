"""Lowers a partition's SGE by merges and node moves, each priced from the blocks it changes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from heapq import nlargest

import numpy as np

from detect.partition.criteria import Blocks, sge_between, sge_inner, sge_outline
from detect.partition.graph import Graph, Integers, renumber

_MERGES_TRIED = 3
_LEAST_SAVING = 1e-6
# In a chain or a lattice, borders can creep for hundreds of rounds to save a few bits.
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Parcel:
    """Nodes of one group that move together, with their links to each other and to the rest."""

    size: int
    inner: int
    links: Mapping[int, int]


class Encoding:
    """The link counts of a partition, kept up to date as nodes change group."""

    def __init__(self, graph: Graph, labels: Integers) -> None:
        blocks = Blocks.of(graph, labels)
        self.nodes = graph.size
        self.sizes, self.inner = blocks.sizes, blocks.inner
        self.groups, self.linked_pairs = len(blocks.sizes), len(blocks.between)
        self.between: list[dict[int, int]] = [{} for _ in blocks.sizes]
        linked = np.column_stack([blocks.rows, blocks.columns, blocks.between])
        for one, other, links in linked.tolist():
            self.between[one][other] = self.between[other][one] = links

    def whole(self, group: int) -> Parcel:
        return Parcel(int(self.sizes[group]), int(self.inner[group]), dict(self.between[group]))

    def saving(self, parcel: Parcel, source: int, target: int) -> float:
        """The bits that moving a parcel would save."""
        before = self._bits_around(source, target)
        self.move(parcel, source, target)
        after = self._bits_around(source, target)
        self.move(parcel, target, source)
        return before - after

    def move(self, parcel: Parcel, source: int, target: int) -> None:
        for group, sign in ((source, -1), (target, 1)):
            self.groups -= bool(self.sizes[group])
            self.sizes[group] += sign * parcel.size
            self.groups += bool(self.sizes[group])
            self.inner[group] += sign * (parcel.inner + parcel.links.get(group, 0))
            row = self.between[group]
            self.linked_pairs -= len(row)
            for other, links in parcel.links.items():
                if other == group:
                    continue
                if total := row.get(other, 0) + sign * links:
                    row[other] = self.between[other][group] = total
                else:
                    del row[other], self.between[other][group]
            self.linked_pairs += len(row)

    def _bits_around(self, one: int, other: int) -> float:
        """The terms of SGE that a move between two groups can change."""
        first, second = self.between[one], dict(self.between[other])
        second.pop(one, None)
        links = np.array([*first.values(), *second.values()], dtype=np.int64)
        sizes = self.sizes[[one, other]]
        cells = np.repeat(sizes, [len(first), len(second)]) * self.sizes[[*first, *second]]
        return (
            sge_outline(self.nodes, self.groups, self.linked_pairs)
            + sge_inner(sizes * (sizes - 1), self.inner[[one, other]])
            + sge_between(cells, links)
        )


def refine(graph: Graph, labels: Integers) -> Integers:
    """Merge groups and move nodes while that shortens the encoding."""
    encoding, labels = Encoding(graph, labels), labels.copy()
    for _ in range(_MOST_ROUNDS):
        if not _merge_groups(encoding, labels) + _move_nodes(encoding, labels, graph):
            break
    return renumber(labels)


def _merge_groups(encoding: Encoding, labels: Integers) -> int:
    """Offer each group, smallest first, to those that it is most densely linked with."""
    merges = 0
    merged_into = np.arange(len(encoding.sizes))
    for group in np.argsort(encoding.sizes, kind="stable").tolist():
        parcel = encoding.whole(group)
        density = {other: links / encoding.sizes[other] for other, links in parcel.links.items()}
        targets = nlargest(_MERGES_TRIED, density, key=density.__getitem__)
        target = _move_if_shorter(encoding, parcel, group, targets)
        if target != group:
            merged_into[merged_into == group] = target
            merges += 1
    labels[:] = merged_into[labels]
    return merges


def _move_nodes(encoding: Encoding, labels: Integers, graph: Graph) -> int:
    """Offer each node to the groups that it has at least as many links with as with its own.

    SGE charges nothing for saying which node is in which group, so a search free to move any node
    anywhere would sort the nodes by degree and fit noise instead of outcome communities.
    """
    moves = 0
    starts, neighbors, _ = graph.adjacency
    for node in range(graph.size):
        home = int(labels[node])
        links = Counter(labels[neighbors[starts[node] : starts[node + 1]]].tolist())
        targets = [group for group, count in links.most_common(3) if count >= links[home]]
        labels[node] = _move_if_shorter(encoding, Parcel(1, 0, links), home, targets)
        moves += int(labels[node]) != home
    return moves


def _move_if_shorter(encoding: Encoding, parcel: Parcel, home: int, targets: list[int]) -> int:
    """Move a parcel to the target that saves most, if any does. Return where it ends up."""
    savings = {home: _LEAST_SAVING}
    savings |= {to: encoding.saving(parcel, home, to) for to in targets if to != home}
    best = max(savings, key=savings.__getitem__)
    if best != home:
        encoding.move(parcel, home, best)
    return best
