"""Lets the parser take turns with the network.

Replies often come in a burst. If all were parsed before the event loop sent the next requests,
the connections would stand idle while we parse, and the processor while we wait for replies.
"""

import asyncio


class Turns:
    def __init__(self, most_waiting: int) -> None:
        self._lock = asyncio.Lock()
        self._room = most_waiting  # each holds a page in memory

    async def take(self) -> None:
        """Returns to one caller at a time, with a pass of the event loop between them."""
        if not self._room:
            return
        self._room -= 1
        try:
            async with self._lock:
                await asyncio.sleep(0)
        finally:
            self._room += 1
