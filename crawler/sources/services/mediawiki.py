"""The articles of one MediaWiki wiki: their links, and what links here."""

import asyncio
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import unquote

from crawler import urls
from crawler.cache.oracle import variant
from crawler.entry import Entry
from crawler.options import exclusions
from crawler.problems import Problem
from crawler.sources.context import Context
from crawler.sources.services import lists
from crawler.sources.services.batches import Batches
from crawler.sources.services.service import Service
from crawler.sources.services.wiki_api import WikiApi
from crawler.sources.services.wiki_site import Site

TITLES = 50  # the most in one request
PER_REPLY = "max"  # links, shared by all the titles
CATEGORY = 14  # a namespace

_NUMBERED = re.compile(r"[?&](curid|oldid)=(\d{1,12})(?:&|$)")
_BY_NUMBER = {"curid": "pageids", "oldid": "revids"}


class MediaWiki(Service):
    name = "mediawiki"
    unit = "page"
    seed_is = "a page of a MediaWiki wiki"
    example = "https://en.wikipedia.org/wiki/Sourdough"
    batched = True

    def __init__(self, context: Context, api: WikiApi, site: Site, seeds: Sequence[str]) -> None:
        self._wiki, self._site = api, site
        addresses = [site.article, api.address, *(seed for seed in seeds if "://" in seed)]
        self._hosts = set(map(urls.authority, addresses))
        titles = (self._title(self.identify(seed) or "") for seed in seeds)
        own = {site.namespace(title) for title in titles if title}
        # A special page or a category shows links that the API does not list as its own.
        self.suits_seeds = all(space >= 0 and space != CATEGORY for space in own)
        self._spaces = sorted({*site.content, *(space for space in own if space >= 0)})
        super().__init__(context, api, api.address, variant(api.address, self._spaces))
        self.notes += api.warnings

        spaces = "|".join(map(str, self._spaces))
        out = api.url(
            prop="links|redirects",
            redirects=1,
            pllimit=PER_REPLY,
            plnamespace=spaces,
            rdlimit=PER_REPLY,
            rdprop="title",
        )
        back = api.url(
            prop="linkshere",
            lhlimit=PER_REPLY,
            lhnamespace=spaces,
            lhprop="title",
            lhshow="!redirect",
        )
        self._targets = api.url(
            generator="links", redirects=1, gpllimit=PER_REPLY, gplnamespace=spaces
        )
        self._links = Batches(context, self._fetch_links, TITLES, f"{out}&titles=")
        self._links_here = Batches(context, self._fetch_links_here, TITLES, f"{back}&titles=")
        self._leads_to: dict[str, str | None] = {}  # a linked title's article; None: a red link
        self._unwanted = exclusions.matcher(context.options.exclude, self.identify)

    def identify(self, name: str) -> str | None:
        """`name` is a title, or an address on this wiki."""
        if "://" not in name:
            title = self._site.tidy(name)
            return self._site.node(title) if title else None
        try:
            url = urls.normalize(name)
        except ValueError:
            return None
        if url is None or urls.authority(url) not in self._hosts:
            return None
        if (numbered := _NUMBERED.search(url)) and "title=" not in url:
            return f"{numbered[1]}:{numbered[2]}"
        title = self._site.main_page if urls.is_front_page(url) else self._site.title(url)
        return self._site.node(title) if title else None

    def needs_lookup(self, node: str) -> bool:
        return "://" not in node

    def in_scope(self, node: str) -> bool:
        return super().in_scope(node) and not self._unwanted(self._title(node) or node)

    async def links(self, node: str) -> Entry:
        if self.needs_lookup(node):
            return await self._by_number(node)
        if (title := self._title(node)) is None:
            return Entry(problem=Problem.GONE, detail="no page can have its title")
        return await self._links(title)

    async def backlinks(self, node: str, own: Entry) -> Entry:
        """A page that links to a redirect is listed under the redirect's title only."""
        titles = [own.notes["title"], *own.notes["redirects"]]
        found: dict[str, float] = {}
        unlisted = 0
        for start in range(0, len(titles), TITLES):
            if unlisted or len(found) >= lists.MAX_LINKS:
                return lists.cut(found, unlisted)
            for part in await asyncio.gather(*map(self._links_here, titles[start:][:TITLES])):
                found.update(part.out)
                unlisted += part.unlisted
        return lists.cut(found, unlisted) if unlisted else Entry(out=found)

    def _title(self, node: str) -> str | None:
        return self._site.title(node) if "://" in node else None

    async def _by_number(self, node: str) -> Entry:
        kind, _, number = node.partition(":")
        async for part, _ in self._wiki.replies(self._wiki.url(**{_BY_NUMBER[kind]: number})):
            for page in part.get("pages", ()):
                if "title" in page:
                    return Entry(alias_of=self._site.node(page["title"]))
        return Entry(problem=Problem.GONE, detail="the wiki has no such page")

    async def _fetch_links(self, titles: Sequence[str]) -> dict[str, Entry]:
        url = self._links.url(titles)
        pages, renamed = await self._query(url)
        linked = {link["title"] for page in pages.values() for link in page.get("links", ())}
        if linked - (self._leads_to.keys() if self.takes_shortcuts else set()):
            # Those lists hold red links and redirects like any other. This one tells them apart.
            targets, redirects = await self._query(self._targets + url[url.index("&titles=") :])
            for title in linked:
                target = targets.get(_final(title, redirects) or "", {})
                wanted = "pageid" in target and target["ns"] in self._spaces
                self._leads_to[title] = self._site.node(target["title"]) if wanted else None
        return {title: self._entry(title, _final(title, renamed), pages) for title in titles}

    def _entry(self, title: str, final: str | None, pages: Mapping[str, Any]) -> Entry:
        if final is None:
            return Entry(problem=Problem.BAD_REDIRECT, detail="its redirects do not end")
        page = pages.get(final, {})
        if "pageid" not in page:
            return Entry(problem=Problem.GONE, detail="the wiki has no such article")
        if final != title:
            return Entry(alias_of=self._site.node(final))
        targets = (self._leads_to[link["title"]] for link in page.get("links", ()))
        redirects = [each["title"] for each in page.get("redirects", ())]
        return Entry(
            out=dict.fromkeys(filter(None, targets), 1.0),
            label=title,
            notes={"title": title, "redirects": redirects},
        )

    async def _query(self, url: str) -> tuple[dict[str, Any], dict[str, str]]:
        """The pages by title, with their lists joined, and the titles that lead to others."""
        pages: dict[str, Any] = {}
        renamed = {}
        async for part, _ in self._wiki.replies(url):
            for hop in [*part.get("normalized", ()), *part.get("redirects", ())]:
                source = unquote(hop["from"]) if hop.get("fromencoded") else hop["from"]
                renamed[source] = hop["to"]
            for page in part.get("pages", ()):
                joined = pages.setdefault(page["title"], {})
                for key, value in page.items():
                    joined[key] = joined.get(key, []) + value if isinstance(value, list) else value
        return pages, renamed

    async def _fetch_links_here(self, titles: Sequence[str]) -> dict[str, Entry]:
        answers: dict[str, Entry] = {}
        while left := [title for title in titles if title not in answers]:
            answers.update(await self._list_until_a_hub(left))
        return answers

    async def _list_until_a_hub(self, titles: list[str]) -> dict[str, Entry]:
        """Titles are listed one after another, so one with a million links holds up the rest."""
        found: dict[str, dict[str, float]] = defaultdict(dict)
        async for part, last in self._wiki.replies(self._links_here.url(titles)):
            listing = [page for page in part.get("pages", ()) if page.get("linkshere")]
            for page in listing:
                nodes = (self._site.node(each["title"]) for each in page["linkshere"])
                found[page["title"]].update(dict.fromkeys(nodes, 1.0))
            under_way = {page["title"] for page in listing}.intersection(titles)
            hubs = [title for title in under_way if len(found[title]) >= lists.MAX_LINKS]
            if hubs and not last:
                done = {title: Entry(out=found[title]) for title in found.keys() - under_way}
                return done | {title: lists.cut(found[title]) for title in hubs}
        return {title: Entry(out=found[title]) for title in titles}


def _final(title: str, renamed: Mapping[str, str]) -> str | None:
    """Where a title leads in the end, or None if it goes round in a circle."""
    for _ in range(len(renamed) + 1):
        if title not in renamed:
            return title
        title = renamed[title]
    return None
