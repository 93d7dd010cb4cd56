"""How often, and how many at a time, each host is asked."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

from asyncio_throttle.throttler import Throttler

from crawler.errors import ReadError
from crawler.log import logger
from crawler.net.connections import Connections
from crawler.net.meter import Meter
from crawler.problems import Problem

MAX_WAIT = 300.0  # seconds: a host that wants a longer pause or delay is left for another run
DEAD_AFTER = 5  # requests in a row that failed on every attempt
DEAD_FOR = 600.0  # seconds until such a host gets another chance
# In the line for a connection, a host gains a second for each page that is expected of it, up to
# this many. Else a round would end with one host working through its pages alone.
MAX_HEAD_START = 20


class Host:
    """One host's pace and health."""

    def __init__(self, name: str, delay: float, slots: int) -> None:
        self.name = name
        self.address = ""  # its IP address, once that is known
        self.has_answered = False
        self.expected = 0  # pages that are wanted of it and have not come yet
        self.slots = asyncio.Semaphore(slots)
        self.one_at_a_time = slots == 1
        # The throttler keeps the delay. It polls and lets bursts through, so it gets one waiter.
        self.queue = asyncio.Lock()
        self.delay = delay
        self._throttler = Throttler(rate_limit=1, period=delay)
        self.not_before = 0.0
        self._delay_began = -MAX_WAIT
        self._failures = 0
        self._closed: tuple[float, ReadError] | None = None

    @property
    def paused_for(self) -> float:
        return self.not_before - time.monotonic()

    @property
    def rest(self) -> float:
        """Seconds for which other crawlers should leave it alone too."""
        until = max(self.not_before, self._delay_began + self.delay)
        if self._closed is not None and self._closed[1].problem == Problem.THROTTLED:
            until = max(until, self._closed[0])
        return max(until - time.monotonic(), 0.0)

    async def wait_for_delay(self) -> None:
        # The throttler polls. It need not look at the clock before the delay can have ended.
        left = self._delay_began + self._throttler.period - time.monotonic()
        self._throttler.retry_interval = max(left, 0.0) + 0.001
        await self._throttler.acquire()  # type: ignore[no-untyped-call]

    async def restart_delay(self) -> None:
        """Count the delay from now. It returns at once, since a new throttler is empty."""
        if self.delay:
            self._throttler = Throttler(1, self.delay)
            self._delay_began = time.monotonic()
            await self.wait_for_delay()

    def slow_to(self, delay: float) -> None:
        if delay > max(MAX_WAIT, self.delay):
            raise ReadError(Problem.THROTTLED, f"{self.name} wants {delay:g} s between requests")
        if delay > self.delay:
            self.delay = delay
            self.pause(delay)

    def pause(self, seconds: float) -> None:
        if seconds > max(MAX_WAIT, self.delay):
            error = ReadError(Problem.THROTTLED, f"{self.name} asks us to wait {seconds:,.0f} s")
            self._closed = (time.monotonic() + seconds, error)
        else:
            self.not_before = max(self.not_before, time.monotonic() + seconds)

    def succeeded(self) -> None:
        self._failures = 0

    def failed(self, error: ReadError) -> None:
        self._failures += 1
        if self._failures >= DEAD_AFTER:
            detail = f"{self.name} failed too often: {error.detail}"
            self._closed = (time.monotonic() + DEAD_FOR, ReadError(error.problem, detail))

    def check(self) -> None:
        if self._closed is not None and time.monotonic() < self._closed[0]:
            raise ReadError(self._closed[1].problem, self._closed[1].detail)


class Pacer:
    """Shared by all the crawls of a process, so that together they keep each host's delay."""

    def __init__(self, delay: float, connections: Connections, per_host: int) -> None:
        self._delay, self._per_host = delay, per_host
        self.connections = connections
        self.expected = 0  # pages, of all hosts together
        self._hosts: dict[str, Host] = {}

    def host(self, name: str) -> Host:
        if name not in self._hosts:
            self._hosts[name] = Host(name, self._delay, self._per_host)
        return self._hosts[name]

    @asynccontextmanager
    async def expecting(self, name: str) -> AsyncIterator[None]:
        """While a page of this host is wanted, from before its robots.txt is read."""
        host = self.host(name)
        host.expected += 1
        self.expected += 1
        try:
            await asyncio.sleep(0)  # so that a round's pages are all counted before one is sent
            yield
        finally:
            host.expected -= 1
            self.expected -= 1

    @asynccontextmanager
    async def turn(
        self, host: Host, meter: Meter, ready: Callable[[], Awaitable[None]]
    ) -> AsyncIterator[None]:
        """Wait until the host may be asked. Waiting takes up none of the shared connections."""
        async with host.queue:
            await self._wait_for_delay(host, meter)
            give_back = await self._take_connection(host, meter)
            if in_line := bool(host.delay):
                try:
                    await ready()
                    await host.restart_delay()
                except BaseException:
                    give_back()
                    raise
        try:
            if not in_line:
                await ready()  # together, so that one commit lets several requests go
            yield
        finally:
            give_back()
            if host.one_at_a_time:
                await host.restart_delay()  # from the end, so a struggling host gets more rest

    async def _wait_for_delay(self, host: Host, meter: Meter) -> None:
        host.check()
        meter.check()
        if host.delay:
            logger.debug("%s: keeping its delay of %g s", host.name, host.delay)
            with meter.waiting(host.name, host.rest):
                await host.wait_for_delay()

    async def _take_connection(self, host: Host, meter: Meter) -> Callable[[], None]:
        while True:
            host.check()
            meter.check()
            if (wait := host.paused_for) > 0:
                logger.debug("%s: waiting %.1f s for a pause to end", host.name, wait)
                with meter.waiting(host.name, wait):
                    await asyncio.sleep(wait)
                continue
            head_start = min(host.expected, MAX_HEAD_START)
            give_back = await self.connections.take(host.name, host.address, head_start)
            if host.paused_for <= 0:  # a pause may have begun meanwhile
                return give_back
            give_back()
