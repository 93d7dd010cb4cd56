"""Keeps other hosts busy while the search waits for a slow one."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from crawler.engine.reader import Reader, links_of
from crawler.sources.base import Source
from crawler.sources.context import Context
from detect.links import UNKNOWN
from detect.search import Search

# A batch has stalled when no read ends for this long, plus the pauses that one site's pages need.
STALL = 2.0


class ReadAhead:
    def __init__(
        self, context: Context, source: Source, reader: Reader, new_search: Callable[[], Search]
    ) -> None:
        self._options, self._source = context.options, source
        self._reader, self._new_search = reader, new_search
        self.nodes: set[str] = set()  # those that were read ahead

    @contextmanager
    def meanwhile(self) -> Iterator[None]:
        task = asyncio.create_task(self._keep_reading())
        try:
            yield
        finally:
            task.cancel()

    async def _keep_reading(self) -> None:
        options, reader = self._options, self._reader
        # With a budget of requests, each one is wanted for what the detector asks.
        while options.max_requests is None:
            done = len(reader.entries)
            await asyncio.sleep(STALL + options.delay * (options.site_pages + 1))
            if len(reader.entries) == done:
                for entry in reader.entries.values():
                    self._source.notice(entry)
                busy = set(map(self._source.host, reader.pending))
                free = [node for node in self._forecast() if self._source.host(node) not in busy]
                for node in free[: options.budget - reader.started]:
                    self.nodes.add(node)
                    reader.start(node)

    def _forecast(self) -> list[str]:
        """What the detector would ask next if the reads under way had failed."""
        search, reader = self._new_search(), self._reader
        while (wanted := list(map(str, search.wanted))) and all(map(reader.is_started, wanted)):
            answers = links_of(wanted, reader.entries)
            search.supply({node: answers.get(node, UNKNOWN) for node in wanted})
        return [node for node in wanted if not reader.is_started(node)]
