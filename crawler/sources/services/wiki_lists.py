"""The long lists of a wiki: the pages that link to a title, and those that use a template."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from crawler.entry import Entry
from crawler.errors import ReadError
from crawler.sources.context import Context
from crawler.sources.services import lists
from crawler.sources.services.batches import Batches
from crawler.sources.services.wiki_api import PER_REPLY, TITLES, WikiApi

Rows = list[Mapping[str, Any]]

_PREFIXES = {"linkshere": "lh", "transcludedin": "ti"}


class PageLists:
    """`await page_lists.of(title)` gives an entry whose `out` holds titles, and no redirects."""

    def __init__(
        self,
        context: Context,
        api: WikiApi,
        kind: str,
        spaces: Sequence[int],
        learn: Callable[[Iterable[str]], None],
        most: int,
    ) -> None:
        """`learn` is told the titles that are listed. A list is cut at `most` titles."""
        self._api, self._kind, self._learn, self._most = api, kind, learn, most
        listed = "|".join(map(str, spaces))
        asked = {"limit": PER_REPLY, "namespace": listed, "prop": "pageid|title"}
        given = {_PREFIXES[kind] + name: asked[name] for name in asked}
        url = api.url(prop=kind, **given, **{f"{_PREFIXES[kind]}show": "!redirect"})
        self.of = Batches(context, self._fetch, TITLES, f"{url}&titles=", newer=api.newer)

    async def _fetch(self, titles: Sequence[str]) -> dict[str, Entry]:
        found: dict[str, Rows] = {}
        while left := [title for title in titles if title not in found]:
            found.update(await self._list_until_a_hub(left))
        return {title: await self._entry(found[title]) for title in titles}

    async def _list_until_a_hub(self, titles: list[str]) -> dict[str, Rows]:
        """Titles are listed one after another, so one with a million links holds up the rest."""
        found: dict[str, Rows] = defaultdict(list)
        async for part, last in self._api.replies(self.of.url(titles)):
            listing = [page for page in part.get("pages", ()) if page.get(self._kind)]
            for page in listing:
                found[page["title"]] += page[self._kind]
                self._learn(row["title"] for row in page[self._kind])
            under_way = {page["title"] for page in listing}.intersection(titles)
            unfinished = {title for title in under_way if len(found[title]) < self._most}
            if unfinished != under_way and not last:
                return {title: found[title] for title in found.keys() - unfinished}
        return {title: found[title] for title in titles}

    async def _entry(self, rows: Rows) -> Entry:
        if len(rows) >= self._most:
            kept = rows[: self._most]  # the same, whichever titles shared a request
            return lists.cut((row["title"] for row in kept), await self._estimate_rest(kept))
        return Entry(out={row["title"]: 1.0 for row in rows})

    async def _estimate_rest(self, rows: Rows) -> int:
        """The API gives no count, but it lists pages by number, which shows how far it has come.

        The later half of the rows sets the rate, since a wiki's oldest pages have the most links.
        """
        numbers: list[int] = [row.get("pageid", 0) for row in rows if row["ns"] == rows[-1]["ns"]]
        later = numbers[len(numbers) // 2 :]
        if later[-1] <= later[0]:
            return 1
        try:
            pages_left = await self._api.highest_page_number() - later[-1]
        except ReadError:
            return 1
        return round(pages_left * (len(later) - 1) / (later[-1] - later[0]))
