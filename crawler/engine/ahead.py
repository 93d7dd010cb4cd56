"""Keeps other hosts busy while the search waits for a slow one.

A forecast runs the detector again from the seeds. Where a node's links are not in hand, it is
given those that have come so far, or else a failed read. Whatever it asks for is read. The search
that gives the result sees none of these guesses: it only finds its later reads already made.
"""

import asyncio
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from crawler.engine.reader import Reader
from crawler.log import logger
from crawler.sources.base import Source
from crawler.sources.context import Context
from detect.links import UNKNOWN, Links, Node
from detect.search import Search

PAUSE = 0.1  # seconds between looks at the reads under way
CPU_SHARE = 0.33  # of the time goes to forecasts, at most
LONG_WAIT = 0.9  # seconds. Until a host takes this long, the crawl is quick enough without
SILENCE = 8.0  # seconds, after which a host that has sent nothing is most likely dead
# How doubtful a guess is: for a node with some of its links in hand, and for one on a silent host.
# Any other counts as 1.
PART_DOUBT, SILENT_DOUBT = 0.5, 0.2
# A forecast ends when its doubt is more than a little, plus this share of the nodes that it is sure
# of. More would save time, but often misses the border and so reads a whole round in vain.
LITTLE_DOUBT, DOUBT_SHARE = 8, 0.45
# Past a round in which the method nearly ended, it goes only once all but the slowest hosts are in.
CLOSE_DOUBT, CLOSE_SHARE = 2, 0.11
# A forecast is not followed if it leaves out so many of the nodes that were read ahead.
FEW_IN_VAIN, VAIN_SHARE = 8, 0.4
# The end of the budget is kept for reads that are certain: this many, or this share if it is more.
RESERVE, RESERVE_SHARE = 100, 0.2


@dataclass(frozen=True, slots=True)
class Guesses:
    """What is known of the reads under way."""

    in_part: dict[Node, Links]
    silent: set[str]

    def doubt(self, nodes: Iterable[str]) -> float:
        return sum(
            PART_DOUBT if node in self.in_part else SILENT_DOUBT if node in self.silent else 1.0
            for node in nodes
        )


def _is_bearable(doubt: float, nodes: int) -> bool:
    return doubt <= LITTLE_DOUBT + DOUBT_SHARE * (nodes - doubt)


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
        reader, last_state = self._reader, None
        while True:
            await asyncio.sleep(PAUSE)
            if not self._can_help():
                continue
            guesses = self._guesses()
            state = (reader.started, len(reader.entries), guesses)
            if state != last_state and _is_bearable(guesses.doubt(reader.pending), reader.started):
                last_state, began = state, time.monotonic()
                self._start(await self._forecast(guesses))
                await asyncio.sleep((time.monotonic() - began) * (1 / CPU_SHARE - 1))

    def _can_help(self) -> bool:
        reader = self._reader
        return (
            self._room() > 0
            and any(wait.seconds >= LONG_WAIT for wait in self._meter.waits())
            and len(set(map(self._source.host, [*reader.entries, *reader.pending]))) > 1
        )

    def _room(self) -> int:
        return min(self._connections.free, self._last_read - self._reader.started)

    def _guesses(self) -> Guesses:
        source, pending = self._source, self._reader.pending
        in_part: dict[Node, Links] = {
            node: Links(dict.fromkeys(targets, 1.0))
            for node in pending
            if (targets := source.links_so_far(node)) is not None
        }
        unanswered = (wait for wait in self._meter.waits() if wait.until is None)
        hosts = {wait.host for wait in unanswered if wait.seconds >= SILENCE}
        return Guesses(in_part, {node for node in pending if source.host(node) in hosts})

    async def _forecast(self, guesses: Guesses) -> list[str]:
        """The nodes that the detector is likely to ask for, in its order."""
        search, asked, doubt = self._new_search(), list[str](), 0.0
        while wanted := list(map(str, search.wanted)):
            if search.is_close_call and doubt > CLOSE_DOUBT + CLOSE_SHARE * len(asked):
                break
            whole = self._reader.links_of(wanted, self._reader.entries)
            asked += wanted
            doubt += guesses.doubt(node for node in wanted if node not in whole)
            if not _is_bearable(doubt, len(asked)):
                break
            answers = guesses.in_part | whole
            await self._reader.supply(search, {node: answers.get(node, UNKNOWN) for node in wanted})
        in_vain = len(self.nodes.difference(asked))
        return asked if in_vain <= FEW_IN_VAIN + VAIN_SHARE * len(asked) else []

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
