"""Pages that are useless without JavaScript, read again after a browser has run their scripts."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import httpx

from crawler import urls
from crawler.cache.oracle import Space
from crawler.entry import Entry
from crawler.errors import ReadError
from crawler.net.reply import Reply
from crawler.options import exclusions
from crawler.problems import Problem
from crawler.sources.browser import chromium
from crawler.sources.context import Context
from crawler.sources.robots import Robots
from crawler.sources.web.links import scripts

if TYPE_CHECKING:
    from crawler.sources.browser.render import Rendered, Renderer

MAX_REMEMBERED = 200  # answers that wait to be rendered


class Rendering:
    """Its entries are cached apart, so that `--render never` gives the same on any cache."""

    def __init__(
        self, context: Context, space: Space, robots: Robots, parse: Callable[[str, Reply], Entry]
    ) -> None:
        options = context.options
        self._context, self._robots, self._parse = context, robots, parse
        self._excluded = exclusions.matcher(options.exclude, lambda url: url)
        self._oracle = context.oracle(space, self._fetch)
        self._replies: dict[str, Reply] = {}
        self._renderer: Renderer | None = None
        lacking = chromium.what_to_install()
        self.is_on = options.render == "auto" and not lacking
        self._remedy = f"install {lacking}" if lacking else "drop --render never"

    def advice(self, entries: Iterable[Entry]) -> list[str]:
        """A note, if some of these could have been read in a browser."""
        if self.is_on or all(entry.problem != Problem.SCRIPT_SHELL for entry in entries):
            return []
        return [f"To read pages that need JavaScript, {self._remedy}."]

    def remember(self, url: str, reply: Reply) -> None:
        """So that a page which has just been fetched need not be fetched again."""
        if self.is_on:
            self._replies[url] = reply
        if len(self._replies) > MAX_REMEMBERED:
            del self._replies[next(iter(self._replies))]

    async def completed(self, url: str, page: Entry) -> Entry:
        if not self.is_on or page.problem != Problem.SCRIPT_SHELL:
            self._replies.pop(url, None)
            advice = self.advice([page])
            return replace(page, notes={**page.notes, "remedy": advice[0]}) if advice else page
        rendered = await self._oracle.entry(url)
        if rendered.problem == Problem.NOT_CACHED:
            return page
        if rendered.out or rendered.alias_of:
            return rendered
        return replace(rendered, out=page.out, label=rendered.label or page.label)

    async def _fetch(self, url: str, _: Entry | None) -> Entry:
        if (reply := self._replies.pop(url, None)) is None:
            await self._robots.check(url)
            reply = await self._context.client.get(url, {"Accept": "text/html"})
            reply.check()
        if self._renderer is None:
            from crawler.sources.browser.render import Renderer

            self._renderer = Renderer(self._context.client, self._check)
            self._context.on_close(self._renderer.close)
        return self._entry(url, reply, await self._renderer.render(url, reply))

    async def _check(self, url: str) -> None:
        if self._excluded(url):
            raise ReadError(Problem.ELSEWHERE, "it is excluded")
        await self._robots.check(url)

    def _entry(self, url: str, reply: Reply, rendered: "Rendered") -> Entry:
        if rendered.leads_to:
            for target in scripts.addresses(url, [rendered.leads_to]):
                return Entry(alias_of=target, temporary=True)
            raise ReadError(Problem.BAD_REDIRECT, "its script leads to no usable web address")
        headers = httpx.Headers(reply.headers)
        headers["content-type"] = "text/html; charset=utf-8"
        body = rendered.html.encode(errors="replace")
        entry = self._parse(url, replace(reply, headers=headers, body=body))
        entry = replace(entry, notes={**entry.notes, "loads": []})
        if entry.problem not in (Problem.NONE, Problem.SCRIPT_SHELL):
            return entry
        # Another host's script, such as a counter, is blamed only if the page stayed empty.
        failures = [
            failure
            for address, failure in sorted(rendered.failures.items())
            if failure.problem not in (Problem.ELSEWHERE, Problem.NOT_HTML)
            if not entry.out or urls.origin(address) == urls.origin(url)
        ]
        if failures:
            problem = Problem.TRUNCATED if entry.out else failures[0].problem
            detail = f"for a file that its scripts load, {failures[0].detail}"
            passing = not failures[0].problem.lasting
            return replace(entry, problem=problem, detail=detail, temporary=passing)
        if entry.problem and not entry.out:
            return replace(entry, detail="it shows nothing, even in a browser")
        return replace(entry, problem=Problem.NONE, detail="")
