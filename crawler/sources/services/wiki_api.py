"""MediaWiki's Action API: its errors, its paging and its manners."""

import asyncio
import re
from collections.abc import AsyncIterator
from typing import Any

from crawler import urls
from crawler.errors import ReadError, UsageError
from crawler.net.reply import Reply
from crawler.net.retries import retry_after
from crawler.options import Options
from crawler.problems import Problem
from crawler.sources.context import Context
from crawler.sources.services.api import Api, label, query

MAX_LAG = 5  # seconds: a wiki whose replicas are further behind turns us away for a while
MAX_REPLIES = 1000  # to one query
WIKIMEDIA_DELAY = 0.3  # 200 requests a minute
WIKIMEDIA_SLOW, WIKIMEDIA_REST = 1.0, 5.0  # after an answer this slow, rest this long

_WIKIMEDIA = re.compile(
    r"(.+\.)?(wiki(pedia|media|data|books|news|quote|source|versity|voyage|functions)"
    r"|wiktionary|mediawiki)\.org"
)


def is_wikimedia(url: str) -> bool:
    return _WIKIMEDIA.fullmatch(urls.hostname(url)) is not None


def require_contact(url: str, options: Options) -> None:
    reachable = re.search(r"\S@\S|\w\.\w|:\S", options.contact or "")
    if is_wikimedia(url) and not (reachable or options.offline or options.replay):
        raise UsageError(
            "Wikimedia asks everyone who runs a crawler for a way to reach them. "
            "Add --contact with your own email address, web page or wiki user page."
        )


class WikiApi(Api):
    def __init__(self, context: Context, address: str) -> None:
        super().__init__(context)
        require_contact(address, context.options)
        self.address = address
        self.essential.add(urls.origin(address))
        if is_wikimedia(address):
            self._client.slow_to(address, WIKIMEDIA_DELAY)
        self._one_at_a_time = asyncio.Lock()

    def url(self, **parameters: object) -> str:
        fixed = query(action="query", format="json", formatversion=2, maxlag=MAX_LAG)
        return f"{self.address}?{fixed}&{query(**parameters)}"

    async def replies(self, url: str) -> AsyncIterator[tuple[dict[str, Any], bool]]:
        """The `query` of each reply, and whether it is the last."""
        asked = [url]
        while len(asked) <= MAX_REPLIES:
            async with self._one_at_a_time:
                body = await self.json(asked[-1])
            if "error" in body:
                raise _failure(label(body["error"]["code"]))
            yield body.get("query", {}), "continue" not in body
            if "continue" not in body:
                return
            if (following := f"{url}&{query(**body['continue'])}") in asked:
                break
            asked.append(following)
        raise ReadError(Problem.BAD_REPLY, "its API's list does not end")

    def heed(self, url: str, reply: Reply) -> float | None:
        if is_wikimedia(self.address) and reply.seconds > WIKIMEDIA_SLOW:
            self._client.pause(self.address, WIKIMEDIA_REST)
        # Errors come with status 200.
        if reply.headers.get("mediawiki-api-error") in ("maxlag", "ratelimited"):
            asked = retry_after(reply.headers)
            return float(MAX_LAG) if asked is None else asked
        return super().heed(url, reply)


def _failure(code: str) -> ReadError:
    if code == "readapidenied":
        return ReadError(Problem.NEEDS_KEY, "the wiki is private")
    return ReadError(Problem.BAD_REPLY, f"its API answered with the error {code}")
