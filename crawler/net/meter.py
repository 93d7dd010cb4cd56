"""Counts one crawl's requests against its budget, and notes what the crawl is waiting for."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from crawler.errors import BudgetSpentError


@dataclass(frozen=True, slots=True, eq=False)
class Wait:
    """The moments are those of `time.monotonic`."""

    host: str
    since: float
    until: float | None = None  # the end of a delay or a pause. None: the host has yet to answer

    @property
    def seconds(self) -> float:
        """Its whole length if that is known, or else its length so far."""
        return (self.until or time.monotonic()) - self.since


class Meter:
    def __init__(self, most_requests: int | None = None) -> None:
        self._most = most_requests
        self._waits: dict[Wait, None] = {}
        self.requests = 0

    def check(self) -> None:
        if self._most is not None and self.requests >= self._most:
            raise BudgetSpentError("requests", f"The budget of {self._most:,} requests is spent.")

    def spend(self) -> None:
        self.check()
        self.requests += 1

    @contextmanager
    def waiting(self, host: str, seconds: float | None = None) -> Iterator[None]:
        """Note a wait for the host's answer, or one of so many seconds before it may be asked."""
        now = time.monotonic()
        wait = Wait(host, now, None if seconds is None else now + seconds)
        self._waits[wait] = None
        try:
            yield
        finally:
            del self._waits[wait]

    def waits(self) -> list[Wait]:
        """One for each host, the longest first."""
        longest: dict[str, Wait] = {}
        for wait in sorted(self._waits, key=lambda wait: -wait.seconds):
            longest.setdefault(wait.host, wait)
        return list(longest.values())
