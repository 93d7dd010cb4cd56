"""Links that only pass the visitor on to another site."""

import re
from base64 import urlsafe_b64decode
from contextlib import suppress
from urllib.parse import unquote

from crawler import urls
from crawler.sources.web.links.names import tokens

SHORTENERS = frozenset(
    "bit.ly buff.ly cutt.ly dlvr.it goo.gl ift.tt is.gd ow.ly rb.gy rebrand.ly shorturl.at t.co"  # noqa: SIM905
    " t.ly tiny.cc tinyurl.com trib.al wp.me".split()
)

_EXIT = r"(?:go|goto|out|outbound|redir|redirect|jump|away|exit|leave|external|click|visit)"
_EXIT_ADDRESS = re.compile(rf"/{_EXIT}(?:\.\w+)?(?:/[^/?]+/?$|/?\?.)", re.IGNORECASE)
_CARRIED = re.compile(
    rf"(?:/(?:{_EXIT}|link|url)(?:\.\w+)?/?|//(?:link\.[^/]+|href\.li)/)"
    r"(?:\?(?:[^#]*?&)??(?:\w+=)?)?(?P<address>(?:https?(?::|%3A)|aHR0c)[^&]*)",
    re.IGNORECASE,
)
_STEPS = frozenset({"next", "prev", "previous", "nextlink", "prevlink"})
_RANDOM = frozenset({"random", "rand", "randomlink"})
_ARROWS = re.compile(r"[<>←→«»‹›⇦⇨◀▶⬅➡]+")  # noqa: RUF001
# A host with a short name, and a code that mixes digits or capitals with small letters.
_SHORT_LINK = re.compile(r"https?://[^/.]{1,6}\.[a-z]+/(?=\w*[a-z])(?=\w+[A-Z\d])[^\W_]{4,10}")


def unwrapped(url: str) -> str:
    """The address that a link such as /go?url=... carries, plainly or in base64, else the link."""
    if (url.count("http") > 1 or "aHR0c" in url) and (match := _CARRIED.search(url)):
        address = unquote(match["address"])
        with suppress(ValueError):
            if address.startswith("aHR0c"):
                address = urlsafe_b64decode(address + "==").decode()
            return urls.normalize(address) or url
    return url


def is_short(url: str) -> bool:
    return urls.hostname(url) in SHORTENERS


def is_ring_step(url: str, text: str) -> bool:
    """Whether a link to another site looks like a webring's "next" or "previous"."""
    if urls.is_front_page(url):
        return False
    path, query = urls.path(url), url.partition("?")[2]
    parts = {*re.split("[/.]", path.lower()), *re.split("[=&]", query.lower())}
    if parts & _RANDOM:
        return False  # it would give another answer each time
    said = tokens(text)
    return bool(parts & _STEPS or (len(said) <= 3 and _STEPS & {*said}) or _ARROWS.fullmatch(text))


def may_redirect(url: str, text: str, own: bool) -> bool:
    """Whether a request may show another site behind the link. `own`: it is within the site."""
    if urls.is_file(url):
        return False
    if _EXIT_ADDRESS.search(url, len(urls.origin(url))):
        return True
    if own:  # there, "next" is mostly the next page
        return not {"ring", "webring"}.isdisjoint(tokens(url)) and is_ring_step(url, text)
    return is_short(url) or is_ring_step(url, text) or _SHORT_LINK.fullmatch(url) is not None


def family(url: str) -> str:
    """What the addresses that one program answers have in common."""
    address, mark, _ = url.partition("?")
    return address if mark else address.rstrip("/").rpartition("/")[0]
