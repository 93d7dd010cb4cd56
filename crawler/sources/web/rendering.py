"""Pages that are useless without JavaScript, read again after a browser has run their scripts."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from crawler import urls
from crawler.entry import Entry
from crawler.errors import ReadError
from crawler.net.headers import Headers
from crawler.net.reply import Reply
from crawler.options import exclusions
from crawler.problems import Problem
from crawler.sources.browser import chromium
from crawler.sources.context import Context
from crawler.sources.web import keeping
from crawler.sources.web.fetching import Fetcher
from crawler.sources.web.observation import Head, Observation, Scripts
from crawler.sources.web.page import Page

if TYPE_CHECKING:
    from crawler.sources.browser.render import Rendered, Renderer

MAX_REMEMBERED = 200  # answers that wait to be rendered


class Rendering:
    """What it observes is cached apart, so that `--render never` gives the same on any cache."""

    def __init__(self, context: Context, fetcher: Fetcher, form: keeping.Observations) -> None:
        options = context.options
        self._context, self._fetcher, self._judge = context, fetcher, form.judge
        self._excluded = exclusions.matcher(options.exclude, lambda url: url)
        self._oracle = context.oracle(keeping.space("rendered", options), self._fetch, form)
        self._replies: dict[str, Reply] = {}
        self._renderer: Renderer | None = None
        lacking = chromium.what_to_install()
        self.is_on = options.render == "auto" and not lacking
        remedy = f"install {lacking}" if lacking else "drop --render never"
        self._advice = f"To read pages that need JavaScript, {remedy}."

    def advice(self, entries: Iterable[Entry]) -> list[str]:
        """A note, if some of these could have been read in a browser."""
        problems = (each for entry in entries for each in (entry.problem, *entry.skipped))
        return [] if self.is_on or Problem.SCRIPT_SHELL not in problems else [self._advice]

    def remember(self, url: str, reply: Reply) -> None:
        """So that a page which has just been fetched need not be fetched again."""
        if self.is_on:
            self._replies[url] = reply
        if len(self._replies) > MAX_REMEMBERED:
            del self._replies[next(iter(self._replies))]

    async def completed(self, url: str, shell: Page) -> Page:
        if not self.is_on:
            return replace(shell, remedy=self._advice)
        page = await self._oracle.entry(url)
        if page.problem == Problem.NOT_CACHED:
            return shell
        if page.problem == Problem.SCRIPT_SHELL:
            page = replace(page, detail="it shows nothing, even in a browser")
        if page.out or page.alias_of:
            return page
        return replace(page, out=shell.out, label=page.label or shell.label)

    async def _fetch(self, url: str, _: Page | None) -> Page:
        if (reply := self._replies.pop(url, None)) is None:
            reply = (await self._fetcher.page(url)).reply
            reply.check()
        if self._renderer is None:
            from crawler.sources.browser.render import Renderer

            self._renderer = Renderer(self._context.client, self._check)
            self._context.on_close(self._renderer.close)
        return self._judge(self._observed(url, reply, await self._renderer.render(url, reply)))

    async def _check(self, url: str) -> None:
        if self._excluded(url):
            raise ReadError(Problem.ELSEWHERE, "it is excluded")
        await self._fetcher.robots.check(url)

    def _observed(self, url: str, reply: Reply, rendered: "Rendered") -> Observation:
        if rendered.leads_to:
            if target := urls.usable(url, rendered.leads_to):
                return Observation(url, reply.status, head=Head(refresh=target))
            raise ReadError(Problem.BAD_REDIRECT, "its script leads to no usable web address")
        headers = Headers.of({**reply.headers, "content-type": "text/html; charset=utf-8"})
        body = rendered.html.encode(errors="replace")
        seen = self._fetcher.observe(url, replace(reply, headers=headers, body=body))
        # The scripts have run, so all that is left to say of them is whether they showed anything.
        seen = replace(seen, scripts=Scripts(is_app=True, is_shell=seen.scripts.is_shell))
        failure = _first_failure(url, rendered, has_links=bool(seen.links))
        if failure is None:
            return seen
        detail = f"for a file that its scripts load, {failure.detail}"
        if not seen.links:
            raise ReadError(failure.problem, detail)
        return replace(seen, detail=detail, broke_off=not failure.problem.lasting)


def _first_failure(url: str, rendered: "Rendered", has_links: bool) -> ReadError | None:
    """Another host's script, such as a counter, is blamed only if the page stayed empty."""
    for address, failure in sorted(rendered.failures.items()):
        is_own = urls.origin(address) == urls.origin(url)
        if failure.problem not in (Problem.ELSEWHERE, Problem.NOT_HTML) and (
            is_own or not has_links
        ):
            return failure
    return None
