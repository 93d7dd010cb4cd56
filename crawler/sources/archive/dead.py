"""`--dead archive`: a node that is dead is read from a late capture that shows it alive.

The last captures of a dead site are often of an error, or of an offer to buy its name. So the
search steps back from the last capture, each time twice as far, until the usual rules find a
living page. The node is then read as `--as-of` would read it in that month.
"""

from collections.abc import AsyncIterator, Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime

from crawler import urls
from crawler.cache.forms import Form
from crawler.entry import FROM_ARCHIVE, Entry, Verdict
from crawler.net.web_archive import Archive
from crawler.options.values import FIRST_ARCHIVED_YEAR, period
from crawler.problems import Problem
from crawler.sources.archive.dated import context_at
from crawler.sources.base import Choice, Searched, Source, Wanted
from crawler.sources.context import Context
from crawler.sources.wrapping import Wrapper
from crawler.text import counted, some

MONTHS_BACK = (6, 12, 24, 48, 96, 192, 384)
LATEST = "latest"  # in place of a date
FAR_AHEAD = datetime(2100, 1, 1, tzinfo=UTC)  # not today, so that a recording can answer it again
# A host that did not answer leaves nothing in the cache or in a recording.
NEVER_KEPT = (Problem.NOT_CACHED, Problem.NOT_RECORDED)


class Months:
    """In which months an archive has captured an address. The answers are cached."""

    def __init__(self, context: Context, archive: Archive) -> None:
        self.archive, self._until = archive, context.options.as_of
        self._nearest = context.oracle(
            f"nearest:{archive.prefix}",
            self._fetch,
            Form(Entry),
            host=lambda key: urls.hostname(key.partition(" ")[2]),
        )

    async def first(self, url: str) -> Entry:
        """The capture that the search starts from."""
        return await self._nearest.entry(f"{self._until or LATEST} {url}")

    async def going_back(self, url: str) -> AsyncIterator[Entry]:
        """Captures of different months, and any failure that ends the search."""
        first = await self.first(url)
        if not first.captured:
            yield first
            return
        start = f"{period(self._until)[0]:%Y-%m}" if self._until else _month(first)
        seen: set[str] = set()
        for date in (None, *_months_before(start)):
            capture = await self._nearest.entry(f"{date} {url}") if date else first
            if not capture.captured:
                yield capture
                return
            if _month(capture) <= start and _month(capture) not in seen and capture.known:
                seen.add(_month(capture))
                yield capture

    async def _fetch(self, key: str, _: Entry | None) -> Entry:
        date, _space, url = key.partition(" ")
        time = FAR_AHEAD if date == LATEST else period(date)[0]
        capture = await self.archive.nearest(url, time)
        problem = Problem.GONE if capture.reply.status >= 400 else Problem.NONE
        return Entry(captured=capture.address, problem=problem)


class DeadFromArchive(Wrapper):
    def __init__(
        self,
        context: Context,
        months: Months,
        open_web: Callable[[Context], Source],
        choice: Choice,
    ) -> None:
        super().__init__(choice.source)
        # With the platforms that the search has found, a site has the same id in the archive.
        platform = (*context.options.platform, *choice.platforms)
        self._context = replace(context, options=replace(context.options, platform=platform))
        self._months, self._open_web = months, open_web
        # Where all the hosts are dead, only the archive can show that the network is not.
        context.client.uplink.note_alive_before(months.archive.prefix)
        self._sources: dict[str, Source] = {}  # by month
        self._dead: dict[str, Entry] = {}  # what the inner source said, by the id in the result
        self._read_in: dict[str, Source] = {}
        self._not_checked: set[str] = set()

    async def read(self, node: str, wanted: Wanted = lambda node: True) -> Entry:
        dead = await self.inner.read(node, wanted)
        if not self._may_be_dead(node, dead):
            return dead
        entry = await self._when_alive(dead.alias_of or node, wanted)
        if entry is None:
            return dead
        true_id = entry.alias_of or dead.alias_of or node
        alias = "" if true_id == node else true_id
        if entry.alias_of:  # it had moved, and may live on there
            there = await self.inner.read(true_id, wanted)
            if there.known:
                return replace(there, alias_of=there.alias_of or alias)
        self._dead[true_id] = replace(dead, alias_of="")
        evidence = f"It is dead, so its capture of {entry.capture_date} was read."
        return replace(entry, alias_of=alias, verdict=Verdict(FROM_ARCHIVE, evidence))

    def came_from_cache(self, node: str) -> bool:
        sources = (self.inner, self._read_in.get(node, self.inner))
        return all(source.came_from_cache(node) for source in sources)

    def for_review(self, searched: Searched) -> Searched:
        """The review may find that a dead site lives at another of its addresses."""
        entries = {node: self._dead.get(node, entry) for node, entry in searched.entries.items()}
        return replace(searched, entries=entries)

    def notes(self, searched: Searched) -> Iterator[str]:
        entries = searched.entries
        read = sorted(node for node, entry in entries.items() if entry.was_dead)
        members = [node for node in read if node in searched.members]
        if read:
            among = f" Members among them: {some(members)}." if members else ""
            count = counted(len(read), f"dead {self.unit}")
            yield f"The archive {self._months.archive.prefix} gave the links of {count}.{among}"
        elif dead := sum(entry.is_dead for entry in entries.values()):
            yield f"The archive gave no links for {counted(dead, f'dead {self.unit}')}."
        cut_off = self._context.client.uplink.cut_off
        if doubtful := [node for node in read if urls.bare_host(node) in cut_off]:
            yield (
                f"Warning: no live host answered when {some(doubtful)} did not, so your network "
                "may have been down. Run the crawl again to see whether they are dead."
            )
        if failed := sorted(self._not_checked & entries.keys()):
            yield (
                f"Warning: the archive failed for {counted(len(failed), f'dead {self.unit}')}: "
                f"{some(failed)}. Run the crawl again later."
            )

    def _may_be_dead(self, node: str, entry: Entry) -> bool:
        if entry.problem == Problem.UNREACHABLE:
            has_answered = urls.bare_host(node) in self._context.client.uplink.answered
            return entry.is_dead and not has_answered
        return entry.is_dead or entry.problem in NEVER_KEPT

    async def _when_alive(self, node: str, wanted: Wanted) -> Entry | None:
        async for capture in self._months.going_back(address_of(node)):
            entry = capture
            if capture.captured:
                source = self._read_in[node] = self._source_in(_month(capture))
                entry = await source.read(node, wanted)
            if entry.known:
                return entry
            if entry.problem in (Problem.TIMEOUT, Problem.SERVER_ERROR, Problem.ROBOTS_UNAVAILABLE):
                self._not_checked.add(node)
                return None
            # An earlier capture must not be used to get around the owner's later wish.
            if entry.problem in (Problem.ROBOTS, Problem.NOINDEX, Problem.NOFOLLOW):
                return None
        return None

    def _source_in(self, month: str) -> Source:
        if month not in self._sources:
            past = context_at(self._context, self._months.archive, month)
            self._sources[month] = self._open_web(past)
        return self._sources[month]


def address_of(node: str) -> str:
    return node if "://" in node else f"http://{node}/"


def _month(capture: Entry) -> str:
    return capture.capture_date[:7]


def _months_before(month: str) -> Iterator[str]:
    count = 12 * int(month[:4]) + int(month[5:]) - 1
    for back in MONTHS_BACK:
        year, index = divmod(max(count - back, 12 * FIRST_ARCHIVED_YEAR), 12)
        yield f"{year}-{index + 1:02}"
