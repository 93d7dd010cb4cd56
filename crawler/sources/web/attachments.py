"""The files that pages name and that may hold their links: feeds, OPML, JSON and scripts."""

from collections.abc import Awaitable, Callable
from dataclasses import replace

from crawler.cache.oracle import Space
from crawler.entry import Entry
from crawler.errors import ReadError
from crawler.net.reply import REDIRECTS
from crawler.problems import Problem
from crawler.sources.base import Wanted, follow
from crawler.sources.context import Context
from crawler.sources.robots import Robots
from crawler.sources.web import directives
from crawler.sources.web.links import files, scripts
from crawler.sources.web.links.anchors import LinkRules
from crawler.sources.web.sample import may_pass

MAX_SIZE = 2 * 2**20  # bytes; a longer feed is read as far as this
MAX_LOADS = 3  # for one page
MAX_HOPS = 3


class Files:
    def __init__(self, context: Context, space: Space, robots: Robots, rules: LinkRules) -> None:
        self._client, self._robots, self._rules = context.client, robots, rules
        self._oracle = context.oracle(space, self._fetch)

    async def read(self, url: str, wanted: Wanted) -> Entry:
        if not wanted(url):
            return Entry(problem=Problem.ELSEWHERE, detail="it is excluded or on another site")
        return await follow(url, self._oracle.entry, wanted, MAX_HOPS)

    async def _fetch(self, url: str, _: Entry | None) -> Entry:
        await self._robots.check(url)
        reply = await self._client.get(url, limit=MAX_SIZE)
        if reply.status in REDIRECTS:
            for target in scripts.addresses(url, [reply.location]):
                return Entry(alias_of=target, temporary=reply.status not in (301, 308))
            raise ReadError(Problem.BAD_REDIRECT, "it redirects to no usable web address")
        replace(reply, cut=False).check()
        if "nofollow" in directives.robots_rules(reply.headers.get_list("x-robots-tag")):
            raise ReadError(Problem.NOFOLLOW, "it asks that its links not be followed")
        entry = files.parse(url, reply.body, reply.headers.get("content-type", ""), self._rules)
        if reply.cut and not entry.out:
            return Entry(problem=Problem.TOO_LARGE, detail="its body is over the size limit")
        return entry


async def completed(
    url: str, page: Entry, is_own: Wanted, read: Callable[[str, Wanted], Awaitable[Entry]]
) -> Entry:
    """The page, with the links in the files that its scripts load, as far as the first list."""
    waiting = list(filter(is_own, page.notes["loads"]))
    failure = None
    for _ in range(MAX_LOADS):
        if not waiting:
            break
        file = await read(waiting.pop(0), is_own)
        if not all(map(is_own, file.out)):
            return _merged(url, page, file)
        if file.out and "markup" in file.notes:  # a menu
            page = _merged(url, page, file)
        elif file.problem not in (Problem.NONE, Problem.ELSEWHERE, Problem.GONE):
            failure = failure or file
        # A script's addresses are relative to the page that runs it.
        waiting[:0] = filter(is_own, scripts.addresses(url, file.notes.get("loads", ())))
    if failure is None or page.problem:
        return page
    detail = f"for a file that it loads, {failure.detail}"
    fetched_at = 0.0 if may_pass(failure) else page.fetched_at
    return replace(page, problem=Problem.TRUNCATED, detail=detail, fetched_at=fetched_at)


def _merged(url: str, page: Entry, file: Entry) -> Entry:
    helped = page.problem == Problem.SCRIPT_SHELL
    return replace(
        page,
        out={target: 1.0 for target in (*page.out, *file.out) if target != url},
        anchors={**page.anchors, **file.anchors},
        unlisted=page.unlisted + file.unlisted,
        problem=Problem.NONE if helped else page.problem,
        detail="" if helped else page.detail,
    )
