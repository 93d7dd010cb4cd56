"""What the cache keeps, and for how long."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from crawler.entry import Entry
from crawler.problems import Problem

NEVER, SHORT, LONG = 0.0, 600.0, math.inf  # seconds; --max-age shortens each
PROTECTED_FOR = 30 * 86_400.0  # after this long, a poorer temporary answer is believed


@dataclass(frozen=True, slots=True)
class Freshness:
    since: float  # entries fetched before this time have expired
    offline: bool = False  # use any entry however old, and fetch nothing
    prefix: str = ""  # keeps what a recording says apart from the live web
    now: float = field(default_factory=time.time)  # short lives are measured up to this time
    timeout: float = 0.0  # a failure after a shorter wait than this crawl's says nothing


def lifetime(entry: Entry, replaced: Entry | None = None) -> float:
    """For how long the cache may answer with this entry, given the one that it would replace."""
    if entry.temporary and replaced is not None and _is_poorer(entry, replaced):
        return NEVER
    if entry.problem.lasting:
        return SHORT if entry.temporary else LONG
    # Of the failures that may pass, only a silent host is costly enough to remember.
    return SHORT if entry.temporary and entry.problem == Problem.TIMEOUT else NEVER


def serves(entry: Entry, freshness: Freshness, for_seed: bool) -> bool:
    """Whether a cached entry is used without asking the source."""
    if freshness.offline:
        return True
    life = lifetime(entry)
    if life == NEVER or (entry.fetched_at or 0.0) < max(freshness.since, freshness.now - life):
        return False
    if entry.notes.get("waited", math.inf) < freshness.timeout:
        return False
    # A cached failure or detour must not stop a user whose seed has been mended.
    return not for_seed or (entry.known and (life == LONG or entry.problem == Problem.TRUNCATED))


def in_place_of(entry: Entry, cached: Entry | None) -> Entry:
    """The answer after a fetch: older links are better than a passing failure, or than a part."""
    if cached is None or not cached.known:
        return entry
    in_part = entry.problem == Problem.TRUNCATED and lifetime(entry, cached) == NEVER
    if entry.problem.lasting and not in_part:
        return entry
    return replace(cached, problem=Problem.STALE, detail=entry.detail)


def made_of(entry: Entry, parts: Sequence[Entry]) -> Entry:
    """An entry that is worked out from others is as old, and as temporary, as any of them."""
    if any(lifetime(part) != LONG for part in parts):
        return replace(entry, temporary=entry.problem.lasting, fetched_at=None)
    times = [part.fetched_at for part in parts if part.fetched_at]
    return replace(entry, fetched_at=min(times, default=None))


def _is_poorer(entry: Entry, old: Entry) -> bool:
    if not old.known or old.problem or (old.fetched_at or 0.0) < time.time() - PROTECTED_FOR:
        return False
    return bool(entry.problem) or 2 * len(entry.out) < len(old.out)
