"""Keeps each host's pace among all the processes that share a database."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager

from crawler.cache.leases import Lease, Leases
from crawler.net.connections import Connections
from crawler.net.meter import Meter
from crawler.net.politeness import Host, Pacer

LONGEST_REST = 86_400.0  # seconds: one absurd Retry-After must not bar a host for good


class SharedPacer(Pacer):
    """A request needs the host's lease: to its end if one goes at a time, else only to start."""

    def __init__(
        self, delay: float, connections: Connections, per_host: int, leases: Leases
    ) -> None:
        super().__init__(delay, connections, per_host)
        self._leases = leases

    @asynccontextmanager
    async def turn(
        self, host: Host, meter: Meter, ready: Callable[[], Awaitable[None]]
    ) -> AsyncIterator[None]:
        lease = Lease(f"host {host.name}")

        def release() -> None:
            # The rest is read late, so it includes any pause that the answer asks for.
            self._leases.release(lease, lambda: min(host.rest, LONGEST_REST))

        async with AsyncExitStack() as stack:
            async with host.queue:
                if not host.one_at_a_time:
                    slots = (f"slot {host.name} {number}" for number in range(self._per_host))
                    await stack.enter_async_context(self._leases.holding(*slots))
                await self._wait_for_delay(host, meter)
                stack.callback(await self._take_connection_and_lease(host, meter, lease))
                stack.callback(release)
                await ready()
                await host.restart_delay()
            if host.one_at_a_time:
                stack.push_async_callback(host.restart_delay)
            else:
                release()
            yield

    async def _take_connection_and_lease(
        self, host: Host, meter: Meter, lease: Lease
    ) -> Callable[[], None]:
        """Both or neither, so that waiting for one never keeps the other from use."""
        while True:
            give_back = await self._take_connection(host, meter)
            try:
                if await self._leases.take(lease, rest=host.delay):
                    return give_back
            except BaseException:
                give_back()
                raise
            give_back()
            host.pause(lease.retry_in)
