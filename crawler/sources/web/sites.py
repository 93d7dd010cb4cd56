"""Web sites as nodes, each read by sampling a few of its pages."""

from collections import Counter, defaultdict
from dataclasses import replace

from crawler import urls
from crawler.cache.oracle import Oracle, variant
from crawler.entry import Entry
from crawler.problems import Problem
from crawler.sources.base import Source
from crawler.sources.context import Context
from crawler.sources.web.html import LINK_LIST
from crawler.sources.web.pages import Pages

MAX_EVIDENCE = 10  # page links kept behind one site link
MAX_SHORT_LINKS = 10  # expanded for one site, since each costs a request
SHORTENERS = frozenset(
    "bit.ly buff.ly cutt.ly dlvr.it goo.gl ift.tt is.gd ow.ly rb.gy rebrand.ly shorturl.at t.co"  # noqa: SIM905
    " t.ly tiny.cc tinyurl.com trib.al wp.me".split()
)
NO_FRONT_PAGE = (Problem.GONE, Problem.FORBIDDEN, Problem.NOT_HTML)
UTILITY_PAGES = (
    "login",
    "signin",
    "sign-in",
    "register",
    "cart",
    "privacy",
    "terms",
    "feed",
    "search",
)


class Sites(Source):
    name = "web"
    unit = "site"
    oracle: Oracle

    def __init__(self, context: Context, pages: Pages) -> None:
        options = context.options
        self._pages, self._site, self._sample_size = pages, pages.platforms.site, options.site_pages
        space = f"site:{options.site_pages}{pages.variant}{variant(*sorted(options.platform))}"
        self.oracle = context.oracle(space, self._fetch)
        # A site's id says neither its scheme nor its subdomain. The first link to it does.
        self._ways_in: dict[str, str] = {}

    def identify(self, name: str) -> str | None:
        url = self._pages.identify(name)
        return None if url is None else self._site(url)

    def enter_by(self, url: str) -> str:
        site = self._site(url)
        self._ways_in.setdefault(site, url)
        return site

    def notice(self, entry: Entry) -> None:
        for site, links in entry.evidence.items():
            targets = [target for _, target in links]
            main = (target for target in targets if _on_main_host(target, site))
            self._ways_in.setdefault(site, next(main, targets[0]))

    async def entry(self, node: str) -> Entry:
        entry = await self.oracle.entry(node)
        if entry.alias_of:
            self.enter_by(entry.url)
        return entry

    async def _fetch(self, site: str, cached: Entry | None) -> Entry:
        url, front = await self._front_page(site, cached)
        if front.problem == Problem.ELSEWHERE:
            return Entry(alias_of=self._site(url), url=url, fetched_at=front.fetched_at)
        if not _has_links(front) or front.problem == Problem.NOINDEX:
            return Entry(problem=front.problem, detail=front.detail, url=url)
        sample = {url: front}
        tried = {url}
        for _ in range(self._sample_size - 1):
            if (chosen := self._next_page(site, sample, tried)) is None:
                break
            final, page = await self._page(site, chosen)
            tried |= {chosen, final}
            sample.setdefault(final, page)
        entry = replace(await self._summarise(site, sample), label=front.label, url=url)
        if entry.problem and cached is not None and cached.known and not cached.problem:
            return replace(
                entry, problem=Problem.STALE
            )  # a whole sample is not replaced by part of one
        return entry

    async def _page(self, site: str, url: str) -> tuple[str, Entry]:
        page = await self._pages.read(url, lambda target: self._site(target) == site)
        return page.alias_of or url, page

    async def _front_page(self, site: str, cached: Entry | None) -> tuple[str, Entry]:
        """The front page, or failing that the page that was linked to."""
        linked = self._ways_in.get(site) or (cached.url if cached else "")
        space = site[len(urls.authority(site)) :]
        if not linked:
            choices = [f"https://{site}/", f"http://{site}/"]
        elif space and urls.path(linked).rstrip("/") == space:
            choices = [linked]
        else:
            choices = [f"{urls.origin(linked)}{space}/"]
            choices += [] if linked in choices or urls.is_file(linked) else [linked]
        first = await self._page(site, choices[0])
        failed = not _has_links(first[1]) and first[1].problem not in (
            Problem.ELSEWHERE,
            Problem.NOFOLLOW,
        )
        # A passing failure is not worked round: the poorer sample would be cached.
        if failed and len(choices) > 1 and (not linked or not _may_pass(first[1])):
            second = await self._page(site, choices[1])
            if _has_links(second[1]) or second[1].problem == Problem.ELSEWHERE:
                return second
        if first[1].problem in NO_FRONT_PAGE and linked and not _on_main_host(linked, site):
            # The link was to a host for images or downloads, or to one that is no more.
            main = await self._page(site, f"{linked.partition(':')[0]}://{site}/")
            if _has_links(main[1]) or main[1].problem == Problem.ELSEWHERE:
                return main
        return first

    def _next_page(self, site: str, sample: dict[str, Entry], tried: set[str]) -> str | None:
        """Link lists first, then the about page, then the others as they appear."""
        lists = {url for page in sample.values() for url in page.notes.get("link_lists", ())}

        def promise(url: str) -> int:
            path = urls.path(url).lower()
            if url in lists or LINK_LIST.fullmatch(path.strip("/").split("/")[-1].split(".")[0]):
                return 3
            if "?" in url or any(word in path for word in UTILITY_PAGES):
                return 0
            return 2 if "about" in path else 1

        candidates = (
            url
            for page in sample.values()
            for url in page.out
            if url not in tried and self._site(url) == site and not urls.is_file(url)
            if not (urls.is_front_page(url) and any(map(urls.is_front_page, tried)))
        )
        return max(candidates, key=promise, default=None)

    async def _summarise(self, site: str, sample: dict[str, Entry]) -> Entry:
        pages = list(sample.values())
        links = [(url, target) for url, page in sample.items() for target in page.out]
        short = [target for _, target in links if urls.hostname(target) in SHORTENERS]
        expanded = {}
        for target in list(dict.fromkeys(short))[:MAX_SHORT_LINKS]:
            pages.append(await self._pages.read(target, _is_short))
            expanded[target] = pages[-1].alias_of or target
        evidence = defaultdict(list)
        for url, target in links:
            target = expanded.get(target, target)
            if (other := self._site(target)) != site and not _is_short(target):
                evidence[other].append([url, target])
        missed = next((page for page in pages if _may_pass(page)), None)
        return Entry(
            # A link in a footer is on every page and means no more for that, so each weighs 1.
            out=dict.fromkeys(evidence, 1.0),
            evidence={other: found[:MAX_EVIDENCE] for other, found in evidence.items()},
            skipped=sum((Counter(page.skipped) for page in pages), Counter()),
            problem=Problem.TRUNCATED if missed else Problem.NONE,
            detail=f"for one of its pages, {missed.detail}" if missed else "",
            fetched_at=0.0 if missed else min(filter(None, (page.fetched_at for page in pages))),
        )


def _on_main_host(url: str, site: str) -> bool:
    host = urls.authority(site)
    return bool({urls.authority(url), urls.hostname(url)} & {host, f"www.{host}"})


def _has_links(page: Entry) -> bool:
    return page.known or bool(page.out)


def _may_pass(page: Entry) -> bool:
    settled = (Problem.ELSEWHERE, Problem.NOT_RECORDED, Problem.PRIVATE_ADDRESS)
    return page.problem not in settled and not page.problem.lasting


def _is_short(url: str) -> bool:
    return urls.hostname(url) in SHORTENERS
