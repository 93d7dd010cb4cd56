"""A server's answer, and what its status means for a read."""

import json
import re
from dataclasses import dataclass
from html import unescape
from typing import Any
from urllib.parse import quote_from_bytes

from crawler.errors import ReadError
from crawler.net import walls
from crawler.net.headers import Headers
from crawler.problems import Problem

REDIRECTS = frozenset({301, 302, 303, 307, 308})
MOVED = (301, 308)  # the other redirects are temporary

_UNKNOWN_TYPES = ("unknown/unknown", "application/unknown", "*/*")
_TITLE = re.compile(r"<title[^>]{0,100}>([^<]{0,200})<", re.IGNORECASE)


@dataclass(frozen=True)  # without slots, which make it slow to pickle
class Reply:
    status: int
    headers: Headers
    body: bytes  # decompressed; empty if it was not wanted
    cut: bool = False  # the body is longer than the limit
    seconds: float = 0.0  # that it took to come
    partial: bool = False  # a recording holds only the start of the body
    broke_off: bool = False  # the body ended before the end that the server announced
    captured: str = ""  # if a web archive gave it: the address of that capture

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
        """By a maker's signs alone. A web page is also judged by its form, in sources/web."""
        start = self.body[:20_000].decode(errors="replace")
        title = _TITLE.search(start)
        if walls.by_header(self.headers) or (title and walls.by_title(unescape(title[1]).strip())):
            return True
        is_refusal = self.status in (403, 503)
        return is_refusal and ("captcha" in start.lower() or walls.by_markup(start) is not None)

    def check(self) -> None:
        """Raise ReadError unless this is a whole, successful answer."""
        if self.is_bot_wall:
            raise ReadError(Problem.BOT_WALL, "the site shows a bot check instead")
        if not 200 <= self.status < 300:
            raise self.failure()
        if self.cut:
            raise ReadError(Problem.TOO_LARGE, "its body is over the size limit")

    def failure(self) -> ReadError:
        return failure(self.status)

    def json(self) -> Any:
        try:
            return json.loads(self.body)
        except (ValueError, RecursionError) as error:
            raise ReadError(Problem.BAD_REPLY, "its answer is not JSON") from error


def failure(status: int) -> ReadError:
    """What it means that a server answered with this status, which is not one of success."""
    from httpx import codes  # late, for the reason that headers.py gives

    said = f"the server answered {status} {codes.get_reason_phrase(status)}"
    if status in (404, 410):
        problem = Problem.GONE
    elif status == 429:
        problem = Problem.THROTTLED
    elif status == 407:
        problem = Problem.UNREACHABLE  # the proxy's refusal says nothing of the page
    elif 500 <= status < 600 or status in (408, 425):
        problem = Problem.SERVER_ERROR
    else:
        problem = Problem.FORBIDDEN if status >= 400 else Problem.BAD_REPLY
    return ReadError(problem, said.strip())


def is_refusal(status: int) -> bool:
    """Whether the server refuses, and does not ask for a login. That may be a ban, or a filter."""
    return status > 401 and failure(status).problem == Problem.FORBIDDEN


def media_type(headers: Headers) -> str:
    """Empty if the server names none, or one that says nothing."""
    named = headers.get("content-type", "").partition(";")[0].partition(",")[0].strip().lower()
    return named if "/" in named and named not in _UNKNOWN_TYPES else ""
