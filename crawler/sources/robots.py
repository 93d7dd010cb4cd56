"""Fetches and obeys robots.txt, by RFC 9309."""

import time
from dataclasses import replace

from crawler import urls
from crawler.entry import Entry
from crawler.errors import ReadError
from crawler.net.reply import REDIRECTS
from crawler.problems import Problem
from crawler.sources.base import follow
from crawler.sources.context import Context
from crawler.sources.robots_rules import Rules, parse

TOKEN = "coterie"
MAX_AGE = 86_400.0  # section 2.4
MAX_SIZE = 512 * 1024  # section 2.5
NO_CONNECTION = (Problem.UNREACHABLE, Problem.TIMEOUT, Problem.UNKNOWN_CERTIFICATE)
MAX_HOPS = 5  # section 2.3.1.2


class Robots:
    def __init__(self, context: Context) -> None:
        self._client = context.client
        since = max(context.freshness.since, time.time() - MAX_AGE)
        daily = replace(context.freshness, since=since)
        self._files = context.oracle("robots", self._fetch, freshness=daily)
        self._rules: dict[str, Rules] = {}

    async def allows(self, url: str) -> bool:
        """Raises ReadError if the rules cannot be had."""
        origin = urls.origin(url)
        if origin not in self._rules:
            text = await self._text(origin)
            self._rules[origin] = self._rules.get(origin) or parse(text, TOKEN)
        return self._rules[origin].allow(url)

    async def check(self, url: str) -> None:
        """Raise ReadError unless the address may be fetched. Applies the host's Crawl-delay."""
        origin = urls.origin(url)
        if not await self.allows(url):
            raise ReadError(Problem.ROBOTS, f"{origin}/robots.txt forbids it")
        if delay := self._rules[origin].delay:
            self._client.slow_to(url, delay)

    async def _text(self, origin: str) -> str:
        file = await follow(f"{origin}/robots.txt", self._files.entry, most=MAX_HOPS)
        if file.problem in (*NO_CONNECTION, Problem.PRIVATE_ADDRESS):
            raise ReadError(file.problem, file.detail)
        if not file.known and file.problem not in (Problem.NOT_RECORDED, Problem.BAD_REDIRECT):
            # Section 2.3.1.4: then everything is forbidden.
            raise ReadError(Problem.ROBOTS_UNAVAILABLE, f"for its robots.txt, {file.detail}")
        return str(file.notes.get("text", ""))

    async def _fetch(self, url: str, _: Entry | None) -> Entry:
        try:
            reply = await self._client.get(url, limit=MAX_SIZE)
        except ReadError as error:
            # This is a host's first request, so its failure speaks of the whole host.
            waited = {"waited": self._client.timeout}
            return Entry(problem=error.problem, detail=error.detail, temporary=True, notes=waited)
        if reply.status in REDIRECTS:
            try:
                target = urls.resolve(url, reply.location) if reply.location else None
                return Entry(alias_of=target or "")
            except ValueError:
                return Entry()
        if reply.status >= 500 or reply.status == 407:
            raise reply.failure()
        if reply.status >= 300:  # section 2.3.1.3: there are no rules, even after 401 or 403
            return Entry()
        # Half a rule could allow or forbid more than the whole one.
        body = reply.body.rpartition(b"\n")[0] if reply.cut else reply.body
        wide = body.startswith((b"\xff\xfe", b"\xfe\xff"))
        return Entry(notes={"text": body.decode("utf-16" if wide else "utf-8-sig", "replace")})
