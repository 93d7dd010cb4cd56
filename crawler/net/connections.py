"""How many requests may be under way at once: in all, and to one server."""

import asyncio
import heapq
import itertools
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache

from crawler import urls

WIDEST = 128  # requests at a time, when the user chose no number
# Each may hold several sockets while it connects, and finished ones are kept for reuse.
FILES_PER_REQUEST = 8


class _Limit:
    """A semaphore that serves its waiters by the times that they give, the earliest first."""

    def __init__(self, most: int) -> None:
        self.free = most
        self._waiting: list[tuple[float, int, asyncio.Future[None]]] = []  # a heap
        self._arrivals = itertools.count()  # decides between equal times

    async def acquire(self, since: float) -> None:
        if self.free:
            self.free -= 1
            return
        turn = asyncio.get_running_loop().create_future()
        heapq.heappush(self._waiting, (since, next(self._arrivals), turn))
        try:
            await turn
        except asyncio.CancelledError:
            if not turn.cancelled():  # its turn had just come
                self.release()
            raise

    def release(self) -> None:
        while self._waiting:
            *_, turn = heapq.heappop(self._waiting)
            if not turn.cancelled():
                turn.set_result(None)
                return
        self.free += 1


class Connections:
    """A number that the user chose holds over all hosts. The default holds for each server."""

    def __init__(self, most: int, for_each_server: bool = False) -> None:
        widened = max(most, min(WIDEST, open_files() // FILES_PER_REQUEST))
        self._all = _Limit(widened if for_each_server else most)
        self._for_each_server = for_each_server
        self._servers = defaultdict[str, _Limit](lambda: _Limit(most))

    @property
    def free(self) -> int:
        return self._all.free

    async def take(
        self, host: str, address: str = "", head_start: float = 0.0
    ) -> Callable[[], None]:
        """Wait for a connection to the host, at this IP address. Returns what gives it back.

        Whoever has waited longest comes first, and `head_start` counts as seconds of waiting.
        """
        taken: list[_Limit] = []
        since = time.monotonic() - head_start

        def give_back() -> None:
            while taken:
                taken.pop().release()

        try:
            # Always in this order, so that no two requests can each wait for the other.
            for limit in (*self._server_limits(host, address), self._all):
                await limit.acquire(since)
                taken.append(limit)
        except BaseException:
            give_back()
            raise
        return give_back

    def _server_limits(self, host: str, address: str) -> Sequence[_Limit]:
        """Hosts under one domain, or at one address, are taken to share a server."""
        if not self._for_each_server:
            return ()
        return [self._servers[name] for name in _server_names(host, address)]


def open_files() -> int:
    """How many files and sockets the process may have open."""
    if sys.platform == "win32":
        # It sets no such limit, but the event loop that PostgreSQL needs can watch only 512.
        is_limited = isinstance(asyncio.get_running_loop(), asyncio.SelectorEventLoop)
        return 500 if is_limited else 2048
    import resource

    most, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    return sys.maxsize if most == resource.RLIM_INFINITY else most


@lru_cache(maxsize=4096)
def _server_names(host: str, address: str) -> Sequence[str]:
    """The domain that was registered, as `blogspot.com` is for all its blogs, and the address."""
    name = urls.hostname(host)
    if name.count(".") > 1 and not name.rpartition(".")[2].isdigit():
        name = urls.registered(name, only_icann=True) or name
    return [name] if address in ("", name) else [name, address]
