"""Reads batches of nodes at once, and keeps what was read."""

import asyncio
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from crawler.cache.oracle import entry_or_failure
from crawler.engine.opening import as_seed
from crawler.entry import Entry
from crawler.errors import BudgetSpentError
from crawler.sources.backlinks import ExtraLinks
from crawler.sources.choose import Choice
from detect.links import Links
from detect.protocol import Stop
from detect.search import Search


class Reader:
    def __init__(
        self,
        choice: Choice,
        extra_links: ExtraLinks,
        excluded: Callable[[str], bool],
        halt: asyncio.Future[Stop],
    ) -> None:
        self._source, self._seeds = choice.source, set(choice.seeds)
        self._extra_links, self._excluded, self._halt = extra_links, excluded, halt
        self._started: dict[str, asyncio.Task[Entry]] = {}  # and not yet handed over
        self.entries: dict[str, Entry] = {}  # by true id
        self.aliases: dict[str, str] = {}
        self.reads = self.cache_hits = 0

    @property
    def fetched(self) -> int:
        """Nodes asked of the source, those fetched ahead included."""
        return self.reads + len(self._started)

    def is_started(self, node: str) -> bool:
        return node in self._started

    def start(self, node: str) -> asyncio.Task[Entry]:
        if node not in self._started:
            read = self._source.read(node, lambda target: not self._excluded(target))
            self._started[node] = asyncio.create_task(entry_or_failure(node, read))
        return self._started[node]

    async def read(
        self, nodes: Sequence[str], stall_seconds: float, stalled: Callable[[set[str]], None]
    ) -> tuple[dict[str, Links], Stop | None]:
        """The nodes' links; or those that came in time, and why the crawl must end.

        Whenever nothing has come for `stall_seconds` seconds, `stalled` is told the hosts at fault.
        """
        tasks = {node: self.start(node) for node in nodes}
        batch = asyncio.gather(*tasks.values(), return_exceptions=True)
        left = len(tasks)
        while not (batch.done() or self._halt.done()):
            await either(batch, self._halt, stall_seconds)
            late = [node for node, task in tasks.items() if not task.done()]
            if late and len(late) == left and not self._halt.done():
                stalled(set(map(self._source.host, late)))
            left = len(late)
        stop = self._halt.result() if self._halt.done() else None
        answers = {}
        for node, task in tasks.items():
            try:
                if task.done():
                    del self._started[node]
                    answers[node] = self._take(node, task.result())
            except BudgetSpentError as spent:
                stop = stop or Stop(spent.reason, spent.detail)
        return answers, stop

    def start_ahead(self, search: Search, slow_hosts: set[str], most: int) -> None:
        """Start on the boundary nodes with most links from C, so that other hosts do not idle."""
        admitted = (self.aliases.get(node, node) for node in map(str, search.admitted))
        linked = Counter(
            target
            for node in admitted
            if node in self.entries
            for target in self.entries[node].out
            if target in search.reachable and self._source.host(target) not in slow_hosts
        )
        taken = self.entries.keys() | self.aliases.keys() | self._started.keys()
        for node in [node for node, _ in linked.most_common() if node not in taken][:most]:
            self.start(node)

    async def close(self) -> None:
        """Give up the reads under way. Those that were fetched ahead, in vain, count as reads."""
        for task in self._started.values():
            task.cancel()
        ended = await asyncio.gather(*self._started.values(), return_exceptions=True)
        self.reads += sum(isinstance(each, Entry) for each in ended)

    def problems(self) -> Mapping[str, int]:
        counts: Counter[str] = Counter()
        for entry in self.entries.values():
            counts.update([entry.problem] if entry.problem else [])
            counts.update(entry.skipped)
        return {
            str(key): counts[key] for key in sorted(counts, key=lambda key: (-counts[key], key))
        }

    def _take(self, node: str, entry: Entry) -> Links:
        true_id = entry.alias_of or node
        if entry.alias_of:
            self.aliases[node] = true_id
        if true_id in self._seeds:
            entry = as_seed(entry)
        self._source.notice(entry)
        entry = self.entries[true_id] = self._extra_links.apply(true_id, entry)
        self.reads += 1
        oracle = self._source.oracle
        self.cache_hits += oracle is not None and {node, true_id} <= oracle.hits
        return replace(entry.links(), alias_of=entry.alias_of or None)


async def either(
    one: asyncio.Future[Any], other: asyncio.Future[Any], seconds: float | None = None
) -> None:
    await asyncio.wait([one, other], timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
