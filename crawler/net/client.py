"""One polite request: paced, counted, bounded in time and size, retried and recorded."""

import asyncio
import time
from base64 import b64encode
from collections.abc import Awaitable, Callable, Container, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.metadata import version
from urllib.parse import unquote

import httpx
from ada_url import URL

from crawler import urls
from crawler.errors import ReadError
from crawler.log import logger
from crawler.net import limits, retries
from crawler.net.headers import Headers
from crawler.net.meter import Meter
from crawler.net.politeness import Host, Pacer
from crawler.net.record import Recorder
from crawler.net.reply import Reply, media_type
from crawler.net.tls import InsecureError
from crawler.net.uplink import Uplink
from crawler.problems import Problem

ERROR_BODY = 65_536  # bytes read of a redirect or an error page
WITNESSES = 2  # hosts that are asked before the network is taken to be down
NO_BODY = httpx.ByteStream(b"")  # spares httpx the work of encoding one


def user_agent(contact: str | None) -> str:
    about = f"community crawler; {contact}" if contact else "community crawler"
    return f"Coterie/{version('coterie')} ({about})"


@dataclass(frozen=True, slots=True)
class Network:
    """What the crawls of one process share."""

    transport: httpx.AsyncBaseTransport
    pacer: Pacer
    ready: Callable[[], Awaitable[None]]  # awaited just before each request
    recorder: Recorder | None = None
    live: bool = True  # a recording is neither waited for nor asked twice
    # False where a study file names the seeds and servers, which are then no word of the user's.
    trusts_seeds: bool = True


@dataclass(slots=True)
class Client:
    """One crawl's way to the network. It follows no redirects: each hop is a request of its own."""

    network: Network
    meter: Meter
    agent: str
    timeout: float
    allow_private: bool = False
    trusted: set[str] = field(default_factory=set)  # origins that the user named
    secrets: dict[str, str] = field(default_factory=dict)  # origin -> its Authorization header
    uplink: Uplink = field(default_factory=Uplink)

    def trust(self, address: str) -> str:
        """Allow an address that the user gave, with its password. Returns its id."""
        node = urls.normalize(address) or address
        given = URL(address)
        is_wrapped = given.origin != urls.origin(node)
        if self.network.trusts_seeds and not is_wrapped:
            self.trusted.add(given.origin)
        if given.username or given.password:
            login = f"{unquote(given.username)}:{unquote(given.password)}"
            self.secrets[given.origin] = f"Basic {b64encode(login.encode()).decode()}"
        return node

    def slow_to(self, url: str, delay: float) -> None:
        """Keep at least this many seconds between requests to the address's host."""
        if self.network.live:
            self._host(url).slow_to(delay)

    def pause(self, url: str, seconds: float) -> None:
        if self.network.live:
            self._host(url).pause(seconds)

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
        """The server's answer, with any status but a passing failure's, or else ReadError.

        A successful body is read only if its media type is among `types`. `asked_wait` reads a
        service's own way of asking for a pause; if it sees one, the request is made again after it.
        With `part_will_do`, a body that breaks off twice is returned as far as it came.
        An answer that `is_final` is returned whatever its status.
        """
        request = self._request(url, headers or {})
        host = self._host(url)
        failures: list[ReadError] = []
        async with host.slots:
            while True:
                async with self.network.pacer.turn(host, self.meter, self.network.ready):
                    patience = retries.time_to_begin(self.timeout, failures, host.has_answered)
                    outcome = await self._attempt(request, url, host, patience, types, limit)
                outcome = retries.as_heard(outcome, host.has_answered)
                if part_will_do and retries.will_not_be_whole(outcome, failures):
                    assert isinstance(outcome, Reply)
                    return outcome
                if isinstance(outcome, Reply) and is_final(outcome):
                    host.succeeded()
                    return outcome
                failure, wait = retries.judge(outcome, asked_wait)
                if failure is None:
                    assert isinstance(outcome, Reply)
                    host.succeeded()
                    return outcome
                if not self.network.live:
                    raise failure
                failures.append(failure)
                host.pause(wait)
                if retries.exhausted(failures, host.has_answered):
                    # A 500 is one page's fault. The other failures speak of the whole host.
                    if not (isinstance(outcome, Reply) and outcome.status == 500):
                        host.failed(failure)
                    if isinstance(outcome, ReadError):
                        self.uplink.note_silence(url)
                    raise failure
                logger.debug("%s: trying again, because %s", url, failure.detail)
                host.pause(retries.backoff(len(failures)))

    async def check_uplink(self) -> None:
        """If the last that was heard was silence, find out whether the network is down."""
        uplink = self.uplink
        alive = dict.fromkeys(
            [*uplink.answered.values(), *uplink.alive_before, *sorted(self.trusted)]
        )
        witnesses = sorted(alive, key=lambda origin: urls.bare_host(origin) in uplink.in_doubt)
        for origin in witnesses[:WITNESSES]:
            if uplink.in_doubt:
                logger.debug("%s: asking it again, to see whether the network is down", origin)
                with suppress(ReadError):
                    await self.get(f"{origin}/robots.txt", types=())
        uplink.blame_network()  # for those that are still in doubt

    def _host(self, url: str) -> Host:
        return self.network.pacer.host(urls.authority(url))

    def _request(self, url: str, headers: Mapping[str, str]) -> httpx.Request:
        origin = urls.origin(url)
        sent = {"User-Agent": self.agent, "Accept-Encoding": "gzip, deflate", **headers}
        if origin in self.secrets:
            sent["Authorization"] = self.secrets[origin]
        trusted = self.allow_private or origin in self.trusted
        try:
            return httpx.Request(
                "GET", url, headers=sent, stream=NO_BODY, extensions={"trusted": trusted}
            )
        except (httpx.InvalidURL, ValueError) as error:
            raise ReadError(Problem.UNREACHABLE, "its address cannot be used") from error

    async def _attempt(
        self,
        request: httpx.Request,
        url: str,
        host: Host,
        patience: float,
        types: Container[str] | None,
        limit: int,
    ) -> Reply | ReadError:
        """A failure that may pass is returned, and any other raised.

        The answer must begin within `patience` seconds.
        """
        self.meter.spend()
        started = time.monotonic()
        logger.debug("GET %s", url)
        try:
            with self.meter.waiting(host.name):
                async with asyncio.timeout(patience) as deadline:
                    response = await self.network.transport.handle_async_request(request)
                    if patience < self.timeout:
                        deadline.reschedule((deadline.when() or 0.0) + self.timeout - patience)
                    return await self._receive(response, request, url, host, started, types, limit)
        except TimeoutError:
            return ReadError(Problem.TIMEOUT, f"no whole answer came in {self.timeout:g} s")
        except ReadError as error:
            if retries.worth_retrying(error):
                return error
            if error.problem == Problem.PRIVATE_ADDRESS:
                self.meter.requests -= 1  # refused before anything was sent
            elif isinstance(error, InsecureError):
                self.uplink.note_answer(url)
            elif error.problem in (Problem.UNREACHABLE, Problem.TIMEOUT):
                self.uplink.note_silence(url)
            raise

    async def _receive(
        self,
        response: httpx.Response,
        request: httpx.Request,
        url: str,
        host: Host,
        started: float,
        types: Container[str] | None,
        limit: int,
    ) -> Reply:
        status, headers = response.status_code, Headers(response.headers.raw)
        host.has_answered |= status not in retries.GATEWAY_STATUSES
        if status not in retries.GATEWAY_STATUSES:
            self.uplink.note_answer(url)
        host.address = response.extensions.get("address", "")
        assert isinstance(response.stream, httpx.AsyncByteStream)
        wanted = True
        if not response.is_success:
            limit = ERROR_BODY
        elif types is not None:
            wanted = media_type(headers) in types
        sent, broken = b"", None
        try:
            if wanted:
                sent, broken = await limits.receive(response.stream, headers, limit)
        finally:
            await response.stream.aclose()
        # A redirect or a refusal holds without its body.
        broke_off = broken is not None and response.is_success
        if broken is not None and broke_off and not sent:
            raise broken
        partial = bool(response.extensions.get("partial"))
        if self.network.recorder is not None:
            kept = _without_secret(request, headers, sent, limit)
            whole = wanted and not (partial or broke_off) and len(sent) <= limit
            self.network.recorder.add(url, status, *kept, whole)
        try:
            coding = headers.get("content-encoding", "")
            body, cut = limits.decompress(sent, coding, limit, partial or broke_off)
        except ReadError:
            if response.is_success:
                raise
            body, cut = b"", False
        seconds = time.monotonic() - started
        logger.debug("%s: answered %d, %d bytes in %.2f s", url, status, len(sent), seconds)
        return Reply(status, headers, body, cut, seconds, partial, broke_off)


def _without_secret(
    request: httpx.Request, headers: Headers, sent: bytes, limit: int
) -> tuple[Headers, bytes]:
    """An answer's headers and body as they may be kept: a server can repeat the key it was sent."""
    secret = request.headers.get("authorization", "").partition(" ")[2].encode()
    if not secret:
        return headers, sent
    kept = [(name, value.replace(secret, b"...")) for name, value in headers.raw]
    body, _ = limits.decompress(sent, headers.get("content-encoding", ""), limit, partial=True)
    if secret not in body:
        return Headers(kept), sent
    plain = Headers(pair for pair in kept if pair[0].lower() != b"content-encoding")
    return plain, body.replace(secret, b"...")
