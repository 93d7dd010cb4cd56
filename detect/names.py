"""One name per node, when reads reveal that a node has several."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial

from detect.links import Links, Node, Weights, tiebreak


class Names:
    """Turns a source's links into those that a detector is sent.

    A detector knows a node by the first name it saw, so a redirect costs it nothing. The true id
    takes that name's place in the result.
    """

    def __init__(
        self, seeds: Iterable[Node], excluded: Callable[[Node], bool], random_seed: int
    ) -> None:
        self._seeds = set(seeds)
        self._excluded = cache(excluded)
        self._order = cache(partial(tiebreak, seed=random_seed))
        self._in_use: set[Node] = set()
        self._same_as: dict[Node, Node] = {}
        self._true_ids: dict[Node, Node] = {}

    def name(self, node: Node) -> Node:
        while node in self._same_as:
            node = self._same_as[node]
        self._in_use.add(node)
        return node

    def true_id(self, node: Node) -> Node:
        name = self.name(node)
        return self._true_ids.get(name, name)

    def is_excluded(self, node: Node) -> bool:
        """A seed never is, wherever it leads."""
        if not self._same_as:
            return self._excluded(node) and node not in self._seeds
        name = self.name(node)
        return name not in self._seeds and (
            self._excluded(name) or self._excluded(self._true_ids.get(name, name))
        )

    def learn(self, name: Node, true_id: Node) -> None:
        """Note that `name` leads to `true_id`. If both are in use, `name` goes out of use."""
        if true_id not in self._in_use and true_id not in self._same_as:
            self._same_as[true_id] = name
            self._true_ids[name] = true_id
        elif (kept := self.name(true_id)) != name:
            self._same_as[name] = kept
            if name in self._seeds:
                self._seeds.add(kept)

    def for_detector(self, name: Node, links: Links) -> Links:
        return self._rewrite(name, links, self.name)

    def for_result(self, name: Node, links: Links) -> Links:
        return self._rewrite(self.true_id(name), links, self.true_id)

    @property
    def has_aliases(self) -> bool:
        return bool(self._same_as)

    def _rewrite(self, own: Node, links: Links, rename: Callable[[Node], Node]) -> Links:
        def tidy(listed: Weights) -> Weights:
            if not self._same_as:  # the usual case, and several times quicker
                self._in_use.update(listed)
                others = (node for node in listed if node != own and not self.is_excluded(node))
                return {node: listed[node] for node in sorted(others, key=self._order)}
            kept: dict[Node, float] = {}
            for node, weight in listed.items():
                other = rename(node)
                if other != own and not self.is_excluded(other):
                    kept[other] = max(weight, kept.get(other, 0.0))
            return {node: kept[node] for node in sorted(kept, key=self._order)}

        out, back, hints = map(tidy, (links.out, links.back, links.hints))
        return replace(links, out=out, back=back, hints=hints, alias_of=None)
