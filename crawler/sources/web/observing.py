"""Decides where and when a page is observed: in this process, or in another one.

Pages are observed here, unless that takes much of the time and many more are to come. So a small
crawl, and one that mostly waits for its hosts, starts no process. No page waits for a process to
start. The work is a pure function of the reply, so where it is done changes no result.
"""

import asyncio
import os
import sys
import time
from contextlib import suppress
from weakref import WeakKeyDictionary

from crawler.errors import ReadError
from crawler.log import logger
from crawler.net.reply import Reply
from crawler.problems import Problem
from crawler.sources.context import Context
from crawler.sources.web.judge.links import Chosen, LinkRules
from crawler.sources.web.observation import Observation
from crawler.sources.web.page_work import Packed, unpacked, work_on
from crawler.sources.web.processes import DiedError, NotDoneError, Process
from crawler.sources.web.turns import Turns

# Another process is started if the pages so far and those that were asked for take so many seconds,
START_AFTER = 0.5  # which is well over what its start costs,
BUSY_SHARE = 0.2  # and if the last pages took this share of the time.
LAST_PAGES = 16  # Their median counts, since a few pages also load tables.
MOST_PROCESSES = 2  # beside this one, which cannot keep more of them busy
MOST_WAITING = 32  # pages for each. With more, this process is the one that has time to spare


class Observer:
    def __init__(self, context: Context) -> None:
        self._how = context.options.select, LinkRules.of(context.options)
        is_live = context.client.network.live  # a recording has no network to take turns with
        self._turns = Turns(context.options.concurrency if is_live else 0)
        self._pacer = context.client.network.pacer
        self._pool = _Pool.join()
        context.on_close(self._pool.leave)

    async def page(self, url: str, reply: Reply) -> tuple[Observation, Chosen]:
        return unpacked(await self._observed(url, reply))

    async def _observed(self, url: str, reply: Reply) -> Packed:
        if reply.body and (process := self._pool.free_process(self._pacer.expected)):
            try:
                packed: Packed = await process.call(url, reply, *self._how)
                return packed
            except DiedError:
                logger.warning("%s is left unread: the process that read it ended.", url)
                raise ReadError(Problem.BAD_REPLY, "the process that read it ended") from None
            except NotDoneError:
                pass
        await self._turns.take()
        began = time.thread_time()
        packed = work_on(url, reply, *self._how)
        self._pool.note_work(time.thread_time() - began, self._pacer.expected)
        return packed


class _Pool:
    """The processes that all crawls of one event loop share. They end with the last crawl."""

    @staticmethod
    def join() -> "_Pool":
        loop = asyncio.get_running_loop()
        pool = _pools.setdefault(loop, _Pool())
        pool._crawls += 1
        return pool

    def __init__(self) -> None:
        self._crawls = 0
        self._processes: list[Process] = []
        self._most = min(MOST_PROCESSES, spare_cores())
        self._observed_here = 0  # pages since the last start of a process
        self._last: list[float] = []  # the seconds of each of the last pages
        self._since = time.monotonic()

    def free_process(self, expected: int) -> Process | None:
        """The last pages of a round are left to this process, which would else only wait."""
        ready = [each for each in self._processes if each.is_ready and not each.has_ended]
        best = min(ready, key=lambda process: process.backlog, default=None)
        return best if best and best.backlog < min(expected, MOST_WAITING) else None

    def note_work(self, seconds: float, expected: int) -> None:
        """Of observing in this process, with so many pages still to come."""
        self._observed_here += 1
        self._last.append(seconds)
        if len(self._last) < LAST_PAGES:
            return
        usual, now = sorted(self._last)[LAST_PAGES // 2], time.monotonic()
        is_busy = usual * LAST_PAGES >= BUSY_SHARE * (now - self._since)
        if is_busy and usual * (self._observed_here + expected) >= START_AFTER:
            self._observed_here = 0
            self._start_another()
        self._last, self._since = [], now

    async def leave(self) -> None:
        self._crawls -= 1
        if not self._crawls:
            self._most = 0
            del _pools[asyncio.get_running_loop()]
            for process in self._processes:
                process.close()

    def _start_another(self) -> None:
        # One that never became ready keeps its place, since another would fail in the same way.
        self._processes = [
            each for each in self._processes if not (each.has_ended and each.is_ready)
        ]
        if len(self._processes) < self._most and all(each.is_ready for each in self._processes):
            logger.debug("Starting another process to read pages.")
            with suppress(OSError):
                self._processes.append(Process(work_on))


_pools: WeakKeyDictionary[asyncio.AbstractEventLoop, _Pool] = WeakKeyDictionary()


def spare_cores() -> int:
    if not sys.executable or getattr(sys, "frozen", False):
        return 0  # there is no Python to start
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0)) - 1
    return (os.cpu_count() or 1) - 1
