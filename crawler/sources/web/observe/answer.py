"""Observes a server's answer. Both functions are pure, and take and give only plain data."""

import zlib
from dataclasses import replace

from crawler import urls
from crawler.net.reply import REDIRECTS, Reply
from crawler.sources.web.observation import Observation
from crawler.sources.web.observe import directives, files, html

HTML_TYPES = ("text/html", "application/xhtml+xml", "")  # "": no type was given, so look
LEADING = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks and white space
NOT_HTML = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"PK\x03\x04", b"\x1f\x8b")


def observe_page(url: str, reply: Reply, select: str | None = None) -> Observation:
    """`select` is the one option that must be known here, since it needs the whole document."""
    seen = _without_body(url, reply)
    if _looks_binary(reply):
        seen = replace(seen, media_type="binary")
    is_success = 200 <= reply.status < 300
    is_readable = seen.media_type in HTML_TYPES and not (is_success and reply.cut)
    if is_readable and reply.status not in REDIRECTS:
        seen = html.observe(seen, reply.body, reply.headers, select)
    if not is_success:
        seen = replace(seen, links=(), words={}, opening="")  # nothing will follow them
    if seen.outline.traces or reply.status not in (200, 404, *REDIRECTS):
        seen = replace(seen, header_names=sorted(reply.headers.keys()))
    return seen


def observe_file(url: str, reply: Reply) -> Observation:
    """A feed, OPML, JSON or a script. One that is too large is read as far as it came."""
    if not 200 <= reply.status < 300 or reply.is_bot_wall:
        return observe_page(url, reply)
    seen = _without_body(url, reply)
    seen = files.observe(seen, reply.body, reply.headers.get("content-type", ""))
    rules = directives.robots_rules(reply.headers.get_list("x-robots-tag"))
    return replace(seen, head=replace(seen.head, robots=sorted(rules)))


def _without_body(url: str, reply: Reply) -> Observation:
    detail = ""
    if reply.partial:
        detail = "only its start was recorded"
    elif reply.broke_off:
        detail = "its body ended early"
    return Observation(
        url,
        reply.status,
        detail=detail,
        location=_location(url, reply),
        etag=_validator(reply, "etag"),
        last_modified=_validator(reply, "last-modified"),
        no_store="no-store" in reply.headers.get("cache-control", "").lower(),
        captured=reply.captured,
        media_type=reply.media_type[:60],
        size=len(reply.body),
        checksum=zlib.crc32(reply.body),
        too_large=reply.cut,
        broke_off=reply.broke_off,
    )


def _location(url: str, reply: Reply) -> str:
    return urls.usable(url, reply.location) if reply.status in REDIRECTS else ""


def _validator(reply: Reply, name: str) -> str:
    """Only one that can be sent back, and that stands for a whole body."""
    value = reply.headers.get(name, "")
    is_whole = reply.status == 200 and not reply.broke_off
    return value if is_whole and value.isascii() else ""


def _looks_binary(reply: Reply) -> bool:
    if reply.media_type not in HTML_TYPES:
        return False
    starts_like_markup = reply.body.lstrip(LEADING)[:1] in (b"", b"<")
    return reply.body.startswith(NOT_HTML) or not (reply.media_type or starts_like_markup)
