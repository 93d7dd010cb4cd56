"""What changed between two runs."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from crawler.options import flag
from crawler.problems import Problem
from crawler.report.facts import CUT_SHORT, excluder, failure, pages_behind
from crawler.results.result import FORMAT, Result
from crawler.text import counted

# These change how a crawl goes about its work, and not what it finds.
_MANNERS = frozenset(
    "delay concurrency per_host timeout contact proxy max_age offline record replay".split()  # noqa: SIM905
)


class Link(NamedTuple):
    source: str
    target: str


@dataclass(frozen=True)
class Diff:
    """Nodes go by their ids in the new run, so one that has only moved is no change."""

    old: Result = field(repr=False)
    new: Result = field(repr=False)
    joined: list[str]
    left: list[str]
    unreachable: list[str]  # old members that could not be fetched: they have not left
    stayed: list[str]
    links_added: list[Link]  # each has an end at a member, old or new
    links_removed: list[Link]

    @property
    def changed(self) -> bool:
        """Whether anyone joined or left."""
        return bool(self.joined or self.left)

    def to_dict(self) -> dict[str, Any]:
        """What `coterie diff --format json` prints."""
        return {
            "format": FORMAT,
            "old": _about(self.old),
            "new": _about(self.new),
            "joined": [self.describe(node) for node in self.joined],
            "left": [self.describe(node) for node in self.left],
            "unreachable": [self.describe(node) for node in self.unreachable],
            "stayed": len(self.stayed),
            "links_added": [_link(self.new, link) for link in self.links_added],
            "links_removed": [_link(self.old, link) for link in self.links_removed],
            "notes": list(self.notes()),
        }

    def describe(self, node: str) -> dict[str, Any]:
        """One node, with how many members it was and is linked with."""
        label = self.new.label_of(node)
        described = {
            "id": node,
            "label": self.old.label_of(node) if label == node else label,
            "inside_before": self.old.describe(node)["inside"],
            "inside_after": self.new.describe(node)["inside"],
            "detail": self._cause(node),
        }
        if failure(self.new, node):
            described["problem"] = self.new.entries[node].problem
        return described

    def notes(self) -> Iterator[str]:
        """What else than the network could explain the changes."""
        old, new = self.old, self.new
        if set(old.seeds) != set(new.seeds):
            yield "The runs have different seeds."
        names = sorted((old.settings.keys() | new.settings.keys()) - _MANNERS)
        if differing := [
            name for name in names if old.settings.get(name) != new.settings.get(name)
        ]:
            yield f"The runs differ in {', '.join(map(flag, differing))}."
        for which, result in (("old", old), ("new", new)):
            if result.stop.reason in CUT_SHORT:
                yield f"The {which} run was cut short. {result.stop.detail}"
        if not self.changed and new.cost.cache_hits and not new.cost.requests:
            yield "The new run came wholly from the cache. To fetch afresh, crawl with --max-age 0."

    @cached_property
    def _changes_at(self) -> tuple[Counter[str], Counter[str]]:
        added, removed = (
            Counter(end for link in links for end in link)
            for links in (self.links_added, self.links_removed)
        )
        return added, removed

    def _cause(self, node: str) -> str:
        if clause := failure(self.new, node):
            return f"It could not be fetched: {clause}."
        if clause := failure(self.old, node):
            return f"The old run could not fetch it: {clause}."
        for which, result in (("new", self.new), ("old", self.old)):
            if node not in result.entries and excluder(result)(node):
                return f"The {which} run excluded it."
        gained, lost = (counts[node] for counts in self._changes_at)
        changes = [f"gained {counted(gained, 'link')}"] * bool(gained)
        changes += [f"lost {counted(lost, 'link')}"] * bool(lost)
        if changes:
            return f"It {' and '.join(changes)}."
        for which, result in (("new", self.new), ("old", self.old)):
            if node not in result.entries:
                cut = result.stop.reason in CUT_SHORT
                return f"The {which} run {'ended before it read' if cut else 'did not read'} it."
        return "Its links are the same: the border moved."


def compare(old: Result, new: Result) -> Diff:
    """Who joined, who left, who could not be fetched, and the links that came and went."""
    moved = {alias: node for alias, node in old.aliases.items() if alias not in new.entries}
    moved.update(new.aliases)
    before = dict.fromkeys(moved.get(node, node) for node in old.members)
    after = dict.fromkeys(new.members)
    excluded = excluder(old), excluder(new)

    def telling(links: set[Link]) -> list[Link]:
        return sorted(
            link
            for link in links
            if any(end in before or end in after for end in link)
            if not any(matches(end) for matches in excluded for end in link)
        )

    was, now = _statements(old, moved), _statements(new, moved)
    removed = telling(_only_in(was, now))
    unlinked = {end for link in removed for end in link}

    def is_unreachable(node: str) -> bool:
        if node in new.entries:
            return bool(failure(new, node))
        # A run that was cut short says nothing of those that it had no time for.
        return new.stop.reason in CUT_SHORT and node not in unlinked and not excluded[1](node)

    fetched = [node for node in before if not is_unreachable(node)]
    return Diff(
        old,
        new,
        joined=[node for node in after if node not in before],
        left=[node for node in fetched if node not in after],
        unreachable=[node for node in before if is_unreachable(node)],
        stayed=[node for node in fetched if node in after],
        links_added=telling(_only_in(now, was)),
        links_removed=removed,
    )


class _Statement(NamedTuple):
    """The links that one read listed in one direction."""

    links: set[Link]
    whole: bool


def _statements(result: Result, moved: Mapping[str, str]) -> dict[tuple[str, str], _Statement]:
    def link(*ends: str) -> Link:
        true_ids = [moved.get(end, end) for end in ends]
        return Link(*(true_ids if result.directed else sorted(true_ids)))

    # Back-links can be compared only with those that were gathered in the same way.
    back = f"back {result.settings.get('backlinks')} {result.settings.get('link_index')}"
    statements = {}
    for node, entry in result.entries.items():
        if entry.known:
            true_id, whole = moved.get(node, node), entry.problem != Problem.TRUNCATED
            whole = whole and not entry.unlisted
            statements[true_id, "out"] = _Statement({link(node, to) for to in entry.out}, whole)
            statements[true_id, back] = _Statement({link(by, node) for by in entry.back}, whole)
    return statements


def _only_in(
    one: Mapping[tuple[str, str], _Statement], other: Mapping[tuple[str, str], _Statement]
) -> set[Link]:
    """A link is known to be absent only if the list that would hold it was read whole."""
    return {
        link
        for key, statement in one.items()
        if key in other and other[key].whole
        for link in statement.links - other[key].links
    }


def _about(result: Result) -> dict[str, Any]:
    return {
        "run": result.run,
        "created": result.created,
        "seeds": result.seeds,
        "method": result.method,
        "members": len(result.members),
    }


def _link(result: Result, link: Link) -> dict[str, Any]:
    pages = [{"page": page, "address": to} for page, to in pages_behind(result, *link)]
    return {**link._asdict(), "pages": pages}
