"""The link cache as the event loop sees it: batched, with a thread for whatever may wait."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from typing import TypeVar
from weakref import WeakValueDictionary

from crawler.cache.batching import Batcher
from crawler.cache.leases import Leases
from storage import entries
from storage.database import Database
from storage.entries import Row
from storage.errors import OutageError, StorageError

Value = TypeVar("Value")

OUTAGE_WAIT = 60.0  # seconds to wait for a database server that has gone away


class Cache:
    """Shared by all the crawls of a process that use one database.

    If it is `shared`, they also take turns with other processes, at the cost of a few more writes.
    """

    def __init__(self, database: Database, shared: bool = False) -> None:
        self.database, self.shared = database, shared
        self.leases = Leases(database, self.call)
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="database")
        self._without_waiting = database.without_waiting()
        self._load = Batcher(self._load_rows)
        self._save = Batcher(self._save_rows)
        self._last_write: asyncio.Future[None] | None = None
        self._claims: WeakValueDictionary[tuple[str, str], asyncio.Lock] = WeakValueDictionary()

    async def call(self, work: Callable[[Database], Value]) -> Value:
        """Do any work on the database without blocking the loop. An outage repeats it."""
        loop, deadline = asyncio.get_running_loop(), time.monotonic() + OUTAGE_WAIT
        while True:
            try:
                return await loop.run_in_executor(self._thread, work, self.database)
            except OutageError:
                if time.monotonic() > deadline:
                    raise
                await asyncio.sleep(0.25)

    async def get(self, space: str, node: str) -> Row | None:
        return await self._load((space, node))

    @asynccontextmanager
    async def claim(
        self, space: str, node: str, will_fetch: Callable[[Row | None], bool]
    ) -> AsyncIterator[Row | None]:
        """Yield the node's row, if any. Others who want the node wait until the block ends."""
        async with self._claims.setdefault((space, node), asyncio.Lock()):
            row = await self.get(space, node)
            if not (self.shared and will_fetch(row)):
                yield row
                return
            async with self.leases.holding(f"node {space} {node}"):
                yield await self.get(space, node)  # the last holder may have fetched it

    async def put(self, row: Row) -> None:
        """Returns once the row is committed. It is written even if the caller is cancelled."""
        self._last_write = self._save(row)
        await asyncio.shield(self._last_write)

    async def delete(self, space: str, node: str) -> None:
        await self.call(lambda database: entries.delete(database, space, node))

    async def settled(self) -> None:
        """Wait for the writes made so far, so that a kill loses only the requests in flight."""
        if self._last_write is not None and not self._last_write.done():
            await asyncio.wait([self._last_write])

    async def close(self) -> None:
        await self.settled()
        await self.leases.close()
        await self._load.close()
        self._thread.shutdown()
        if self._without_waiting is not None:
            self._without_waiting.close()

    async def _load_rows(self, keys: list[tuple[str, str]]) -> list[Row | None]:
        return await self._call_briefly(lambda database: entries.load(database, keys))

    async def _save_rows(self, rows: list[Row]) -> list[None]:
        await self._call_briefly(lambda database: entries.save(database, rows))
        return [None] * len(rows)

    async def _call_briefly(self, work: Callable[[Database], Value]) -> Value:
        """For work that takes less time than a change of thread, unless it meets a lock."""
        if self._without_waiting is not None:
            with suppress(StorageError):  # `call` waits for the lock, or reports a lasting error
                return work(self._without_waiting)
        return await self.call(work)
