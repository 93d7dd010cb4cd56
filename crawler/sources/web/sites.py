"""Web sites as nodes, each read by sampling a few of its pages."""

from dataclasses import replace

from crawler import urls
from crawler.cache.oracle import Oracle, variant
from crawler.entry import Entry
from crawler.problems import Problem
from crawler.sources.base import Source
from crawler.sources.context import Context
from crawler.sources.web.pages import Pages
from crawler.sources.web.sampling import Sampler, may_pass

NO_FRONT_PAGE = (Problem.GONE, Problem.FORBIDDEN, Problem.NOT_HTML)


class Sites(Source):
    name = "web"
    unit = "site"
    oracle: Oracle

    def __init__(self, context: Context, pages: Pages) -> None:
        options = context.options
        self._pages, self._site = pages, pages.platforms.site
        self._sampler = Sampler(pages, options.site_pages)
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
        entry = replace(await self._sampler.read(site, url, front), label=front.label, url=url)
        if entry.problem and cached is not None and cached.known and not cached.problem:
            return replace(
                entry, problem=Problem.STALE
            )  # a whole sample is not replaced by part of one
        return entry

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
        first = await self._sampler.page(site, choices[0])
        failed = not _has_links(first[1]) and first[1].problem not in (
            Problem.ELSEWHERE,
            Problem.NOFOLLOW,
        )
        # A passing failure is not worked round: the poorer sample would be cached.
        if failed and len(choices) > 1 and (not linked or not may_pass(first[1])):
            second = await self._sampler.page(site, choices[1])
            if _has_links(second[1]) or second[1].problem == Problem.ELSEWHERE:
                return second
        if first[1].problem in NO_FRONT_PAGE and linked and not _on_main_host(linked, site):
            # The link was to a host for images or downloads, or to one that is no more.
            main = await self._sampler.page(site, f"{linked.partition(':')[0]}://{site}/")
            if _has_links(main[1]) or main[1].problem == Problem.ELSEWHERE:
                return main
        return first


def _on_main_host(url: str, site: str) -> bool:
    host = urls.authority(site)
    return bool({urls.authority(url), urls.hostname(url)} & {host, f"www.{host}"})


def _has_links(page: Entry) -> bool:
    return page.known or bool(page.out)
