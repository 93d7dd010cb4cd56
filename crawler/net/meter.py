"""Counts one crawl's requests against its budget, and notes what the crawl is waiting for."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from crawler.errors import BudgetSpentError


class Meter:
    def __init__(self, most_requests: int | None = None) -> None:
        self._most = most_requests
        self._activities: Counter[str] = Counter()
        self.requests = 0

    def check(self) -> None:
        if self._most is not None and self.requests >= self._most:
            raise BudgetSpentError("requests", f"The budget of {self._most:,} requests is spent.")

    def spend(self) -> None:
        self.check()
        self.requests += 1

    @contextmanager
    def doing(self, activity: str) -> Iterator[None]:
        self._activities[activity] += 1
        try:
            yield
        finally:
            self._activities[activity] -= 1
            if not self._activities[activity]:
                del self._activities[activity]

    @property
    def waiting_for(self) -> str:
        """The activity that has gone on longest."""
        return next(iter(self._activities), "")
