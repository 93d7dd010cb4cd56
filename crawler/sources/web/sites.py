"""Web sites as nodes, each read from its front page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from crawler import urls
from crawler.cache.oracle import Oracle, Space, variant
from crawler.entry import Entry
from crawler.problems import Problem
from crawler.sources.base import Source, Wanted, follow
from crawler.sources.context import Context
from crawler.sources.web import redirects, twins
from crawler.sources.web.findings import SEVERAL, Findings
from crawler.sources.web.pages import Pages
from crawler.sources.web.sampling import Sampler
from crawler.sources.web.seeds import NO_SERVER

MAX_OWN_LINKS = 50  # kept for one site, to notice a platform by
SHORTEST_NAME = 4  # letters; a shorter name turns up in other words by chance
# After these, no other address of the site is tried.
FINAL = (Problem.NOINDEX, Problem.NOFOLLOW, Problem.ELSEWHERE, Problem.PRIVATE_ADDRESS)


class Sites(Source):
    """A site's entry depends on its id and on what the source was made with, and on no link to it.

    `entrances` has the addresses of the seeds, which the user chose, and `scheme` is tried first.
    """

    name = "web"
    unit = "site"
    oracle: Oracle

    def __init__(
        self,
        context: Context,
        pages: Pages,
        scheme: str,
        entrances: Mapping[str, Sequence[str]],
        findings: Findings,
        oracles: dict[str, Oracle],
    ) -> None:
        self._context, self._pages, self._platforms = context, pages, pages.platforms
        self._sampler = Sampler(pages, context.options.site_pages)
        self._scheme, self._entrances, self._findings = scheme, entrances, findings
        self._oracles = oracles
        self.oracle = self._oracle(())

    def identify(self, name: str) -> str | None:
        url = self._pages.identify(name)
        return None if url is None else self._platforms.site(url)

    def spellings(self, site: str) -> list[str]:
        """The addresses at which a site's front page may be, the likeliest first."""
        schemes = dict.fromkeys((self._scheme, "https", "http"))
        names = [site, f"www.{site}"] if self._platforms.may_have_www(site) else [site]
        return [f"{scheme}://{name}/" for scheme in schemes for name in names]

    def links_so_far(self, node: str) -> Iterable[str] | None:
        return self._sampler.links_so_far(node)

    async def entry(self, node: str) -> Entry:
        return await twins.merged(node, self._findings.twins.get(node, ()), self._own_entry)

    async def read(self, node: str, wanted: Wanted = lambda node: True) -> Entry:
        entry = await follow(node, self.entry, wanted)
        is_stray = node in self._findings.strays and node not in self._entrances
        if is_stray and entry.problem != Problem.ELSEWHERE:
            target = entry.alias_of or entry.url
            return redirects.refused(Problem.TAKEN_OVER, target, "another site has a page")
        if not entry.alias_of or entry.problem == Problem.ELSEWHERE:
            return entry
        moved_to = (await self.entry(node)).url
        return replace(entry, notes={**entry.notes, "moved_to": moved_to})

    async def _own_entry(self, site: str) -> Entry:
        front = self.spellings(site)[0]
        entrances = tuple(self._entrances.get(site, ()))
        # A seed is read under the scheme and the host that the user gave.
        if entrances and (entrances[0] != front or not (await self._pages.read(front)).known):
            return await self._entry_at(site, entrances)
        entry = self._pages.forbidden(front) or await self.oracle.entry(site)
        others = tuple(self._findings.addresses.get(site, ()))
        if entry.alias_of or entry.problem in FINAL or not others:
            return entry
        second = await self._entry_at(site, others)
        if entry.out:
            return _joined(entry, second)
        return second if second.known and (second.out or not entry.known) else entry

    async def _entry_at(self, site: str, addresses: tuple[str, ...]) -> Entry:
        oracle = self._oracle(addresses)
        entry = await oracle.entry(site)
        (self.oracle.hits.add if site in oracle.hits else self.oracle.hits.discard)(site)
        return entry

    def _oracle(self, addresses: tuple[str, ...]) -> Oracle:
        """What is read from given addresses is cached apart from the site itself."""
        options = self._context.options
        space = self._pages.space(f"site:{options.site_pages}", variant(*sorted(options.platform)))
        ways = (self._scheme == "http", options.exclude, self._findings.platforms, addresses)
        earlier = "" if self._findings.platforms else space.earlier  # its links have other ids
        space = Space(
            space.name + variant(*ways, self._pages.rendering.is_on), earlier, composed=True
        )
        if space.name not in self._oracles:
            self._oracles[space.name] = self._context.oracle(space, partial(self._fetch, addresses))
        return self._oracles[space.name]

    async def _fetch(self, addresses: Sequence[str], site: str, _: Entry | None) -> Entry:
        url, front = await (self._best(site, addresses) if addresses else self._front_page(site))
        if front.problem == Problem.ELSEWHERE:
            front = await self._pages.read(url)
            landing = front.alias_of or url
            if await self._has_moved(site, landing, front):
                return Entry(alias_of=self._platforms.site(landing), url=landing)
            if (refusal := self._why_not_moved(site, landing, front)) is not None:
                return replace(refusal, url=url)
            url = landing
        if not _has_links(front) or front.problem == Problem.NOINDEX:
            remedy = {key: text for key, text in front.notes.items() if key == "remedy"}
            return Entry(problem=front.problem, detail=front.detail, url=url, notes=remedy)
        entry = await self._sampler.read(site, url, front)
        notes = {**entry.notes, "own": await self._own_links(site, entry.notes.get("pages", [url]))}
        return replace(entry, label=front.label, url=url, notes=notes)

    async def _page(self, site: str, url: str) -> tuple[str, Entry]:
        """A page and its final address; or, if it leads out of the site, the address asked for."""
        page = await self._pages.read(url, lambda target: self._platforms.site(target) == site)
        return url if page.problem == Problem.ELSEWHERE else page.alias_of or url, page

    async def _front_page(self, site: str) -> tuple[str, Entry]:
        """Another spelling is tried only where no server answers, so most sites cost one try."""
        failures = []
        for spelling in self.spellings(site):
            url, page = await self._page(site, spelling)
            if "/" in site and page.problem in (Problem.GONE, Problem.NOT_RECORDED):
                bare = await self._page(site, spelling.removesuffix("/"))
                url, page = bare if _has_links(bare[1]) or bare[1].alias_of else (url, page)
            if page.problem not in NO_SERVER:
                return url, page
            failures.append((url, page))
        return failures[0]

    async def _best(self, site: str, addresses: Sequence[str]) -> tuple[str, Entry]:
        """The first of these pages that can be read."""
        failures = []
        for address in addresses:
            url, page = await self._page(site, address)
            if _has_links(page) or page.problem in FINAL:
                return url, page
            failures.append((url, page))
        return failures[0]

    async def _has_moved(self, site: str, url: str, page: Entry) -> bool:
        """Whether the page at `url`, to which the site's front page leads, is another site's."""
        target = self._platforms.site(url)
        if target == site or self._platforms.hosts(target, site):
            return False
        if self._is_lodger(site, url):
            return False
        if self._platforms.is_front(url) or redirects.is_home(url):
            return True
        if page.problem == Problem.ELSEWHERE or self._bears_name(site, target):
            return True
        front_url, front = await self._front_page(target)
        if front_url == url or (page.label and page.label == front.label):
            return True
        return front.problem == Problem.GONE and self._is_lived_in(url, page)

    def _why_not_moved(self, site: str, url: str, page: Entry) -> Entry | None:
        """None if the page is the site's own all the same, as in a folder that has its name."""
        target = self._platforms.site(url)
        if target == site or not page.problem.lasting:
            return None
        if self._platforms.hosts(target, site):
            return redirects.refused(Problem.GONE, url, "its host has no such user")
        named = url.endswith("/") and self._bears_name(site, urls.path(url))
        named = (named or self._is_lodger(site, url)) and bool(self._other_sites(url, page))
        if named or self._is_lived_in(url, page):
            return None
        return redirects.refused(Problem.TAKEN_OVER, url, "another site has a page")

    def _is_lived_in(self, url: str, page: Entry) -> bool:
        """A folder whose page links to several other sites. A seller sends nobody away."""
        return url.endswith("/") and len(self._other_sites(url, page)) >= SEVERAL

    def _other_sites(self, url: str, page: Entry) -> set[str]:
        return set(map(self._platforms.site, page.out)) - {self._platforms.site(url)}

    def _is_lodger(self, site: str, url: str) -> bool:
        """Whether the address is a subdomain with the site's name, on a domain that has another."""
        host = self._platforms.site(url)
        return self._bears_name(site, urls.hostname(url)) and not self._bears_name(site, host)

    def _bears_name(self, site: str, text: str) -> bool:
        name = self._platforms.name(site)
        return len(name) >= SHORTEST_NAME and name in text.lower().replace("-", "")

    async def _own_links(self, site: str, sampled: Sequence[str]) -> list[str]:
        """The links to its own subdomains and folders that may be the front pages of users."""
        pages = [await self._pages.read(url) for url in sampled]
        links = dict.fromkeys(link for page in pages for link in page.out)
        own = (link for link in links if self._platforms.site(link) == site)
        return [link for link in own if self._platforms.user(link)][:MAX_OWN_LINKS]


def _joined(site: Entry, part: Entry) -> Entry:
    """The site, with the links of a part of it that its front page does not lead to."""
    return replace(
        site,
        out={**site.out, **part.out},
        evidence={**part.evidence, **site.evidence},
        anchors={**part.anchors, **site.anchors},
    )


def _has_links(page: Entry) -> bool:
    return page.known or bool(page.out)
