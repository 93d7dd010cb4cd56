"""Answers reads lazily: from the cache, else from the source, with one fetch per node."""

import asyncio
import hashlib
import time
import traceback
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from crawler.cache.store import Cache
from crawler.entry import Entry
from crawler.errors import BudgetSpentError, CoterieError, ReadError
from crawler.log import logger
from crawler.problems import Problem
from storage.errors import StorageError

# Given a node and its expired entry, if any, to revalidate.
Fetch: TypeAlias = Callable[[str, Entry | None], Awaitable[Entry]]


@dataclass(frozen=True, slots=True)
class Freshness:
    since: float  # entries fetched before this time have expired
    offline: bool = False  # use any entry however old, and fetch nothing
    prefix: str = ""  # keeps what a recording says apart from the live web


class Oracle:
    """One crawl's view of one kind of node. An answer, once given, holds for the whole crawl."""

    def __init__(
        self,
        cache: Cache,
        freshness: Freshness,
        space: str,
        fetch: Fetch,
        host: Callable[[str], str],
        seeds_read: asyncio.Event,
    ) -> None:
        self.space = freshness.prefix + space
        self._cache, self._freshness, self._fetch, self._host = cache, freshness, fetch, host
        self._seeds_read = seeds_read
        self._lookups: dict[str, asyncio.Task[Entry]] = {}
        self._answers: dict[str, Entry] = {}
        self.hits: set[str] = set()  # answered without asking the source

    async def entry(self, node: str) -> Entry:
        if node in self._answers:
            return self._answers[node]
        if node not in self._lookups:
            self._lookups[node] = asyncio.create_task(self._look_up(node))
        # One asker's cancellation must not fail the others.
        return await asyncio.shield(self._lookups[node])

    async def close(self) -> None:
        """Cancel the fetches that are still under way."""
        for lookup in self._lookups.values():
            lookup.cancel()
        await asyncio.gather(*self._lookups.values(), return_exceptions=True)

    async def _look_up(self, node: str) -> Entry:
        def will_fetch(cached: Entry | None) -> bool:
            return not self._freshness.offline and (cached is None or not self._serves(cached))

        async with self._cache.claim(self.space, node, will_fetch) as cached:
            if cached is not None and self._serves(cached):
                logger.debug("%s: taken from the cache", node)
                self.hits.add(node)
                entry = cached
            elif self._freshness.offline:
                entry = Entry(problem=Problem.NOT_CACHED, detail="it is not in the cache")
            else:
                logger.debug("%s: %s the cache", node, "expired in" if cached else "not in")
                entry = await self._refresh(node, cached)
        if entry.problem:
            logger.debug("%s: %s, because %s", node, entry.problem, entry.detail)
        self._answers[node] = entry
        del self._lookups[node]
        return entry

    def _serves(self, cached: Entry) -> bool:
        if self._freshness.offline:
            return True
        fresh = (cached.fetched_at or 0.0) >= self._freshness.since
        # A cached failure must not stop a user who has mended the seed.
        return fresh and (cached.known or self._seeds_read.is_set())

    async def _refresh(self, node: str, cached: Entry | None) -> Entry:
        entry = await entry_or_failure(node, self._fetch(node, cached))
        if entry.problem and not entry.problem.lasting:
            if cached is None or not cached.known:
                return entry
            return replace(cached, problem=Problem.STALE, detail=entry.detail)
        if entry.fetched_at is None:
            entry = replace(entry, fetched_at=time.time())
        await self._cache.put(self.space, node, self._host(node), entry)
        return entry


async def entry_or_failure(node: str, read: Awaitable[Entry]) -> Entry:
    """Only an error that concerns the whole crawl is raised. Any other costs this node alone."""
    try:
        return await read
    except ReadError as error:
        return Entry(problem=error.problem, detail=error.detail)
    except (BudgetSpentError, CoterieError, StorageError):
        raise
    except Exception as error:
        # Its text is left out, since it can quote a request with its key.
        detail = f"a fault in Coterie ({type(error).__name__}) stopped its reading"
        logger.warning("%s is left unread: %s. Please report it, with --verbose.", node, detail)
        logger.debug("".join(traceback.format_tb(error.__traceback__)))
        return Entry(problem=Problem.BAD_REPLY, detail=detail)


def variant(*options: object) -> str:
    """A suffix for a cache space, so that links read in different ways are kept apart."""
    return ":" + hashlib.sha256(repr(options).encode()).hexdigest()[:12] if any(options) else ""
