"""Answers reads lazily: from the cache, else from the source, with one fetch per node."""

import asyncio
import hashlib
import time
import traceback
from collections.abc import Awaitable, Callable
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import TypeAlias

from crawler.cache import policy
from crawler.cache.policy import Freshness
from crawler.cache.store import Cache
from crawler.entry import Entry
from crawler.errors import BudgetSpentError, CoterieError, ReadError
from crawler.log import logger
from crawler.problems import Problem
from storage.errors import StorageError

# Given a node and its expired entry, if any, to revalidate.
Fetch: TypeAlias = Callable[[str, Entry | None], Awaitable[Entry]]


# The answers that the fetch under way has had from other oracles.
_parts: ContextVar[list[Entry]] = ContextVar("parts")


@dataclass(frozen=True, slots=True)
class Space:
    """Where one kind of entry is cached."""

    name: str  # of the source, and of each option that changes its answers
    earlier: str = ""  # where a release kept such entries under other rules; for --offline only
    composed: bool = False  # its entries are worked out from those of other oracles


class Oracle:
    """One crawl's view of one kind of node. An answer, once given, holds for the whole crawl."""

    def __init__(
        self,
        cache: Cache,
        freshness: Freshness,
        space: Space,
        fetch: Fetch,
        host: Callable[[str], str],
        seeds_read: asyncio.Event,
    ) -> None:
        self.space = freshness.prefix + space.name
        self.earlier_space = space.earlier and freshness.prefix + space.earlier
        self._cache, self._freshness, self._fetch, self._host = cache, freshness, fetch, host
        self._composed, self._seeds_read = space.composed, seeds_read
        self._lookups: dict[str, asyncio.Task[None]] = {}
        self._answers: dict[str, Entry] = {}
        self.hits: set[str] = set()  # answered without asking the source

    async def entry(self, node: str) -> Entry:
        if node not in self._answers:
            if node not in self._lookups:
                self._lookups[node] = asyncio.create_task(self._look_up(node))
            # One asker's cancellation must not fail the others.
            await asyncio.shield(self._lookups[node])
        _parts.get([]).append(self._answers[node])
        return self._answers[node]

    async def doubt(self, node: str) -> None:
        """What was learned later shows that the node's answer is a temporary one."""
        entry = self._answers.get(node)
        if entry and entry.fetched_at and not entry.temporary and not self._freshness.offline:
            entry = self._answers[node] = replace(entry, temporary=True)
            await self._cache.put(self.space, node, self._host(node), entry)

    async def close(self) -> None:
        """Cancel the fetches that are still under way."""
        for lookup in self._lookups.values():
            lookup.cancel()
        await asyncio.gather(*self._lookups.values(), return_exceptions=True)

    async def _look_up(self, node: str) -> None:
        _parts.set([])  # a task has a context of its own
        offline = self._freshness.offline
        entry = await (self._recall(node) if offline else self._recall_or_fetch(node))
        if entry.problem:
            logger.debug("%s: %s, because %s", node, entry.problem, entry.detail)
        self._answers[node] = entry
        del self._lookups[node]

    async def _recall(self, node: str) -> Entry:
        for space in filter(None, (self.space, self.earlier_space)):
            if (cached := await self._cache.get(space, node)) is not None:
                return self._hit(node, cached)
        if self._composed:
            return await entry_or_failure(node, self._fetch(node, None))
        return Entry(problem=Problem.NOT_CACHED, detail="it is not in the cache")

    async def _recall_or_fetch(self, node: str) -> Entry:
        def will_fetch(cached: Entry | None) -> bool:
            for_seed = not self._seeds_read.is_set()
            return cached is None or not policy.serves(cached, self._freshness, for_seed)

        async with self._cache.claim(self.space, node, will_fetch) as cached:
            if cached is not None and not will_fetch(cached):
                return self._hit(node, cached)
            logger.debug("%s: %s the cache", node, "expired in" if cached else "not in")
            return await self._refresh(node, cached)

    def _hit(self, node: str, cached: Entry) -> Entry:
        logger.debug("%s: taken from the cache", node)
        self.hits.add(node)
        return cached

    async def _refresh(self, node: str, cached: Entry | None) -> Entry:
        entry = await entry_or_failure(node, self._fetch(node, cached))
        if self._composed:
            entry = policy.made_of(entry, _parts.get())
        if policy.lifetime(entry, cached) == policy.NEVER:
            return policy.in_place_of(entry, cached)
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
