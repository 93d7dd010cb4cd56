"""From an address to an observation: the requests that one answer takes.

A redirect is an answer of its own, and whoever reads it decides whether to follow it. Two kinds
are followed here, because their target means nothing without what came with them:

- One back to the same page, with a session id in its address.
- One that sets a cookie. The cookie is kept until that chain of redirects ends or leaves the site.
"""

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import NamedTuple

import httpx
from ada_url import join_url

from crawler import urls
from crawler.net import limits
from crawler.net.reply import MOVED, REDIRECTS, Reply
from crawler.options import exclusions
from crawler.sources.context import Context
from crawler.sources.robots import Robots
from crawler.sources.web.addresses import loose_address
from crawler.sources.web.bans import Bans
from crawler.sources.web.fingerprints import likeness
from crawler.sources.web.judge.links import Chosen
from crawler.sources.web.observation import Observation
from crawler.sources.web.observe.answer import HTML_TYPES, observe_file, observe_page
from crawler.sources.web.observing import Observer
from crawler.sources.web.platforms import Platforms

ACCEPT = "text/html,application/xhtml+xml,*/*;q=0.1"
MAX_HOPS = 6  # that are followed here
MAX_FILE = 2 * 2**20  # bytes; a longer feed is read as far as this
NOT_MODIFIED, FOUND = 304, 302


class Fetched(NamedTuple):
    seen: Observation
    reply: Reply  # the last one
    chosen: Chosen | None = None  # its links, if they were chosen as it was observed


class Fetcher:
    def __init__(self, context: Context, platforms: Platforms) -> None:
        options, self._site = context.options, platforms.site
        self._client, self._select = context.client, options.select
        self._observer = Observer(context)
        self.robots, self.bans = Robots(context), Bans(context)
        self._revalidates = not (options.record or options.replay)  # a recording needs bodies
        self._is_excluded = exclusions.matcher(options.exclude, lambda url: url)

    async def page(self, url: str, known: Observation | None = None) -> Fetched:
        """If `known` is still true, it is given back."""
        conditions = _conditions(known) if known is not None and self._revalidates else {}
        async with self._client.network.pacer.expecting(urls.authority(url)):
            address, replies = await self._follow(url, conditions)
        first, last = replies[0], replies[-1]
        if last.status == NOT_MODIFIED and known is not None and conditions:
            return Fetched(known, last)
        chosen: Chosen | None
        reached = url if address == url else urls.normalize(address) or url
        seen, chosen = await self._observer.page(reached, last)
        if seen.url != url:
            status = first.status if all(each.status in MOVED for each in replies[:-1]) else FOUND
            arrival = None if last.status in REDIRECTS else seen
            location = seen.location if arrival is None else seen.url
            seen, chosen = Observation(url, status, location=location, arrival=arrival), None
        for_robots = self.robots.likeness(url)
        if for_robots and likeness(seen) == for_robots:
            seen = replace(seen, same_as_robots_txt=True)
        return Fetched(seen, last, chosen)

    def observe(self, url: str, reply: Reply) -> Observation:
        return observe_page(url, reply, self._select)

    async def file(self, url: str) -> Observation:
        return observe_file(url, await self._get(url, {}, None, MAX_FILE))

    async def _follow(self, url: str, conditions: Mapping[str, str]) -> tuple[str, list[Reply]]:
        """The last address that was asked for, and the replies."""
        cookies, address = _Cookies(), url
        replies: list[Reply] = []
        asked: set[tuple[str, str]] = set()
        while True:
            cookie = cookies.header_for(address)
            asked.add((address, cookie))
            headers = {"Accept": ACCEPT, **(conditions if address == url else {})}
            if cookie:
                headers["Cookie"] = cookie
            replies.append(reply := await self._get(address, headers, HTML_TYPES))
            if reply.status not in REDIRECTS or len(replies) == MAX_HOPS:
                return address, replies
            cookies.take(address, reply)
            following = self._next_address(url, address, reply, cookies)
            if not following or (following, cookies.header_for(following)) in asked:
                return address, replies
            address = following

    def _next_address(self, url: str, address: str, reply: Reply, cookies: "_Cookies") -> str:
        """The redirect's target as the server wrote it, if it is to be followed here."""
        target = urls.usable(address, reply.location)
        if not target:
            return ""
        literal = join_url(address, reply.location).partition("#")[0]
        if urls.origin(literal) != urls.origin(target):
            literal = target
        if target == url:
            return literal
        is_respelling = reply.status in MOVED and loose_address(target) == loose_address(url)
        may_follow = self._site(target) == self._site(url) and not self._is_excluded(target)
        return literal if cookies and may_follow and not is_respelling else ""

    async def _get(
        self,
        url: str,
        headers: Mapping[str, str],
        types: Container[str] | None,
        limit: int = limits.MAX_BODY,
    ) -> Reply:
        async def get(address: str) -> Reply:
            await self.robots.check(address)
            sent = headers if address == url else {}
            return await self._client.get(
                address, sent, types=types, limit=limit, part_will_do=True
            )

        return await self.bans.ask(url, get)


class _Cookies:
    """Those of one chain of redirects. Most chains have none, so the jar is made late."""

    def __init__(self) -> None:
        self._jar: httpx.Cookies | None = None

    def __bool__(self) -> bool:
        return bool(self._jar)

    def take(self, address: str, reply: Reply) -> None:
        if "set-cookie" in reply.headers:
            self._jar = self._jar or httpx.Cookies()
            request = httpx.Request("GET", address)
            answer = httpx.Response(FOUND, headers=reply.headers.raw, request=request)
            self._jar.extract_cookies(answer)

    def header_for(self, address: str) -> str:
        if not self._jar:
            return ""
        request = httpx.Request("GET", address)
        self._jar.set_cookie_header(request)
        header: str = request.headers.get("cookie", "")
        return header if header.isascii() else ""


def _conditions(known: Observation) -> dict[str, str]:
    validators = {"If-None-Match": known.etag, "If-Modified-Since": known.last_modified}
    return {name: value for name, value in validators.items() if value}
