"""MediaWiki's Action API: its errors, its paging and its manners."""

import asyncio
from collections.abc import AsyncIterator
from typing import Any

from crawler import urls
from crawler.errors import ReadError
from crawler.net.reply import Reply
from crawler.net.retries import retry_after
from crawler.problems import Problem
from crawler.sources.context import Context
from crawler.sources.services import wikimedia
from crawler.sources.services.api import Api, label, query

MAX_LAG = 5  # seconds: a wiki whose replicas are further behind turns us away for a while
MAX_REPLIES = 1000  # to one query


class WikiApi(Api):
    def __init__(self, context: Context, address: str) -> None:
        super().__init__(context)
        wikimedia.require_contact(context, address)
        self.warnings = wikimedia.keep_pace(context, address)
        self.address = address
        self.essential.add(urls.origin(address))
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
        if wikimedia.runs(self.address) and reply.seconds > wikimedia.SLOW:
            self._client.pause(self.address, wikimedia.REST)
        # Errors come with status 200.
        if reply.headers.get("mediawiki-api-error") in ("maxlag", "ratelimited"):
            asked = retry_after(reply.headers)
            return float(MAX_LAG) if asked is None else asked
        return super().heed(url, reply)


def _failure(code: str) -> ReadError:
    if code == "readapidenied":
        return ReadError(Problem.NEEDS_KEY, "the wiki is private")
    return ReadError(Problem.BAD_REPLY, f"its API answered with the error {code}")
