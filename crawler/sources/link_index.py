"""`--link-index`: who is said to link to a node, by a file in memory or an index on disk."""

import heapq
import os.path
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from itertools import chain, islice
from pathlib import Path

from crawler import files, urls
from crawler.entry import Entry
from crawler.errors import UsageError
from crawler.index.format import WWW, host_key, keys_of
from crawler.index.lookup import Index
from crawler.sources.base import Source
from crawler.sources.context import Context
from detect.links import tiebreak

MOST_HINTS = 300  # for one node
MOST_SCANNED = 20_000  # links to one host. Many may come from its own site, or from one other
MOST_NAMES = 300  # hosts or pages of one site that are looked up
NUMBERED_LINES = 100  # a file that starts with so many numbers names no web pages


@dataclass(frozen=True)
class Found:
    hints: dict[str, float]  # as in `Entry.hints`
    links: int  # that the index lists for the node
    cut: int  # of those, left out because the list is huge


@dataclass(frozen=True)
class LinkIndex:
    name: str
    look_up: Callable[[str, Entry, bool], Found]  # a node, its entry, and whether it is a seed
    links_read: int | None = None  # None: only those that are looked up
    notes: Sequence[str] = ()
    needs_seed: bool = False  # it names no targets


@dataclass(frozen=True)
class _Listed:
    """A file's links, under its own names or a source's ids."""

    sources: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    to_seed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


async def open_index(path: Path, context: Context, source: Source) -> LinkIndex:
    name, options = path.name, context.options
    if os.path.isdir(path):  # noqa: ASYNC240, PTH112 (it is quick, and Path's can raise)
        index = Index(path)

        async def close() -> None:
            index.close()

        context.on_close(close)
        return LinkIndex(name, _OnDisk(index, source).look_up)
    how = files.FileOptions(options.encoding, options.read_as, options.nofollow)
    listed = await context.loads.once("links", partial(_read, path, how, source.name == "web"))
    key = "links", source.naming
    loaded = await context.loads.once(key, partial(_InMemory, listed, source.identify))
    links = len(listed.to_seed) + sum(map(len, listed.sources.values()))
    return LinkIndex(name, loaded.look_up, links, listed.notes, bool(listed.to_seed))


def _read(path: Path, how: "files.FileOptions", is_web: bool) -> _Listed:
    listed, numbered = _Listed(), 0 if is_web else -1

    def add(source: str, target: str) -> None:
        nonlocal numbered
        listed.sources[target].append(source)
        if numbered >= 0:
            numbered = numbered + 1 if source.isdigit() else -1
            if numbered == NUMBERED_LINES:  # the rest may be gigabytes
                raise _numbered(path)

    listed.notes.extend(files.read_links(path, how, add, listed.to_seed.append))
    if numbered > 0:
        raise _numbered(path)
    return listed


def _numbered(path: Path) -> UsageError:
    return UsageError(
        f"The links in {path} start from numbers, not from hosts or pages. If it is one of Common "
        "Crawl's files, run `coterie index build --vertices FILE... --edges FILE... -o DIR` first."
    )


class _InMemory:
    def __init__(self, listed: _Listed, identify: Callable[[str], str | None]) -> None:
        identify = cache(identify)
        self._sources: dict[str, set[str]] = {}
        for name, sources in listed.sources.items():
            if target := identify(name):
                self._sources.setdefault(target, set()).update(filter(None, map(identify, sources)))
        self._to_seed = set(filter(None, map(identify, listed.to_seed)))
        self._out_degree = Counter(chain(self._to_seed, *self._sources.values()))

    def look_up(self, node: str, entry: Entry, is_seed: bool) -> Found:
        names = _names(node, entry)
        sources = set(self._to_seed if is_seed else ())
        sources.update(*(self._sources.get(name, ()) for name in names))
        sources.difference_update(names)
        kept = heapq.nsmallest(MOST_HINTS, sources, key=tiebreak)
        hints = {each: 1 / self._out_degree[each] for each in kept}
        return Found(hints, len(sources), len(sources) - len(kept))


class _OnDisk:
    def __init__(self, index: Index, source: Source) -> None:
        self._index, self._source = index, source
        self._node = lru_cache(maxsize=100_000)(self._identified)

    def look_up(self, node: str, entry: Entry, is_seed: bool) -> Found:
        """The links to a site's main host come first. Its links to itself are not counted."""
        hints: dict[str, float] = {}
        links = cut = 0
        main, further = self._numbers(node, entry)
        for number in dict.fromkeys([*main, *further]):
            sources, count = self._index.sources(number, MOST_SCANNED)
            # A further host with so many links mostly serves scripts and pictures to strangers.
            is_flood = number not in main and bool(hints) and count > MOST_HINTS
            used = own = 0
            for other, out_degree in map(self._node, () if is_flood else sources):
                if len(hints) >= MOST_HINTS:
                    break
                used, own = used + 1, own + (other == node)
                if other is not None and other != node:
                    hints[other] = max(hints.get(other, 0.0), 1 / max(1, out_degree))
            links, cut = links + count - own, cut + count - used
        return Found(hints, links, cut)

    def _numbers(self, node: str, entry: Entry) -> tuple[list[int], list[int]]:
        """The nodes of the index that are this one, and then those of its other hosts."""
        keys = [key for name in _names(node, entry) for key in keys_of(name)]
        main = [number for key in keys for number in self._index.named(key)]
        if self._source.name != "web":
            return main, []

        def own(*ranges: range) -> list[int]:
            near = islice(chain(*ranges), MOST_NAMES)
            return [each for each in near if self._node(each)[0] == node]

        host = host_key(urls.hostname(node))
        main += own(*map(self._index.named, (host, host + WWW)))
        if self._source.unit != "site":
            return main, []
        pages, subdomains = self._index.within(host)
        return main + own(pages), own(subdomains)

    def _identified(self, number: int) -> tuple[str | None, int]:
        name, out_degree = self._index.node(number)
        return self._source.identify(name), out_degree


def _names(node: str, entry: Entry) -> list[str]:
    """An index may know the node by a handle, a DOI or its address."""
    return [node, *entry.names, *filter(None, [entry.url])]
