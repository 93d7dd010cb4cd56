"""Waits for a coroutine, whether or not the caller has an event loop running."""

import asyncio
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

Value = TypeVar("Value")


def wait_for(work: Callable[[], Coroutine[Any, Any, Value]]) -> Value:
    """Runs it on a thread of its own, since a notebook's loop cannot be entered again.

    Ctrl-C, or a notebook's stop button, cancels it and is raised once it has ended.
    """
    loop = asyncio.new_event_loop()

    async def start() -> Value:
        return await work()

    task = loop.create_task(start())

    def run() -> Value:
        with asyncio.Runner(loop_factory=lambda: loop):
            return loop.run_until_complete(task)

    with ThreadPoolExecutor(1, thread_name_prefix="coterie") as thread:
        try:
            return thread.submit(run).result()
        finally:
            with suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(task.cancel)
