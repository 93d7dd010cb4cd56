"""Asks Mastodon servers: as their robots.txt allows, and through their long rate windows."""

import html
import math
import re
import time
from asyncio import sleep
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from crawler import urls
from crawler.errors import ReadError
from crawler.log import logger
from crawler.net import retries
from crawler.net.politeness import MAX_WAIT
from crawler.net.reply import Reply
from crawler.problems import Problem
from crawler.sources.context import Context
from crawler.sources.robots import Robots
from crawler.sources.services import rates
from crawler.sources.services.api import Api, content, json_object, query
from crawler.text import counted

# Requests for a list's later pages have a limit of their own, 300 in 15 minutes.
LONGEST_WINDOW = 16 * 60.0  # seconds, with a minute to spare
SAME_WAIT = 60.0  # seconds: two answers differ by less on when one window ends
WEBFINGER = "/.well-known/webfinger"

_PAGED = re.compile(r"[?&](max_id|min_id|since_id|page)=")
_TEMPLATE = re.compile(r"""template"?\s*[=:]\s*["']([^"']*\{uri\}[^"']*)""")


class _WindowSpentError(Exception):
    pass


class MastodonApi(Api):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        # Anyone runs these servers, and robots.txt is how an owner keeps crawlers off the API.
        self._robots = Robots(context)
        # When requests may go on, by origin and by whether only the paged ones must wait.
        self._opens: dict[tuple[str, bool], float] = {}
        self._announced: dict[tuple[str, bool], float] = {}

    async def allows(self, url: str) -> bool:
        return await self._robots.allows(url)

    async def finger(self, origin: str, handle: str) -> dict[str, Any] | None:
        """What a handle's domain says of it (RFC 7033), if anything."""
        address = f"{origin}{WEBFINGER}?{query(resource=handle)}"
        if not await self.allows(address):
            return None
        reply = await self.get(address)
        if reply.status >= 500 or "links" in json_object(reply):
            return dict(content(reply))
        # Pleroma and Akkoma name their server in the domain's host-meta file (RFC 6415).
        with suppress(ReadError, ValueError):
            named = await self.get(f"{origin}/.well-known/host-meta")
            text = html.unescape(named.body.decode(errors="replace")).replace("\\/", "/")
            if named.status == 200 and (template := _TEMPLATE.search(text)):
                other = urls.resolve(origin, template[1].replace("{uri}", quote(handle, safe="")))
                if other and other != address:
                    return dict(await self.json(other))
        return None

    async def _ask(self, url: str) -> Reply:
        await self._robots.check(url)
        for _ in range(retries.ATTEMPTS):
            for only_paged in {False, _is_paged(url)}:
                await self._wait((urls.origin(url), only_paged))
            with suppress(_WindowSpentError):
                return await super()._ask(url)
        raise ReadError(Problem.THROTTLED, "the server keeps asking us to wait")

    def heed(self, url: str, reply: Reply) -> float | None:
        """A wait that is too long for the client is no spent quota, if it fits in a window."""
        wait = rates.wait(reply) or 0.0
        if not (MAX_WAIT < wait <= LONGEST_WINDOW and self._client.network.live):
            return super().heed(url, reply)
        self._opens[urls.origin(url), _is_paged(url)] = time.monotonic() + wait
        if reply.status == 429:
            raise _WindowSpentError
        return None

    async def _wait(self, window: tuple[str, bool]) -> None:
        opens = self._opens.get(window, 0.0)
        if (seconds := opens - time.monotonic()) > 0:
            self._client.meter.check()  # no waiting for a request that the budget does not allow
            server = urls.authority(window[0])
            if opens > self._announced.get(window, 0.0) + SAME_WAIT:
                self._announced[window] = opens
                length = counted(math.ceil(seconds / 60), "minute")
                logger.warning("Waiting %s for the rate limit of %s.", length, server)
            with self._client.meter.waiting(server, seconds):
                await sleep(seconds)
            if self._opens.get(window) == opens:
                del self._opens[window]


def _is_paged(url: str) -> bool:
    return _PAGED.search(url) is not None
