"""One crawl from its seeds to its result, as its callers see it."""

import asyncio
import time
from collections.abc import Coroutine, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias, TypeVar

from crawler.engine import outages
from crawler.engine.checks import detector_settings
from crawler.engine.exploration import Exploration
from crawler.engine.grouping import Named, named_groups
from crawler.engine.opening import judge_for, open_choice, review_of
from crawler.engine.reader import either
from crawler.engine.session import Session, open_session
from crawler.errors import BudgetSpentError, UsageError
from crawler.net.meter import Meter, Wait
from crawler.options import Options
from crawler.results import runs
from crawler.results.result import Cost, Result
from crawler.sources.backlinks import ExtraLinks
from crawler.sources.base import Choice, Review
from crawler.sources.choose import choose_source
from crawler.sources.context import Context
from crawler.subject.judge import Judge, required_model
from crawler.subject.lesson import NO_LESSON, Lesson
from crawler.urls import seed_without_password, without_password
from detect import auto
from detect.protocol import CUT_SHORT, Stop

RUNNING = Stop("running", "The crawl is still running, and this is its best answer so far.")
UNCHECKED = "The crawl ended before it could try other addresses for nodes that may need them."
# The answers so far take at most this share of the time, however often they are asked for.
INTERIM_SHARE = 0.1
# Seconds until the first request is under way. The method's code loads while that host answers.
FIRST_REQUEST = 0.01

Ready: TypeAlias = tuple[Choice, ExtraLinks, Judge, Named | None]
Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class Progress:
    """What has been used of each budget, beside its limit."""

    seconds: float
    max_time: float | None
    reads: int
    budget: int
    requests: int
    max_requests: int | None
    waits: list[Wait]  # one for each host, the longest first


async def crawl(seeds: Sequence[str], **options: Any) -> Result:
    """Find the one community that holds all the seeds, and store the run.

    The options are those of `coterie crawl`, with underscores: `max_time="10m"`, `per_host=2`.
    Raises CoterieError if there is no result.
    """
    job = Crawl([seeds] if isinstance(seeds, str) else seeds, Options.parse(options))
    return await job.run_alone()


class Crawl:
    """One crawl. While it runs, another task may watch it or interrupt it."""

    def __init__(self, seeds: Sequence[str], options: Options, lesson: Lesson = NO_LESSON) -> None:
        self._seeds, self._options = list(dict.fromkeys(map(str, seeds))), options
        if lesson != NO_LESSON and options.method != "auto":
            raise UsageError(f"The method {options.method} cannot learn: only auto can.")
        self._lesson = lesson
        self._settings = detector_settings(options, len(self._seeds))
        self._meter = Meter(options.max_requests)
        self._halt: asyncio.Future[Stop] = asyncio.get_running_loop().create_future()
        self._exploration: Exploration | None = None
        self._created_at, self._started = time.time(), time.monotonic()
        self._interim: Result | None = None
        self._interim_reads, self._interim_due = 0, 0.0

    def interrupt(self) -> None:
        """End soon, with what has been found so far."""
        self._end(Stop("interrupted", "The crawl was interrupted. Run it again to go on."))

    def progress(self) -> Progress:
        options, meter = self._options, self._meter
        return Progress(
            seconds=time.monotonic() - self._started,
            max_time=options.max_time,
            reads=len(self._exploration.reader.entries) if self._exploration else 0,
            budget=options.budget,
            requests=meter.requests,
            max_requests=options.max_requests,
            waits=meter.waits(),
        )

    async def interim(self) -> Result | None:
        """The best answer so far, or None until the seeds are read. It makes no request.

        Ask as often as you like: the same object comes back until a newer one is worked out.
        """
        reads, began = self.progress().reads, time.monotonic()
        if self._exploration and reads > self._interim_reads and began >= self._interim_due:
            self._interim_reads = reads
            self._interim = self._completed(await self._exploration.so_far(RUNNING))
            self._interim_due = began + (time.monotonic() - began) / INTERIM_SHARE
        return self._interim

    async def run_alone(self) -> Result:
        """Run in a session of its own, and store the result."""
        async with open_session(self._options) as session:
            result = await self.run(session)
            return await session.cache.call(lambda database: runs.save(database, result))

    async def run(self, session: Session) -> Result:
        """The result, not yet stored."""
        self._created_at, self._started = time.time(), time.monotonic()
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
        return replace(self._completed(result), read_between=context.reading.between)

    def _completed(self, result: Result) -> Result:
        seconds = round(time.monotonic() - self._started, 2)
        cost = replace(result.cost, requests=self._meter.requests, seconds=seconds)
        settings = self._options.changed()
        typed = list(map(seed_without_password, self._seeds))
        result = replace(result, typed_seeds=typed, had_password=typed != self._seeds)
        return replace(result, cost=cost, created_at=self._created_at, settings=settings)

    def _end(self, stop: Stop) -> None:
        if not self._halt.done():
            self._halt.set_result(stop)

    async def _find(self, context: Context) -> Result:
        """The one loop that runs a search again. docs/architecture.md lists its reasons."""
        better, best, exploration = None, None, None
        while True:
            if exploration is None:
                opened = await self._unless_halted(self._open(context, better))
                if isinstance(opened, Stop):
                    return replace(best, stop=opened) if best else self._unstarted(opened)
                choice, exploration = opened[0], self._explore(context, *opened)
            result = await exploration.run(self._halt)
            await self._check_uplink(context)
            if exploration.learns_from(result):
                continue
            result, review = await self._reviewed(choice, result, exploration)
            is_cut_short = result.stop.reason in CUT_SHORT
            if is_cut_short and best and len(best.entries) > len(result.entries):
                return replace(best, stop=result.stop, cost=result.cost)
            if review.better is None:
                checked = await self._unless_halted(exploration.with_seed_checks(result))
                result = result if isinstance(checked, Stop) else checked
                return outages.accounted(result, review.interruption)
            if is_cut_short:
                notes = [*result.notes, review.interruption or UNCHECKED]
                return replace(result, notes=notes)
            better, best, exploration = review.better, result, None

    def _explore(
        self,
        context: Context,
        choice: Choice,
        extra_links: ExtraLinks,
        judge: Judge,
        groups: Named | None,
    ) -> Exploration:
        earlier = self._exploration.reader.entries if self._exploration else {}
        self._exploration = Exploration(
            context, choice, extra_links, self._settings, judge, self._lesson, groups
        )
        for node in earlier:  # from memory, and each still counts against the budget
            self._exploration.reader.start(node)
        return self._exploration

    async def _check_uplink(self, context: Context) -> None:
        """If there is no time or budget to find out, the silent hosts are not taken for dead."""
        uplink = context.client.uplink
        if uplink.in_doubt and isinstance(
            await self._unless_halted(context.client.check_uplink()), Stop
        ):
            uplink.give_up()

    async def _reviewed(
        self, choice: Choice, result: Result, exploration: Exploration
    ) -> tuple[Result, Review]:
        """A review may read a few nodes. One that is cut short is made again without them."""
        review_with = partial(review_of, choice, result, exploration.reader.entries)
        review: Review | Stop = result.stop
        if result.stop.reason not in CUT_SHORT:
            review = await self._unless_halted(review_with(may_read=True))
        if isinstance(review, Stop):
            result, review = replace(result, stop=review), await review_with(may_read=False)
        notes = [*result.notes, *review.notes]
        return replace(result, notes=notes, platforms=list(choice.platforms)), review

    async def _open(self, context: Context, better: Choice | None) -> Ready:
        await required_model(self._options, context.loads)  # so that it fails before any request
        if self._options.method == "auto":
            asyncio.get_running_loop().call_later(FIRST_REQUEST, auto.load)
        chosen = better or await choose_source(context, self._seeds)
        choice, extra_links = await open_choice(context, self._seeds, chosen)
        groups = await named_groups(self._options, self._seeds, chosen)
        return choice, extra_links, await judge_for(context, choice), groups

    async def _unless_halted(self, work: Coroutine[Any, Any, Value]) -> Value | Stop:
        task = asyncio.create_task(work)
        try:
            await either(task, self._halt)
            return task.result() if task.done() else self._halt.result()
        except BudgetSpentError as spent:
            return Stop(spent.reason, spent.detail)
        finally:
            task.cancel()

    def _unstarted(self, stop: Stop) -> Result:
        """The result of a crawl that had to end before its seeds were read."""
        options, seeds = self._options, list(map(without_password, self._seeds))
        return Result(seeds, options.method, options.source, "node", seeds, stop, Cost(), 0.0)
