"""Loads a large file once for many crawls, without holding up the event loop."""

import asyncio
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any, TypeVar

Loaded = TypeVar("Loaded")


class Loads:
    def __init__(self) -> None:
        self._started: dict[Hashable, Future[Any]] = {}

    async def once(self, key: Hashable, load: Callable[[], Loaded]) -> Loaded:
        """What `load` returns or raises. A later call with the same key gets the same."""
        if key not in self._started:
            future = self._started[key] = Future()
            future.set_running_or_notify_cancel()  # one crawl's end must not cancel it for all
            # Not asyncio's threads: the process would wait for those, even on a silent pipe.
            threading.Thread(target=_run, args=(load, future), daemon=True).start()
        loaded: Loaded = await asyncio.wrap_future(self._started[key])
        return loaded


def _run(load: Callable[[], Any], future: Future[Any]) -> None:
    try:
        future.set_result(load())
    except Exception as error:
        future.set_exception(error)
