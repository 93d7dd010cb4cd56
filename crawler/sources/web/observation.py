"""What one address answered. This is all that the cache keeps of the web.

It says what was there, and not what that means. It is plain data, so it can be stored as JSON and
sent between processes. A change to what a field holds needs a new `FORMAT`.
"""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import lru_cache
from typing import Any, NamedTuple

from crawler import urls
from crawler.entry import Place, from_stored
from crawler.problems import Problem

FORMAT = 3  # names the cache spaces, so that older observations are not taken for new ones


class Mark(StrEnum):
    """What the markup shows about a link."""

    # Values of its `rel`.
    NOFOLLOW = "nofollow"
    UGC = "ugc"
    SPONSORED = "sponsored"
    ME = "me"
    LICENSE = "license"
    GENERATOR = "generator"
    # What it is, if it is no ordinary link.
    FRAME = "frame"
    IFRAME = "iframe"
    DATA = "data"  # an item of a list in OPML, JSON or a script
    # What it holds.
    PICTURE = "picture"
    NO_TEXT = "no-text"  # beside its picture
    ICON = "icon"  # neither a text nor a picture
    BADGE = "badge"  # a picture from a maker of badges
    # What is around it.
    IN_PARAGRAPH = "p"
    IN_SENTENCE = "sentence"
    IN_PROSE = "prose"  # a sentence that is long enough to be running text
    IN_CREDIT = "credit"  # words such as "Powered by"
    IN_LIST = "list"  # one that no name calls a blogroll, but whose items are other sites
    UNDER_HEADING = "heading"  # whose words say nothing to us
    UNDER_BRANDS = "brands"  # a heading such as "Our magazines"
    IN_SIDEBAR = "sidebar"
    IN_COMMENT = "comment"
    IN_NOSCRIPT = "noscript"
    IN_BUTTON_BOX = "buttons"
    IN_NOTICE = "notice"  # about cookies, or about an old browser
    IN_AD_BOX = "ad"
    HIDDEN = "hidden"  # and nothing shows that a visitor can open its box


UNENDORSED = frozenset({Mark.NOFOLLOW, Mark.UGC, Mark.SPONSORED})


class Link(NamedTuple):
    url: str
    text: str = ""
    place: Place | None = None  # None: no markup around it says
    marks: frozenset[Mark] = frozenset()
    post: str = ""  # in a feed, the address of the post that holds it


@dataclass(frozen=True, slots=True)
class Head:
    """What a page says about itself, in its headers and its meta tags."""

    title: str = ""
    description: str = ""
    language: str = ""
    robots: Sequence[str] = ()  # the rules that are meant for us, such as noindex
    refresh: str = ""  # where a Refresh header or tag sends the visitor at once
    reloads: bool = False  # such a header or tag loads the page itself again
    canonical: str = ""
    feed: str = ""
    blogroll: str = ""  # an OPML file
    sitemap: str = ""
    api: str = ""  # a wiki's


@dataclass(frozen=True, slots=True)
class Outline:
    """What a page itself shows, without its menus and links."""

    h1: Sequence[str] = ()  # the first few headings that are no links
    h2: Sequence[str] = ()
    length: int = 0  # characters of text
    longest_passage: int = 0  # characters; a teaser is a passage of its own
    lines: Sequence[str] = ()  # the start of the text, in lower case, if no passage is long
    controls: Sequence[str] = ()  # "password", "button" and "form", if it has them
    traces: str = ""  # of a nearly empty page: the names and addresses in its markup and scripts


@dataclass(frozen=True, slots=True)
class Scripts:
    """What a page's scripts would do, as far as their text shows it."""

    present: bool = False
    target: str = ""  # where they send every visitor, if the page has little else
    is_app: bool = False  # it has the box that a framework fills
    is_shell: bool = False  # it shows next to nothing
    has_empty_list: bool = False  # it is called a list of sites, and its box for them is empty
    has_empty_body: bool = False  # it has a menu, and next to nothing else
    loads: Sequence[str] = ()  # files that may hold links
    ring: Sequence[str] = ()  # the scripts that draw a webring


@dataclass(frozen=True, slots=True)
class Observation:
    url: str
    status: int = 0  # zero: no answer came, and `failure` says why
    failure: Problem = Problem.NONE
    detail: str = ""  # of the failure, or of why only a part was read
    waited: float = 0.0  # seconds, before a timeout

    location: str = ""  # of a redirect
    # Of a redirect that set a cookie: the answer at the end of the chain, with the cookie sent.
    arrival: "Observation | None" = None
    etag: str = ""
    last_modified: str = ""
    no_store: bool = False
    header_names: Sequence[str] = ()  # of a refusal or a nearly empty page
    captured: str = ""  # if a web archive gave the answer: the address of that capture
    same_as_robots_txt: bool = False  # the host gave this answer for its robots.txt too

    media_type: str = ""  # "binary" if the body shows that it is not the HTML that it is called
    size: int = 0  # bytes
    checksum: int = 0
    too_large: bool = False
    broke_off: bool = False  # only a part came, and the rest may come another time

    head: Head = Head()
    outline: Outline = Outline()
    scripts: Scripts = Scripts()
    opening: str = ""
    calls_itself_news: bool = False
    copyright: str = ""  # the words after its last sign of copyright
    language: str = ""  # of its text, or else the one that it declares
    words: Mapping[str, int] = field(default_factory=dict)
    links: Sequence[Link] = ()
    mapped: Sequence[str] = ()  # of a sitemap: its pages that are named like lists, and its parts
    unlisted: int = 0  # links past the limit
    skipped: Mapping[str, int] = field(default_factory=dict)  # unusable links, by problem
    selected_nothing: bool = False  # --select matches nothing here

    @property
    def digest(self) -> tuple[int, int] | None:
        return (self.size, self.checksum) if self.size else None


_PARTS = {"head": Head, "outline": Outline, "scripts": Scripts}
_PLACES: dict[str, Place | None] = {"": None, **{place.value: place for place in Place}}


def encode(seen: Observation) -> dict[str, Any]:
    """As JSON values, without the empty ones."""
    body = _filled(seen)
    for name in _PARTS:
        if not (part := _filled(body.pop(name))):
            continue
        body[name] = part
    if seen.links:
        root = f"{urls.origin(seen.url)}/"
        body["links"] = [_encode_link(link, root) for link in seen.links]
    if seen.arrival is not None:
        body["arrival"] = encode(seen.arrival)
    return body


def decode(body: Mapping[str, Any]) -> Observation:
    """Most addresses and words of a page are on other pages too, and those share one copy."""
    typed = {name: from_stored(kind, body[name]) for name, kind in _PARTS.items() if name in body}
    if lines := body.get("outline", {}).get("lines"):
        typed["outline"] = replace(typed["outline"], lines=list(map(sys.intern, lines)))
    origin = urls.origin(body["url"])
    typed["links"] = [_decode_link(origin, *link) for link in body.get("links", ())]
    typed["words"] = {sys.intern(word): count for word, count in body.get("words", {}).items()}
    if "arrival" in body:
        typed["arrival"] = decode(body["arrival"])
    if "failure" in body:
        typed["failure"] = Problem(body["failure"])
    return from_stored(Observation, {**body, **typed})


def _filled(record: Any) -> dict[str, Any]:
    return {name: value for name in record.__slots__ if (value := getattr(record, name))}


def _encode_link(link: Link, root: str) -> list[str]:
    """Links take most of the room, so each is a short list, and one within the origin a path."""
    url, text, place, marks, post = link
    if url.startswith(root):
        url = url[len(root) - 1 :]
    parts = [url, text, str(place or ""), _encode_marks(marks), post]
    while not parts[-1]:
        parts.pop()
    return parts


def _decode_link(
    origin: str, url: str, text: str = "", place: str = "", marks: str = "", post: str = ""
) -> Link:
    url = sys.intern(origin + url if url.startswith("/") else url)
    return Link(url, sys.intern(text), _PLACES[place], _decode_marks(marks), post)


@lru_cache(maxsize=1024)
def _encode_marks(marks: frozenset[Mark]) -> str:
    return " ".join(sorted(marks))


@lru_cache(maxsize=1024)
def _decode_marks(names: str) -> frozenset[Mark]:
    return frozenset(mark for mark in Mark if mark in names.split())
