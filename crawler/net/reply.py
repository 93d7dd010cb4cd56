"""A server's answer, and what its status means for a read."""

import json
import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote_from_bytes

import httpx

from crawler.errors import ReadError
from crawler.problems import Problem

REDIRECTS = frozenset({301, 302, 303, 307, 308})

_UNKNOWN_TYPES = ("unknown/unknown", "application/unknown", "*/*")
_WALL_TITLE = re.compile(
    rb"<title[^>]{0,100}>\s{0,100}(just a moment(\.\.\.|\xe2\x80\xa6)\s*<|attention required! \|"
    rb"|checking your browser|making sure you(.|&#39;)re not a bot|ddos-guard\s*<"
    rb"|pardon our interruption|vercel security checkpoint|one moment, please\.\.\.\s*<"
    rb"|(human|bot) verification\s*<|are you a robot\?\s*<|access to this page has been denied)",
    re.IGNORECASE,
)
_WALL_SCRIPT = re.compile(rb"_cf_chl_opt|captcha|_Incapsula_Resource", re.IGNORECASE)


class IndexedHeaders(httpx.Headers):
    """Headers that no longer change. httpx's own are searched anew for each name."""

    def __init__(self, headers: httpx.Headers) -> None:
        super().__init__(headers)
        self._values = dict(self.items())

    def get(self, key: str, default: Any = None) -> Any:
        return self._values.get(key.lower(), default)

    def __contains__(self, key: Any) -> bool:
        return key.lower() in self._values


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    headers: httpx.Headers
    body: bytes  # decompressed; empty if it was not wanted
    cut: bool = False  # the body is longer than the limit
    seconds: float = 0.0  # that it took to come
    partial: bool = False  # a recording holds only the start of the body

    @property
    def media_type(self) -> str:
        return media_type(self.headers)

    @property
    def location(self) -> str:
        """The first Location header. As in a browser, its bytes are escaped and not decoded."""
        given = (value for name, value in self.headers.raw if name.lower() == b"location")
        return quote_from_bytes(next(given, b"").strip(), safe=bytes(range(128)))

    @property
    def is_bot_wall(self) -> bool:
        if "cf-mitigated" in self.headers or "x-amzn-waf-action" in self.headers:
            return True
        start = self.body[:20_000]
        refused = self.status in (403, 503)
        return bool(_WALL_TITLE.search(start) or (refused and _WALL_SCRIPT.search(start)))

    def check(self) -> None:
        """Raise ReadError unless this is a whole, successful answer."""
        if self.is_bot_wall:
            raise ReadError(Problem.BOT_WALL, "the site shows a bot check instead")
        if not 200 <= self.status < 300:
            raise self.failure()
        if self.cut:
            raise ReadError(Problem.TOO_LARGE, "its body is over the size limit")

    def failure(self) -> ReadError:
        said = f"the server answered {self.status} {httpx.codes.get_reason_phrase(self.status)}"
        if self.status in (404, 410):
            problem = Problem.GONE
        elif self.status == 429:
            problem = Problem.THROTTLED
        elif self.status == 407:
            problem = Problem.UNREACHABLE  # the proxy's refusal says nothing of the page
        elif 500 <= self.status < 600 or self.status in (408, 425):
            problem = Problem.SERVER_ERROR
        else:
            problem = Problem.FORBIDDEN if self.status >= 400 else Problem.BAD_REPLY
        return ReadError(problem, said.strip())

    def json(self) -> Any:
        try:
            return json.loads(self.body)
        except (ValueError, RecursionError) as error:
            raise ReadError(Problem.BAD_REPLY, "its answer is not JSON") from error


def media_type(headers: httpx.Headers) -> str:
    """Empty if the server names none, or one that says nothing."""
    named: str = headers.get("content-type", "").partition(";")[0].partition(",")[0].strip().lower()
    return named if "/" in named and named not in _UNKNOWN_TYPES else ""
