"""Reads a service's rate headers."""

import math
from datetime import UTC, datetime

from crawler.net import retries
from crawler.net.headers import Headers
from crawler.net.reply import Reply

UNIX_TIME_FROM = 1e9  # a smaller number counts seconds from now


def wait(reply: Reply) -> float | None:
    """Seconds until the service will take another request, if it says that none is left."""
    if reply.status == 429 and (asked := retries.retry_after(reply.headers)) is not None:
        return asked
    left = _number(_header(reply.headers, "remaining"))
    prepaid = _number(_header(reply.headers, "onetime-remaining")) or 0  # OpenAlex's
    if left is not None and left <= 0 and prepaid <= 0:
        return _until_reset(reply.headers)
    return None


def _until_reset(headers: Headers) -> float | None:
    """Mastodon gives an ISO 8601 time, Bluesky a Unix time and OpenAlex a number of seconds."""
    reset = _header(headers, "reset")
    moment = _number(reset)
    if moment is not None and moment < UNIX_TIME_FROM:
        return max(moment, 0.0)
    if moment is None:
        try:
            parsed = datetime.fromisoformat(reset)
        except ValueError:
            return None
        moment = parsed.replace(tzinfo=parsed.tzinfo or UTC).timestamp()
    return retries.seconds_until(moment, headers)


def _header(headers: Headers, name: str) -> str:
    return str(headers.get(f"x-ratelimit-{name}") or headers.get(f"ratelimit-{name}", ""))


def _number(text: str) -> float | None:
    try:
        return float(text) if math.isfinite(float(text)) else None
    except ValueError:
        return None
