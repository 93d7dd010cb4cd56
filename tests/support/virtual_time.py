"""An event loop whose clock jumps to the next timer, so that hours of waiting take no time."""

import asyncio
import selectors
from unittest.mock import patch


class _Clock(selectors.SelectSelector):
    now = 1000.0

    def select(self, timeout=None):
        assert timeout is not None, "every task waits, and none for a timer"
        self.now += timeout + 1e-6
        return []


class _Loop(asyncio.SelectorEventLoop):
    def run_in_executor(self, executor, function, *arguments):
        """At once, since the clock would not wait for a thread."""

        async def call():
            return function(*arguments)

        return self.create_task(call())


def run(work):
    """Like `asyncio.run`. The work may use no sockets."""
    clock = _Clock()
    with (
        patch("time.monotonic", lambda: clock.now),
        asyncio.Runner(loop_factory=lambda: _Loop(clock)) as runner,
    ):
        return runner.run(work)
