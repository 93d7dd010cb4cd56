"""Web pages as nodes."""

from copy import copy
from dataclasses import replace
from functools import lru_cache
from typing import Self

from ada_url import join_url

from crawler import urls
from crawler.cache.oracle import Oracle, Space, variant
from crawler.entry import Entry
from crawler.errors import ReadError
from crawler.net import guard
from crawler.net.reply import REDIRECTS, Reply
from crawler.problems import Problem
from crawler.sources.base import Source, Wanted, follow
from crawler.sources.context import Context
from crawler.sources.robots import Robots
from crawler.sources.web import attachments, html, notices, redirects, twins
from crawler.sources.web.findings import Findings
from crawler.sources.web.platforms import Platforms
from crawler.sources.web.rendering import Rendering
from crawler.sources.web.turns import Turns

HTML_TYPES = ("text/html", "application/xhtml+xml", "")  # "": no type was given, so look
ACCEPT = "text/html,application/xhtml+xml,*/*;q=0.1"
VALIDATORS = {"etag": "If-None-Match", "last-modified": "If-Modified-Since"}
LEADING = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks and white space
NOT_HTML = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"PK\x03\x04", b"\x1f\x8b")
RULES = 2  # by which pages are read and named; entries made under others are kept apart
MOVED = (301, 308)  # the other redirects are temporary
SESSION_HOPS = 3
CANONICAL_HOPS = 5
# The least share of their links that two pages with different titles must have in common to be one.
ALIKE_VARIANT = 0.5  # they differ in their query
ALIKE_COPY = 0.9


class Pages(Source):
    name = "web"
    unit = "page"
    oracle: Oracle

    def __init__(self, context: Context) -> None:
        options = context.options
        self._client = context.client
        self.link_rules = rules = html.LinkRules(
            options.select, options.nofollow == "count", options.boilerplate == "count"
        )
        rules.check()
        self._robots = Robots(context)
        self._turns = Turns(options.concurrency)
        self._revalidate = not (options.record or options.replay)  # a recording needs bodies
        self.platforms = Platforms(options.platform)
        self._released_variant = variant(rules.select, rules.count_nofollow)
        self._variant = variant(rules.select, rules.count_nofollow, rules.count_boilerplate)
        self.oracle = context.oracle(self.space("page"), self._fetch)
        self._attachments = attachments.Files(context, self.space("file"), self._robots, rules)
        self.rendering = Rendering(context, self.space("rendered"), self._robots, self._parse)
        self._guards = not (options.allow_private or options.offline or options.replay)
        self.seeds: set[str] = set()
        self.excluded: Wanted | None = None  # for the pages of sites: neither fetched nor counted
        self._found = Findings()
        self.checks_canonical = True  # a site has no need to know which of its pages are one
        self.home_sites: set[str] | None = None  # None: links are followed anywhere

    def space(self, kind: str, suffix: str = "") -> Space:
        """Where pages, or entries of another kind that are made from them, are cached."""
        name = f"web{RULES}:{kind}{self._variant}{suffix}"
        return Space(name, earlier=f"{kind}{self._released_variant}{suffix}")

    def with_changes(
        self,
        platforms: Platforms | None = None,
        excluded: Wanted | None = None,
        found: Findings | None = None,
    ) -> Self:
        """Another view of the same pages. What one has fetched, the other need not."""
        view = copy(self)
        view.platforms, view.excluded = platforms or self.platforms, excluded
        view._found = found or Findings()
        return view

    def identify(self, name: str) -> str | None:
        try:
            return urls.normalize(name if "://" in name else f"https://{name}")
        except ValueError:
            return None

    def in_scope(self, node: str) -> bool:
        if urls.is_file(node):
            return False
        if self.home_sites is None:
            return True
        sites = (self.platforms.domain(urls.authority(node)), self.platforms.site(node))
        return not self.home_sites.isdisjoint(sites)

    async def entry(self, node: str) -> Entry:
        if (refusal := self.forbidden(node)) is not None:
            return refusal
        page = await twins.merged(node, self._found.twins.get(node, ()), self._page)
        missing = any(face.fits(node, page) for face in self._found.missing)
        if missing and node not in self.seeds and not redirects.is_home(node):
            return Entry(problem=Problem.GONE, detail="it shows what several other addresses show")
        return page

    async def _page(self, url: str) -> Entry:
        return await self.rendering.completed(url, await self._with_lists(url))

    async def _with_lists(self, url: str) -> Entry:
        """The page, with any list of links that its scripts load from its own site."""
        page = await self.oracle.entry(url)
        if "loads" not in page.notes:
            return page
        site = self.platforms.site(url)

        def is_own(other: str) -> bool:
            return (
                urls.bare_host(other) == urls.bare_host(url) or self.platforms.site(other) == site
            )

        return await attachments.completed(url, page, is_own, self.file)

    async def file(self, url: str, wanted: Wanted) -> Entry:
        """The links in a feed, an OPML file or another file that a page names."""
        excluded = self.excluded or (lambda _: False)
        file = await self._attachments.read(
            url, lambda each: wanted(each) and not excluded(each) and not self.forbidden(each)
        )
        return replace(file, out={each: 1.0 for each in file.out if not excluded(each)})

    def forbidden(self, url: str) -> Entry | None:
        """What one crawl was allowed to fetch from a private address, another may not use."""
        host = urls.hostname(url)
        if self._guards and urls.origin(url) not in self._client.trusted and _is_private(host):
            return Entry(problem=Problem.PRIVATE_ADDRESS, detail=f"{host} is a private address")
        return None

    async def read(self, node: str, wanted: Wanted = lambda node: True) -> Entry:
        if (excluded := self.excluded) is None:
            return await self._read(node, wanted)
        if excluded(node):
            return Entry(problem=Problem.ELSEWHERE, detail="it is excluded")
        page = await self._read(node, lambda url: wanted(url) and not excluded(url))
        return replace(page, out={url: page.out[url] for url in page.out if not excluded(url)})

    async def _read(self, node: str, wanted: Wanted) -> Entry:
        page = await follow(node, self.entry, wanted)
        if page.alias_of and page.problem in redirects.INTERRUPTIONS:
            await self.oracle.doubt(node)  # even a permanent redirect ends with the interruption
        page = redirects.checked(node, page, to_front_is_gone=node not in self.seeds)
        if page.alias_of and node in self._found.strays and node not in self.seeds:
            # Pages of one site may be joined for good. Other crowds are sent to a stand-in.
            if self.platforms.site(node) != self.platforms.site(page.alias_of):
                return redirects.refused(Problem.TAKEN_OVER, page.alias_of, "others lead too")
            if (await self.entry(node)).temporary:
                return redirects.refused(Problem.WALL, page.alias_of, "others lead too")
        chain = {page.alias_of or node: page}
        for _ in range(CANONICAL_HOPS):
            url = next(reversed(chain))
            preferred = await self._canonical(url, chain[url], wanted)
            if preferred is not None and preferred.alias_of not in chain:
                chain[preferred.alias_of] = preferred
                continue
            if preferred is not None:
                # Of pages that name each other in a ring, the same must win from every side.
                url = min(list(chain)[list(chain).index(preferred.alias_of) :])
            return replace(chain[url], alias_of="" if url == node else url)
        return page

    async def _canonical(self, url: str, page: Entry, wanted: Wanted) -> Entry | None:
        """The page that this one rightly names as canonical, with its id in `alias_of`."""
        claimed = self.checks_canonical and page.notes.get("canonical")
        if not (claimed and wanted(claimed) and self._may_be_canonical(url, claimed)):
            return None
        preferred = await follow(claimed, self.entry, wanted)
        final = preferred.alias_of or claimed
        if preferred.known and _alike(url, page, final, preferred):
            return replace(preferred, alias_of=final)
        return None

    def _may_be_canonical(self, url: str, claimed: str) -> bool:
        # A common mistake makes every page of a site name the front page.
        if urls.is_front_page(claimed) and urls.path(url) != "/" and not urls.is_front_page(url):
            return False
        return self.platforms.site(url) == self.platforms.site(claimed)

    async def _fetch(self, url: str, cached: Entry | None) -> Entry:
        known = cached.notes if cached is not None and self._revalidate else {}
        conditions = {header: known[name] for name, header in VALIDATORS.items() if name in known}
        address = url
        for _ in range(SESSION_HOPS):
            await self._robots.check(address)
            reply = await self._client.get(
                address, {"Accept": ACCEPT, **conditions}, types=HTML_TYPES
            )
            if reply.status == 304 and cached is not None and conditions:
                return replace(cached, fetched_at=None)
            unkept = "no-store" in reply.headers.get("cache-control", "").lower()
            if reply.status not in REDIRECTS:
                await self._turns.take()
                entry = self._parse(url, reply)
                if entry.problem == Problem.SCRIPT_SHELL:
                    self.rendering.remember(url, reply)
                # A refresh tag does not say whether it is meant to last.
                return replace(entry, temporary=True) if unkept or entry.alias_of else entry
            target, literal = _redirect(address, reply)
            if target != url:
                return Entry(alias_of=target, temporary=unkept or reply.status not in MOVED)
            if literal == address:
                break
            address = literal  # the same page, but the server insists on a session id
        raise ReadError(Problem.BAD_REDIRECT, "it redirects to itself")

    def _parse(self, url: str, reply: Reply) -> Entry:
        try:
            _check(reply)
        except ReadError as error:
            return Entry(problem=error.problem, detail=error.detail)
        entry = html.parse(url, reply.body, reply.headers, self.link_rules)
        if not entry.alias_of and (notice := notices.notice(url, entry, reply.body, reply.headers)):
            return notice
        if reply.partial and not (entry.problem or entry.alias_of):
            entry = replace(entry, problem=Problem.TRUNCATED, detail="only its start was recorded")
        validators = {name: reply.headers.get(name, "") for name in VALIDATORS}
        usable = {name: text for name, text in validators.items() if text and text.isascii()}
        return replace(entry, notes={**entry.notes, **usable, "digest": twins.digest(reply.body)})


_is_private = lru_cache(maxsize=10_000)(guard.looks_private)


def _check(reply: Reply) -> None:
    reply.check()
    if reply.media_type not in HTML_TYPES:
        raise ReadError(Problem.NOT_HTML, f"it is {reply.media_type[:60]}, not HTML")
    unlike = not reply.media_type and reply.body.lstrip(LEADING)[:1] not in (b"", b"<")
    if unlike or reply.body.startswith(NOT_HTML):
        raise ReadError(Problem.NOT_HTML, "it is not HTML")


def _redirect(address: str, reply: Reply) -> tuple[str, str]:
    """The id that a redirect leads to, and its address as given."""
    location = reply.location
    try:
        target = urls.resolve(address, location) if location else None
    except ValueError:
        target = None
    if target is None or urls.is_trap(target):
        raise ReadError(Problem.BAD_REDIRECT, "it redirects to no usable web address")
    literal = join_url(address, location).partition("#")[0]
    return target, literal if urls.origin(literal) == urls.origin(target) else target


def _alike(url: str, page: Entry, other_url: str, other: Entry) -> bool:
    """A canonical link is only the page's own claim, so the two pages must bear it out."""
    links, other_links = page.out.keys() - {other_url}, other.out.keys() - {url}
    shared = len(links & other_links)
    path, other_path = urls.path(url), urls.path(other_url)
    if page.label and page.label == other.label:
        # One template can give a whole section its first page's title and canonical link.
        below = path != other_path and path.startswith(other_path.rstrip("/") + "/")
        return not below or shared >= ALIKE_COPY * len(links)
    if not shared:
        return page.label == other.label and links == other_links
    # Navigation makes all of a site's pages somewhat alike, so another path needs more proof.
    needed = ALIKE_VARIANT if path == other_path else ALIKE_COPY
    return shared >= needed * len(links | other_links)
