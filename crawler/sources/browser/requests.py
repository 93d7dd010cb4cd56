"""Fetches what a page's scripts ask for, under the same rules as every other request."""

import re
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field, replace

from crawler import urls
from crawler.errors import ReadError
from crawler.net.client import Client
from crawler.net.reply import REDIRECTS, Reply
from crawler.problems import Problem

MAX_HOPS = 5
MAX_KEPT = 32 * 2**20  # bytes of scripts and data that the pages of one crawl share
MEDIA = re.compile(
    r"\.(a?png|avif|bmp|gif|ico|jpe?g|svg|webp|flac|m3u8|m4a|mov|mp[34]|ogg|wav|webm|woff2?|ttf|otf"
    r"|7z|apk|deb|dmg|docx?|exe|iso|pdf|rar|tgz|xlsx?|zip)$",
    re.IGNORECASE,
)


class _CodeOrText:
    """The media types whose bodies are read."""

    def __contains__(self, media_type: object) -> bool:
        return re.search("^$|^text/|script|json|xml$|wasm|yaml", str(media_type)) is not None


@dataclass(slots=True)
class Resources:
    client: Client
    check: Callable[[str], Awaitable[None]]  # raises ReadError for an address that is not allowed
    _kept: dict[tuple[str, bool], Reply] = field(default_factory=dict)

    async def get(self, address: str, page: str) -> Reply:
        """The answer after any redirects. Raises ReadError."""
        try:
            url = urls.normalize(_without_clock(address))
            for _ in range(MAX_HOPS + 1):
                if url is None or MEDIA.search(urls.path(url)):
                    raise ReadError(Problem.NOT_HTML, "it is an image, media or a download")
                reply = await self._get(url, own=urls.origin(url) == urls.origin(page))
                if reply.status not in REDIRECTS:
                    return reply
                url = urls.resolve(url, reply.location)
        except ValueError:
            pass
        raise ReadError(Problem.BAD_REDIRECT, "it leads to no usable address")

    async def _get(self, url: str, own: bool) -> Reply:
        if (url, own) in self._kept:
            return self._kept[url, own]
        await self.check(url)
        # A script can read what it fetches, so it gets no use of another site's password or trust.
        client = self.client if own else replace(self.client, trusted=set(), secrets={})
        reply = await client.get(url, {"Accept": "*/*"}, types=_CodeOrText())
        if reply.cut:
            raise ReadError(Problem.TOO_LARGE, "it is over the size limit")
        self._kept[url, own] = reply
        while sum(len(each.body) for each in self._kept.values()) > MAX_KEPT:
            del self._kept[next(iter(self._kept))]
        return reply


def _without_clock(address: str) -> str:
    """Scripts add the time to a query to get past caches. No recording could answer that."""

    def unless_now(parameter: re.Match[str]) -> str:
        return "" if abs(int(parameter[1][:10]) - time.time()) < 600 else parameter[0]

    return re.sub(r"(?<=[?&])(?:\w+=)?(\d{10}|\d{13})(?=&|$)", unless_now, address)
