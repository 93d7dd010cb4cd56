"""A client that answers as the web did at one date, and asks nobody but an archive."""

from collections.abc import Callable, Container, Mapping
from dataclasses import replace
from datetime import timedelta

from crawler import urls
from crawler.errors import ReadError
from crawler.net import limits, retries
from crawler.net.client import Client
from crawler.net.headers import Headers
from crawler.net.reply import REDIRECTS, Reply
from crawler.net.web_archive import MOST_HOPS, Archive, Capture
from crawler.options.values import FARTHEST_CAPTURE, period
from crawler.problems import Problem

ORIGINAL = b"x-archive-orig-"  # the Wayback Machine puts this before most of a site's headers
# These would ask something of a client of today, or are about the archive.
DROPPED = frozenset(
    {b"cache-control", b"etag", b"last-modified", b"set-cookie", b"link", b"location"}
)
MOST_WAITING = 200  # captures whose own address has yet to be asked for


class PastClient(Client):
    def __init__(self, live: Client, archive: Archive, date: str) -> None:
        super().__init__(
            live.network, live.meter, live.agent, live.timeout, live.allow_private, live.trusted
        )
        self._archive = archive
        start, end = period(date)
        self._time = start + (end - start) / 2
        # An archive ignores the scheme and www., so these save asking it the same thing twice.
        self._missing: dict[str, str] = {}
        self._waiting: dict[str, Capture] = {}

    def trust(self, address: str) -> str:
        return super().trust(urls.without_password(address))

    def slow_to(self, url: str, delay: float) -> None:
        """A site's Crawl-delay protects a server that is not asked."""

    async def get(
        self,
        url: str,
        headers: Mapping[str, str] | None = None,
        *,
        types: Container[str] | None = None,
        limit: int = limits.MAX_BODY,
        asked_wait: Callable[[Reply], float | None] = lambda reply: None,
        part_will_do: bool = False,
        is_final: Callable[[Reply], bool] = lambda reply: False,
    ) -> Reply:
        """A capture of another spelling is a redirect to that, where its links have their base."""
        capture = self._waiting.pop(url, None) or await self._capture(url, types, limit)
        if capture.url != urls.normalize(url):
            self._waiting[capture.url] = capture
            if len(self._waiting) > MOST_WAITING:
                del self._waiting[next(iter(self._waiting))]
            moved = Headers.of({"location": capture.url})
            return Reply(301, moved, b"", captured=capture.address)
        if capture.reply.broke_off and not part_will_do:
            raise ReadError(Problem.SERVER_ERROR, "the archive gave only a part of it")
        return replace(capture.reply, headers=self._headers(capture), captured=capture.address)

    async def _capture(self, url: str, types: Container[str] | None, limit: int) -> Capture:
        if (reason := self._missing.get(_as_looked_up(url))) is not None:
            raise ReadError(Problem.NOT_ARCHIVED, reason)
        try:
            return self._checked(await self._past_own_redirects(url, types, limit))
        except ReadError as error:
            if error.problem == Problem.NOT_ARCHIVED:
                self._missing[_as_looked_up(url)] = error.detail
            raise

    async def _past_own_redirects(
        self, url: str, types: Container[str] | None, limit: int
    ) -> Capture:
        """A redirect from http to https leads, in an archive, to the same list of captures."""
        time = self._time
        for _ in range(MOST_HOPS):
            capture = await self._archive.nearest(url, time, types, limit)
            if capture.reply.status not in REDIRECTS:
                return capture
            target = urls.usable(capture.url, self._archive.target_of(capture))
            if not target or _as_looked_up(target) != _as_looked_up(url):
                return capture
            # The page itself is most often captured a moment after its redirect.
            url, time = target, max(time, capture.time) + timedelta(hours=1)
        raise ReadError(Problem.NOT_ARCHIVED, "its captures only redirect to themselves")

    def _checked(self, capture: Capture) -> Capture:
        day = f"{capture.time:%Y-%m-%d}"
        if abs(capture.time - self._time) > timedelta(days=FARTHEST_CAPTURE):
            raise ReadError(Problem.NOT_ARCHIVED, f"its nearest capture is of {day}")
        # To try again would bring the same error, and the page of that time stays unknown.
        if (status := capture.reply.status) in retries.PASSING_STATUSES or status >= 500:
            raise ReadError(Problem.NOT_ARCHIVED, f"its capture of {day} is of an error, {status}")
        return capture

    def _headers(self, capture: Capture) -> Headers:
        """The site's own, as far as the archive shows them."""
        given = capture.reply.headers.raw
        pairs = [(name.lower().removeprefix(ORIGINAL), value) for name, value in given]
        kept = [(name, value) for name, value in pairs if name not in DROPPED]
        if capture.reply.status in REDIRECTS:
            kept.append((b"location", self._archive.target_of(capture).encode()))
        return Headers(kept)


def _as_looked_up(url: str) -> str:
    return url.partition("://")[2].removeprefix("www.")
