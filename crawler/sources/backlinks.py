"""Which links to a node a crawl may use, beyond those that it sees for itself."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from crawler.cache.store import Cache, scan
from crawler.entry import Entry
from crawler.errors import UsageError
from crawler.files import read_graph
from crawler.sources.base import Source, follow
from crawler.sources.context import Context
from detect.settings import Backlinks
from storage.database import Database

Index = defaultdict[str, dict[str, float]]


class ExtraLinks:
    """`--backlinks` and `--link-index`, applied to one source."""

    def __init__(self, name: str, source: Source) -> None:
        if name == "source" and not source.lists_backlinks:
            raise UsageError(
                f"The source {source.name} cannot list back-links: "
                "use --backlinks discovered or cache, or add a --link-index."
            )
        self._source = source
        self._listed = source.lists_backlinks and name in ("auto", "source")
        self._out: Index = defaultdict(dict)
        self._back: Index = defaultdict(dict)
        if self._listed or not source.directed:
            self.backlinks = Backlinks.LISTED
        else:
            self.backlinks = Backlinks.IGNORE if name == "ignore" else Backlinks.DISCOVERED

    async def load(self, context: Context) -> None:
        """Once, before the search, so that its own reads and their timing cannot change these."""
        options, oracle = context.options, self._source.oracle
        if options.mutual and not self._source.has_mutual_links:
            raise UsageError(
                f"--mutual is for accounts and wiki pages, not for the source {self._source.name}: "
                "drop it."
            )
        if options.backlinks == "cache" and oracle is not None:
            await self._load_cache(context.cache, oracle.space)
        if options.link_index is not None:
            self._load_index(options.link_index, options.encoding)

    def apply(self, node: str, entry: Entry) -> Entry:
        if entry.back and not self._listed:
            entry = replace(entry, back={})
        # An index may know the node by a handle or a DOI.
        for name in (node, *entry.notes.get("names", ())):
            if entry.known and (name in self._out or name in self._back):
                out, back = {**self._out[name], **entry.out}, {**self._back[name], **entry.back}
                entry = replace(entry, out=out, back=back)
        return entry

    async def _load_cache(self, store: Cache, space: str) -> None:
        aliases = {}

        def load(database: Database) -> None:
            for node, entry in scan(database, space):
                if entry.alias_of:
                    aliases[node] = entry
                elif entry.known:
                    self._add(node, entry.out.items())

        async def cached(node: str) -> Entry:
            return aliases.get(node, Entry())

        await store.call(load)
        for alias in aliases.keys() & self._back.keys():
            self._back[(await follow(alias, cached)).alias_of or alias].update(self._back[alias])

    def _load_index(self, path: Path, encoding: str | None) -> None:
        identify = cache(self._source.identify)
        for name, targets in read_graph(path, directed=True, encoding=encoding).links.items():
            if node := identify(name):
                links = {other: w for each, w in targets.items() if (other := identify(each))}
                self._out[node].update(links)
                self._add(node, links.items())
        if not self._back:
            raise UsageError(
                f"No link in {path} joins two {self._source.unit}s. "
                "A link index names nodes as the results do."
            )

    def _add(self, node: str, links: Iterable[tuple[str, float]]) -> None:
        for target, weight in links:
            self._back[target][node] = weight
