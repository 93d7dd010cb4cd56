"""Drives a detector against a source, within the budgets."""

import asyncio
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from crawler.engine.checks import detector_settings
from crawler.engine.conclusion import conclude
from crawler.engine.opening import open_source
from crawler.engine.reader import Reader, either
from crawler.engine.session import Session, open_session
from crawler.errors import BudgetSpentError
from crawler.net.meter import Meter
from crawler.options import Options, exclusions
from crawler.results import runs
from crawler.results.result import Cost, Result
from crawler.sources.context import Context
from crawler.urls import without_password
from detect.methods import choose
from detect.protocol import Stop
from detect.search import Search

# A batch has stalled when no read ends for this long, plus the pauses that one site's pages need.
STALL = 2.0


@dataclass(frozen=True, slots=True)
class Progress:
    members: int
    boundary: int
    requests: int
    waiting_for: str


async def crawl(seeds: Sequence[str], **options: Any) -> Result:
    """Find the one community that holds all the seeds, and store the run.

    The options are those of `coterie crawl`, with underscores: `max_time="10m"`, `per_host=2`.
    Raises CoterieError if there is no result.
    """
    job = Crawl([seeds] if isinstance(seeds, str) else seeds, Options.parse(options))
    return await job.run_alone()


class Crawl:
    """One crawl. While it runs, another task may watch it or interrupt it."""

    def __init__(self, seeds: Sequence[str], options: Options) -> None:
        self._seeds, self._options = list(dict.fromkeys(map(str, seeds))), options
        self._settings = detector_settings(options, len(self._seeds))
        self._meter = Meter(options.max_requests)
        self._halt: asyncio.Future[Stop] = asyncio.get_running_loop().create_future()
        self._search: Search | None = None

    def interrupt(self) -> None:
        """End soon, with what has been found so far."""
        self._end(Stop("interrupted", "The crawl was interrupted. Run it again to go on."))

    def progress(self) -> Progress:
        admitted, reachable = (0, 0)
        if self._search is not None:
            admitted, reachable = len(self._search.admitted), len(self._search.reachable)
        meter = self._meter
        return Progress(admitted, reachable - admitted, meter.requests, meter.waiting_for)

    async def run_alone(self) -> Result:
        """Run in a session of its own, and store the result."""
        async with open_session(self._options) as session:
            result = await self.run(session)
            return await session.cache.call(lambda database: runs.save(database, result))

    async def run(self, session: Session) -> Result:
        """The result, not yet stored."""
        created_at, started = time.time(), time.monotonic()
        context = session.context(self._options, self._meter)
        timer = None
        if limit := self._options.max_time:
            stop = Stop("time", f"The time limit of {limit:g} s was reached.")
            timer = asyncio.get_running_loop().call_later(limit, self._end, stop)
        try:
            result = await self._find(context)
        finally:
            if timer is not None:
                timer.cancel()
            await context.close()
        seconds = round(time.monotonic() - started, 2)
        cost = replace(result.cost, requests=self._meter.requests, seconds=seconds)
        return replace(result, cost=cost, created_at=created_at, settings=self._options.changed())

    def _end(self, stop: Stop) -> None:
        if not self._halt.done():
            self._halt.set_result(stop)

    async def _find(self, context: Context) -> Result:
        opening = asyncio.create_task(open_source(context, self._seeds))
        try:
            await either(opening, self._halt)
            if not opening.done():
                return self._unstarted(self._halt.result())
            choice, extra_links = opening.result()
        except BudgetSpentError as spent:
            return self._unstarted(Stop(spent.reason, spent.detail))
        finally:
            opening.cancel()
        source = choice.source
        matches = exclusions.matcher(self._options.exclude, source.identify)

        def excluded(node: Any) -> bool:
            return node not in choice.seeds and (not source.in_scope(node) or matches(node))

        settings = replace(
            self._settings, directed=source.directed, backlinks=extra_links.backlinks
        )
        search = self._search = Search(choose(settings), choice.seeds, settings, excluded)
        reader = Reader(choice, extra_links, excluded, self._halt)
        try:
            await self._drive(search, reader)
        finally:
            await reader.close()
        return conclude(choice, search, reader, settings)

    async def _drive(self, search: Search, reader: Reader) -> None:
        options = self._options
        stall_seconds = STALL + options.delay * (options.site_pages + 1)
        fetch_ahead = partial(self._fetch_ahead, search, reader)
        while search.wanted:
            wanted = list(map(str, search.wanted))
            # Nodes that were fetched ahead and never asked for have used the budget too.
            unstarted = [node for node in wanted if not reader.is_started(node)]
            beyond = set(unstarted[options.budget - reader.fetched :])
            batch = [node for node in wanted if node not in beyond]
            answers, stop = await reader.read(batch, stall_seconds, fetch_ahead)
            if beyond and stop is None:
                stop = Stop("budget", f"The budget of {options.budget:,} reads is spent.")
            search.supply({node: answers[node] for node in answers}, stop)

    def _fetch_ahead(self, search: Search, reader: Reader, slow_hosts: set[str]) -> None:
        options = self._options
        ahead = reader.fetched - reader.reads - len(search.wanted)
        room = min(options.concurrency - ahead, options.budget - reader.fetched)
        # With a budget of requests, each one is wanted for what the detector asks.
        if room > 0 and options.max_requests is None:
            reader.start_ahead(search, slow_hosts, room)

    def _unstarted(self, stop: Stop) -> Result:
        """The result of a crawl that had to end before its seeds were read."""
        options, seeds = self._options, list(map(without_password, self._seeds))
        return Result(seeds, options.method, options.source, "node", seeds, stop, Cost(), 0.0)
