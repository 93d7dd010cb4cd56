"""Keeps other hosts busy while the search waits for a slow one.

A forecast runs the detector again from the seeds. Where a node's links are not in hand, it is
given those that have come so far, or else a failed read. Whatever it asks for is read. The search
that gives the result sees none of these guesses: it only finds its later reads already made.
"""

import asyncio
import time
from collections.abc import Callable

from crawler.engine.reader import Reader, links_of
from crawler.log import logger
from crawler.sources.base import Source
from crawler.sources.context import Context
from detect.links import UNKNOWN, Links, Node
from detect.search import Search

PAUSE = 1.0  # seconds between forecasts, at least
CPU_SHARE = 0.25  # of the time, at most
LONG_WAIT = 0.9  # seconds. Until a host takes this long, the crawl is quick enough without
# A forecast ends when its guesses are more than a few, plus this share of the nodes that it has
# in hand. It is not followed if it leaves out so many of the nodes that were read ahead.
FEW, GUESS_SHARE, VAIN_SHARE = 8, 0.2, 0.4
PART_GUESS = 0.5  # what a node counts as a guess when some of its links have come
# The end of the budget is kept for reads that are certain: this many, or this share if it is more.
RESERVE, RESERVE_SHARE = 100, 0.2


class ReadAhead:
    def __init__(
        self, context: Context, source: Source, reader: Reader, new_search: Callable[[], Search]
    ) -> None:
        self._source, self._reader, self._new_search = source, reader, new_search
        self._meter = context.client.meter
        self._connections = context.client.network.pacer.connections
        options = context.options
        budget = options.budget
        if options.max_requests is not None:
            budget = min(budget, options.max_requests // (options.site_pages + 1))
        self._last_read = budget - max(RESERVE, int(RESERVE_SHARE * budget))
        self.nodes: set[str] = set()  # those that were read ahead

    async def run(self) -> None:
        """Until it is cancelled."""
        reader, last_state, pause = self._reader, None, PAUSE
        while True:
            await asyncio.sleep(pause)
            in_part = self._links_so_far()
            state = (reader.started, len(reader.entries), in_part)
            if state != last_state and self._can_help():
                last_state, began = state, time.monotonic()
                self._start(await self._forecast(in_part))
                pause = max(PAUSE, (time.monotonic() - began) / CPU_SHARE)

    def _links_so_far(self) -> dict[Node, Links]:
        return {
            node: Links(dict.fromkeys(targets, 1.0))
            for node in self._reader.pending
            if (targets := self._source.links_so_far(node)) is not None
        }

    def _can_help(self) -> bool:
        reader = self._reader
        return (
            self._room() > 0
            and any(wait.seconds >= LONG_WAIT for wait in self._meter.waits())
            and len(set(map(self._source.host, [*reader.entries, *reader.pending]))) > 1
        )

    def _room(self) -> int:
        return min(self._connections.free, self._last_read - self._reader.started)

    async def _forecast(self, in_part: dict[Node, Links]) -> list[str]:
        """The nodes that the detector is likely to ask for, in its order."""
        search, asked, guesses = self._new_search(), list[str](), 0.0
        while wanted := list(map(str, search.wanted)):
            whole = links_of(wanted, self._reader.entries)
            answers = in_part | whole
            asked += wanted
            guesses += sum(PART_GUESS if n in in_part else 1 for n in wanted if n not in whole)
            if guesses > FEW + GUESS_SHARE * (len(asked) - guesses):
                break
            search.supply({node: answers.get(node, UNKNOWN) for node in wanted})
            await asyncio.sleep(0)
        in_vain = len(self.nodes.difference(asked))
        return asked if in_vain <= FEW + VAIN_SHARE * len(asked) else []

    def _start(self, nodes: list[str]) -> None:
        """Only on hosts with no read under way, so that no read that is needed waits for these."""
        reader, host = self._reader, self._source.host
        busy, room = set(map(host, reader.pending)), self._room()
        for node in nodes:
            if room > 0 and not reader.is_started(node) and host(node) not in busy:
                logger.debug("%s: reading it ahead", node)
                reader.start(node)
                self.nodes.add(node)
                busy.add(host(node))
                room -= 1
