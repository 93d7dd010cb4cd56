"""What a source is given to work with."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from crawler import urls
from crawler.cache.oracle import Fetch, Freshness, Oracle
from crawler.cache.store import Cache
from crawler.files.loads import Loads
from crawler.net.client import Client
from crawler.options import Options


@dataclass(frozen=True, slots=True)
class Context:
    """One crawl's options, network and cache."""

    options: Options
    client: Client
    cache: Cache
    freshness: Freshness
    loads: Loads = field(default_factory=Loads)
    seeds_read: asyncio.Event = field(default_factory=asyncio.Event)
    _closers: list[Callable[[], Awaitable[None]]] = field(default_factory=list)

    def oracle(
        self,
        space: str,
        fetch: Fetch,
        host: Callable[[str], str] = urls.hostname,
        freshness: Freshness | None = None,
    ) -> Oracle:
        """Cache what `fetch` says. `space` names the source and each option that changes that."""
        oracle = Oracle(
            self.cache, freshness or self.freshness, space, fetch, host, self.seeds_read
        )
        self.on_close(oracle.close)
        return oracle

    def on_close(self, close: Callable[[], Awaitable[None]]) -> None:
        self._closers.append(close)

    async def close(self) -> None:
        # All at once: a fetch that outlived another's closing could start new work there.
        await asyncio.gather(*(close() for close in reversed(self._closers)))
