"""Turns that hold across processes and machines. A dead process's leases run out by themselves."""

import asyncio
import itertools
import secrets
import threading
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from crawler.cache.batching import Batcher
from storage import leases
from storage.database import Database
from storage.errors import StorageError
from storage.leases import LeaseRequest, State

TERM = 15.0  # seconds of silence after which a process is taken for dead
RENEWAL = 3.0
FIRST_POLL, LAST_POLL = 0.01, 0.5  # seconds between tries for a lease that another holds


@dataclass(eq=False, slots=True)
class Lease:
    name: str
    owner: str = field(default_factory=lambda: secrets.token_hex(8))
    poll: float = FIRST_POLL
    retry_in: float = 0.0  # seconds, after a try that failed
    # Called, on another thread, if this process was frozen for so long that another took over.
    on_loss: Callable[[], object] = lambda: None


class Leases:
    """One process's leases. `call` does work on the database without blocking the loop."""

    def __init__(
        self, database: Database, call: Callable[[Callable[[Database], Any]], Awaitable[Any]]
    ) -> None:
        self._database, self._call = database, call
        self._ask = Batcher(self._apply)
        self._last_release: asyncio.Future[State] | None = None
        self._held: set[Lease] = set()
        self._writing = threading.Lock()  # or a late renewal could undo a release
        self._closed = threading.Event()
        # A thread, since a long calculation can hold up the loop for more than a term.
        self._renewer = threading.Thread(target=self._renew, name="leases", daemon=True)

    async def take(self, lease: Lease, rest: float = 0.0) -> bool:
        """Try once, and say whether the lease is now held."""
        if self._renewer.ident is None:
            self._renewer.start()
        try:
            state = await self._ask(lambda: LeaseRequest(lease.name, lease.owner, TERM, rest))
        except asyncio.CancelledError:
            self.release(lease)  # it may be granted all the same
            raise
        if state.owner == lease.owner:
            self._held.add(lease)
            return True
        if state.held > 0:
            lease.poll = min(lease.poll * 1.5, LAST_POLL)
        lease.retry_in = max(state.rest, lease.poll if state.held > 0 else 0.001)
        return False

    def release(self, lease: Lease, rest: Callable[[], float] = lambda: 0.0) -> None:
        """Returns at once. `rest` is called later, after the caller's next `await`."""
        self._held.discard(lease)
        self._last_release = self._ask(lambda: LeaseRequest(lease.name, lease.owner, 0.0, rest()))
        # If the write fails, the lease runs out by itself.
        self._last_release.add_done_callback(lambda done: done.cancelled() or done.exception())

    @asynccontextmanager
    async def holding(self, *names: str) -> AsyncIterator[Lease]:
        """Wait for any one of these leases."""
        for tries, lease in enumerate(itertools.cycle(map(Lease, names)), 1):
            if await self.take(lease):
                break
            if tries % len(names) == 0:
                await asyncio.sleep(lease.retry_in)
        try:
            yield lease
        finally:
            self.release(lease)

    async def close(self) -> None:
        if self._last_release is not None:
            await asyncio.wait([self._last_release], timeout=RENEWAL)
        await self._ask.close()
        self._closed.set()
        if self._renewer.is_alive():
            await asyncio.to_thread(self._renewer.join)

    async def _apply(self, asked: list[Callable[[], LeaseRequest]]) -> list[State]:
        requests = [request() for request in asked]

        def write(database: Database) -> list[State]:
            with self._writing:
                return leases.apply(database, requests)

        states: list[State] = await self._call(write)
        return states

    def _renew(self) -> None:
        while not self._closed.wait(RENEWAL):
            with self._writing, suppress(StorageError):  # the next round tries again
                if held := self._held.copy():
                    requests = [LeaseRequest(lease.name, lease.owner, TERM) for lease in held]
                    for lease, state in zip(
                        held, leases.apply(self._database, requests), strict=True
                    ):
                        if state.owner != lease.owner:
                            self._held.discard(lease)
                            lease.on_loss()
                leases.sweep(self._database)
