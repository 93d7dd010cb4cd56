"""A transport that answers from a recording, and never touches the network."""

import hashlib
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import httpx

from crawler import urls
from crawler.errors import ReadError, UsageError
from crawler.net.archives import Capture, captures
from crawler.net.retries import PASSING_STATUSES
from crawler.net.warc import Fields
from crawler.problems import Problem

_PLAIN = re.compile(r"[\w:/.-]*", re.ASCII)  # httpx leaves such an address as it is


class _Answer(NamedTuple):
    status: int
    headers: Fields
    offset: int
    length: int
    partial: bool

    @property
    def worth(self) -> int:
        """Of several answers for one address, the last of the highest worth is replayed."""
        if self.status in PASSING_STATUSES or self.status in (206, 304):
            return 0
        if self.status != 200:
            return 1
        return 3 if self.length and not self.partial else 2  # HEAD and OPTIONS leave empty ones


class Replay(httpx.AsyncBaseTransport):
    def __init__(self, path: Path) -> None:
        # Bodies wait on disk, so a recording can be larger than memory.
        self._bodies = tempfile.TemporaryFile()  # noqa: SIM115 (closed in aclose)
        self._answers: dict[str, _Answer] = {}
        self._digest = hashlib.sha256()
        try:
            self._load(path)
        except UsageError:
            self._bodies.close()
            raise

    @property
    def fingerprint(self) -> str:
        return self._digest.hexdigest()[:16]

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        answer = self._answers.get(_key(request.url))
        if answer is None:
            raise ReadError(Problem.NOT_RECORDED, "it is not in the recording")
        self._bodies.seek(answer.offset)
        body = httpx.ByteStream(self._bodies.read(answer.length))
        notes = {"partial": answer.partial}
        headers = [(name.encode(), value.encode()) for name, value in answer.headers]
        return httpx.Response(answer.status, headers=headers, stream=body, extensions=notes)

    async def aclose(self) -> None:
        self._bodies.close()

    def _load(self, path: Path) -> None:
        originals: dict[str, _Answer] = {}
        revisits: list[Capture] = []
        offset = 0
        for capture in captures(path):
            self._digest.update(repr((capture.url, capture.status, capture.keys)).encode())
            if capture.body is None or capture.status is None:
                revisits.append(capture)  # its original may come later
                continue
            self._digest.update(capture.body)
            length = self._bodies.write(capture.body)
            answer = _Answer(capture.status, capture.headers, offset, length, capture.partial)
            originals.update(dict.fromkeys(filter(None, capture.keys), answer))
            self._keep(capture.url, answer)
            offset += length
        for revisit in revisits:
            original = next((originals[key] for key in revisit.keys if key in originals), None)
            if original is not None:
                self._keep(revisit.url, _revisited(original, revisit))
        if not self._answers:
            raise UsageError(f"{path} holds no web pages. Make a recording with --record.")

    def _keep(self, url: str, answer: _Answer) -> None:
        try:
            key = url if _PLAIN.fullmatch(url) else _key(httpx.URL(url))
        except (httpx.InvalidURL, ValueError):
            return  # it could never be requested
        if key not in self._answers or answer.worth >= self._answers[key].worth:
            self._answers[key] = answer


def _key(url: httpx.URL) -> str:
    return urls.normalize(str(url)) or ""


def _revisited(original: _Answer, revisit: Capture) -> _Answer:
    if revisit.status is None:
        return original
    # The body is the original's, and so is the way it is compressed.
    coding = [pair for pair in original.headers if pair[0] == "content-encoding"]
    own = [pair for pair in revisit.headers if pair[0] != "content-encoding"]
    return original._replace(status=revisit.status, headers=own + coding)
