"""Lets in only the app's own page, opened with the secret, and limits what that page may do."""

import secrets
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from aiohttp import web

LOOPBACK = "127.0.0.1"
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'"
)
HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",  # the address holds the secret
    "X-Content-Type-Options": "nosniff",
    "X-DNS-Prefetch-Control": "off",
}


@dataclass(frozen=True, slots=True)
class Guard:
    """The secret is the first part of every path. A cookie would reach every port of the host."""

    port: int
    secret: str = field(default_factory=lambda: secrets.token_urlsafe(24))

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/{self.secret}/"

    @web.middleware
    async def admit(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        if refusal := self._refusal(request):
            raise web.HTTPForbidden(text=f"{refusal} Open the address that `coterie ui` printed.")
        return await handler(request)

    def _refusal(self, request: web.Request) -> str:
        host = request.headers.get("Host", "")
        # Another name that resolves to this machine would give its pages the app's own rights.
        if host not in (f"{LOOPBACK}:{self.port}", f"localhost:{self.port}"):
            return "This is not the app's host."
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return "Another site may not use the app."
        # A link elsewhere may open the page, and do nothing else.
        first, _, rest = request.raw_path[1:].partition("/")
        if rest and request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
            return "Another site may not use the app."
        if not secrets.compare_digest(first.encode(errors="replace"), self.secret.encode()):
            return "The secret in this address is missing, or from an earlier start."
        return ""


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
    policy = response.headers.get("Content-Security-Policy", POLICY)
    response.headers["Content-Security-Policy"] = f"{policy}; frame-ancestors 'none'"
