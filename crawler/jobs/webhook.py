"""Posts a job's news. The address is often a secret, so no message repeats it."""

import asyncio
import os
import re
from typing import Any

import httpx

from crawler.errors import CoterieError
from crawler.net import retries
from crawler.net.client import user_agent
from crawler.results.result import FORMAT

TIMEOUT = 10.0  # seconds for each attempt


def address(value: Any) -> str:
    if not (isinstance(value, str) and (re.fullmatch(r"\$\w+", value) or _is_url(value))):
        raise ValueError('an http or https URL, or "$NAME" for a variable that holds one')
    return value


async def post(webhook: str, event: str, job: str, text: str, **facts: Any) -> None:
    """Raises CoterieError unless it is accepted. Chat services show the `text`."""
    url = os.environ.get(webhook[1:], "") if webhook.startswith("$") else webhook
    if not _is_url(url):
        raise CoterieError(f"The webhook's variable {webhook} holds no URL. Set it.")
    body = {"format": FORMAT, "event": event, "job": job, "text": f"{job}: {text}", **facts}
    async with httpx.AsyncClient(headers={"User-Agent": user_agent(None)}, timeout=None) as client:
        for attempt in range(retries.ATTEMPTS):
            await asyncio.sleep(retries.backoff(attempt) if attempt else 0)
            try:
                async with asyncio.timeout(TIMEOUT), client.stream("POST", url, json=body) as reply:
                    if reply.is_success:
                        return
            except (httpx.HTTPError, TimeoutError):
                cause = "could not be reached"
                continue
            cause = f"answered {reply.status_code}"
            if reply.status_code not in retries.PASSING_STATUSES:
                break
    raise CoterieError(f"The webhook {cause}. Check its address.")


def _is_url(text: str) -> bool:
    try:
        url = httpx.URL(text)
        return url.scheme in ("http", "https") and bool(url.host) and (url.port or 0) <= 65535
    except (httpx.InvalidURL, ValueError):
        return False
