"""A site's links: which of its pages are read after the first, and what they add up to."""

from collections import Counter, defaultdict

from crawler import urls
from crawler.entry import Entry
from crawler.problems import Problem
from crawler.sources.web.html import LINK_LIST
from crawler.sources.web.pages import Pages

MAX_EVIDENCE = 10  # page links kept behind one site link
MAX_SHORT_LINKS = 10  # expanded for one site, since each costs a request
SHORTENERS = frozenset(
    "bit.ly buff.ly cutt.ly dlvr.it goo.gl ift.tt is.gd ow.ly rb.gy rebrand.ly shorturl.at t.co"  # noqa: SIM905
    " t.ly tiny.cc tinyurl.com trib.al wp.me".split()
)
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


class Sampler:
    def __init__(self, pages: Pages, size: int) -> None:
        self._pages, self._site, self._sample_size = pages, pages.platforms.site, size

    async def read(self, site: str, url: str, front: Entry) -> Entry:
        """The entry of a site whose first page, at `url`, has been read."""
        sample = {url: front}
        tried = {url}
        for _ in range(self._sample_size - 1):
            if (chosen := self._next_page(site, sample, tried)) is None:
                break
            final, page = await self.page(site, chosen)
            tried |= {chosen, final}
            sample.setdefault(final, page)
        return await self._summarise(site, sample)

    async def page(self, site: str, url: str) -> tuple[str, Entry]:
        """A page and its final address. A redirect that leaves the site is not followed."""
        page = await self._pages.read(url, lambda target: self._site(target) == site)
        return page.alias_of or url, page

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
        missed = next((page for page in pages if may_pass(page)), None)
        return Entry(
            # A link in a footer is on every page and means no more for that, so each weighs 1.
            out=dict.fromkeys(evidence, 1.0),
            evidence={other: found[:MAX_EVIDENCE] for other, found in evidence.items()},
            skipped=sum((Counter(page.skipped) for page in pages), Counter()),
            problem=Problem.TRUNCATED if missed else Problem.NONE,
            detail=f"for one of its pages, {missed.detail}" if missed else "",
            fetched_at=0.0 if missed else min(filter(None, (page.fetched_at for page in pages))),
        )


def may_pass(page: Entry) -> bool:
    settled = (Problem.ELSEWHERE, Problem.NOT_RECORDED, Problem.PRIVATE_ADDRESS)
    return page.problem not in settled and not page.problem.lasting


def _is_short(url: str) -> bool:
    return urls.hostname(url) in SHORTENERS
