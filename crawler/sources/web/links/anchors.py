"""The links of an HTML document that count, with the text and the place of each."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from urllib.parse import quote

from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from crawler import urls
from crawler.entry import Place, anchor
from crawler.errors import UsageError
from crawler.problems import Problem
from crawler.sources.web.links import forwarding
from crawler.sources.web.links.boilerplate import Boilerplate
from crawler.sources.web.links.names import naming
from crawler.sources.web.links.places import Places, ancestors, label_of, marks_around, text_of

MAX_LINKS = 20_000  # distinct ones on a page
MAX_OUTSIDE = 1000  # links to other hosts that are looked at closely, and as many at the page's end
MAX_ANCHORS = 300  # kept for links to other hosts
MAX_OWN_ANCHORS = 40  # kept for links within the host
MAX_MENU = 400  # links within the host that are looked at on a page that may be a front page
MIN_LIST = 3  # links to other sites that make a list
LAST_LINKS = 8  # may be a footer that has no markup

# Some themes write a link as a span, with its address in base64 for a script to open.
LINKS = "a[href], area[href], frame[src], iframe[src], span[data-url^=aHR0c]"
UNENDORSED = frozenset({"nofollow", "ugc", "sponsored"})
PERSONAL = frozenset({"friend", "acquaintance", "met", "colleague", "co-worker", "neighbor"})  # XFN
_MAY_BE_FRONT = re.compile(r"(/[^/]+)?/((index|default|home|main|menu|nav|sidebar)\w*(\.\w+)?)?")
_ORDER = list(Place)


@dataclass(frozen=True, slots=True)
class LinkRules:
    """Which of a page's links count."""

    select: str | None = None
    count_nofollow: bool = False
    count_boilerplate: bool = False

    def check(self) -> None:
        try:
            LexborHTMLParser("<p>").css(self.select or "p")
        except SelectolaxError:
            raise UsageError(
                f"--select {self.select!r} is not a CSS selector. Give one such as main or .post."
            ) from None


@dataclass(frozen=True, slots=True)
class Document:
    tree: LexborHTMLParser
    url: str
    base: str  # what its links are resolved against
    codec: str = "utf-8"
    is_list: bool = False  # its address or title calls it a list of other sites
    generator: str = ""  # the program that it says it was made with


@dataclass(slots=True)
class Found:
    out: dict[str, float] = field(default_factory=dict)
    anchors: dict[str, Sequence[str]] = field(default_factory=dict)
    skipped: Counter[str] = field(default_factory=Counter)
    frames: list[str] = field(default_factory=list)
    unlisted: int = 0
    boilerplate: int = 0  # links that were left out as such
    unmatched: bool = False  # the selector matches nothing here

    @property
    def listed(self) -> int:
        return sum(place == Place.BLOGROLL for _, place in self.anchors.values())


@dataclass(slots=True)
class _Outside:
    element: LexborNode
    target: str
    rel: frozenset[str]
    text: str = ""
    place: Place | None = None


def find(document: Document, rules: LinkRules) -> Found:
    found, places = Found(), Places()
    elements = document.tree.css(LINKS)
    if rules.select:
        parts = document.tree.css(rules.select)
        elements, found.unmatched = list(_within(parts, elements)), not parts
    own: dict[str, LexborNode] = {}
    outside: list[_Outside] = []
    origins = _origins(document.url)
    for element, target, rel in _resolved(document, elements, found):
        is_own = target.startswith(origins)
        if element.tag in ("frame", "iframe"):
            found.frames.append(target)
            if element.tag == "iframe" and not is_own:
                continue  # a video, a map or an advertisement
        if not is_own:
            outside.append(_Outside(element, target, rel))
        elif rules.count_nofollow or UNENDORSED.isdisjoint(rel):
            own.setdefault(target, element)
        else:
            continue
        found.out[target] = 1.0
    _describe_own(document.url, own, places, found)
    if outside:
        kept = _describe_outside(document, outside, rules, places, found)
        found.out = {target: 1.0 for target in found.out if target in own or target in kept}
    return found


@lru_cache(maxsize=1024)
def _origins_of(host: str) -> tuple[str, ...]:
    return tuple(f"{scheme}://{www}{host}/" for scheme in ("https", "http") for www in ("", "www."))


def _origins(url: str) -> tuple[str, ...]:
    return _origins_of(urls.authority(url).removeprefix("www."))


def _resolved(
    document: Document, elements: list[LexborNode], found: Found
) -> Iterator[tuple[LexborNode, str, frozenset[str]]]:
    """Each link with its target and its `rel`. Resolving is costly, so it is done once an href."""
    targets: dict[str, str | None] = {}
    repeats: set[str] = set()
    for element in elements:
        given = element.attributes
        href = given.get("href") or given.get("src") or forwarding.decoded(given.get("data-url"))
        href = href.partition("#")[0]
        if href in repeats:
            continue
        if href not in targets:
            found.unlisted += len(targets) >= MAX_LINKS
            targets[href] = None if found.unlisted else _target(document, href, found.skipped)
        rel = _relations(given.get("rel"))
        # A link to another site is judged wherever it stands. For any other, once is enough.
        if not rel and "//" not in href:
            repeats.add(href)
        if target := targets[href]:
            yield element, target, rel


def _target(document: Document, href: str, skipped: Counter[str]) -> str | None:
    try:
        spelled = href if href.isascii() else _legacy_query(href, document.codec)
        target = urls.resolve(document.base, spelled)
    except ValueError:
        skipped[Problem.INVALID_LINK] += 1
        return None
    if target is None:
        return None
    target = _usable(target)
    if target is None:
        skipped[Problem.TRAP_LINK] += 1
    return None if target == document.url else target


@lru_cache(maxsize=4096)
def _usable(url: str) -> str | None:
    target = forwarding.unwrapped(url)
    return None if urls.is_trap(target) else sys.intern(target)


@lru_cache(maxsize=256)
def _relations(rel: str | None) -> frozenset[str]:
    return frozenset((rel or "")[:200].lower().replace(",", " ").split())


def _describe_own(url: str, own: dict[str, LexborNode], places: Places, found: Found) -> None:
    """A page's menu is the same on every page, so it is kept only where a site may begin."""
    may_be_front = _MAY_BE_FRONT.fullmatch(urls.path(url)) is not None
    for number, (target, element) in enumerate(own.items()):
        full = len(found.anchors) >= MAX_OWN_ANCHORS
        if number >= MAX_MENU or (not may_be_front and (full or number >= 2 * MAX_OWN_ANCHORS)):
            break
        place = places.of(element.parent) or Place.TEXT
        if may_be_front or place in (Place.TEXT, Place.BLOGROLL):
            text = label_of(element)
            if not full or naming(text):
                found.anchors[target] = anchor(text, place)


def _describe_outside(
    document: Document, links: list[_Outside], rules: LinkRules, places: Places, found: Found
) -> set[str]:
    """The targets that count. A link that stands in several places is known by the best."""
    middle = links[MAX_OUTSIDE:-MAX_OUTSIDE]
    del links[MAX_OUTSIDE:-MAX_OUTSIDE]
    for link in links:
        link.text, link.place = label_of(link.element), _place(document, link, places)
    _mark_friends(links)
    if not rules.count_nofollow and any(link.rel for link in (*links, *middle)):
        links = _endorsed(links)
        middle = [link for link in middle if UNENDORSED.isdisjoint(link.rel)]
    targets = {link.target for link in links}
    if not rules.count_boilerplate:
        judge, last = Boilerplate(document.url, document.generator), len(links) - LAST_LINKS
        links = [
            link
            for number, link in enumerate(links)
            if not judge.holds(link.element, link.target, link.text, link.place, number >= last)
        ]
    _mark_lists(links)
    best: dict[str, Sequence[str]] = {}
    for link in sorted(links, key=lambda link: (_rank(link.place), not link.text)):
        best.setdefault(link.target, anchor(link.text, link.place or Place.TEXT))
    found.anchors.update(list(best.items())[:MAX_ANCHORS])
    found.boilerplate = len(targets) - len(best)
    return best.keys() | {link.target for link in middle}


def _place(document: Document, link: _Outside, places: Places) -> Place | None:
    parent = link.element.parent
    place = places.of(parent)
    if (document.is_list and place in (None, Place.TEXT)) or not PERSONAL.isdisjoint(link.rel):
        return Place.BLOGROLL
    if parent is not None and parent.tag != "p" and places.under_list_heading(link.element):
        return Place.BLOGROLL
    return place


def _rank(place: Place | None) -> int:
    return _ORDER.index(place or Place.TEXT)


def _endorsed(links: list[_Outside]) -> list[_Outside]:
    """Some themes mark a whole list of friends nofollow. Its author still chose each of them."""
    roll = [link for link in links if link.place == Place.BLOGROLL and _is_home(link.target)]
    marked = [link for link in roll if link.rel & UNENDORSED == {"nofollow"}]
    excused = set(map(id, marked)) if len(marked) >= max(MIN_LIST, 0.8 * len(roll)) else set()
    return [link for link in links if UNENDORSED.isdisjoint(link.rel) or id(link) in excused]


def _mark_friends(links: list[_Outside]) -> None:
    """A list whose items are mostly other sites' front pages is a blogroll, wherever it stands.

    Its last item may still be a credit. A list that is marked nofollow may be one of commenters,
    unless its links are cards with a picture and a name.
    """
    if sum(urls.is_front_page(link.target) for link in links) < MIN_LIST:
        return
    lists = defaultdict(list)
    for link in links:
        around = list(ancestors(link.element, 2))
        if link.place != Place.BLOGROLL and len(around) == 2 and _opens_item(link, around[0]):
            lists[around[1].mem_id].append(link)
    for items in lists.values():
        fronts = {urls.origin(each.target) for each in items if urls.is_front_page(each.target)}
        if len(fronts) > max(MIN_LIST, len(items) / 2):
            for link in items[: -1 if items[-1].place == Place.FOOTER else None]:
                link.place = Place.BLOGROLL


def _opens_item(link: _Outside, item: LexborNode) -> bool:
    element, before = link.element, link.element.prev
    if item.tag not in ("li", "div", "dd") or not text_of(element):
        return False
    if before is not None and (before.prev is not None or (before.text_content or "").strip()):
        return False
    if UNENDORSED.isdisjoint(link.rel):
        return True
    return element.css_first("img") is not None and "comment" not in marks_around(element, 4)


def _mark_lists(links: list[_Outside]) -> None:
    """Several links to front pages, outside any paragraph, are a blogroll in any language."""
    items = [
        link
        for link in links
        if (parent := link.element.parent) and parent.tag != "p" and _is_home(link.target)
    ]
    counts = Counter(link.place for link in items)
    for link in items:
        if counts[link.place] >= MIN_LIST and link.place != Place.FOOTER:
            link.place = Place.BLOGROLL


def _is_home(url: str) -> bool:
    """Whether the address could be a site's own: a front page, or a folder such as /blog/."""
    return urls.path(url).strip("/").count("/") == 0


def _within(parts: list[LexborNode], links: list[LexborNode]) -> Iterator[LexborNode]:
    """Each element is visited once, however the parts nest."""
    inside = {part.mem_id: True for part in parts}
    for link in links:
        path = []
        element: LexborNode | None = link
        while element is not None and element.mem_id not in inside:
            path.append(element.mem_id)
            element = element.parent
        selected = element is not None and inside[element.mem_id]
        inside.update(dict.fromkeys(path, selected))
        if selected:
            yield link


def _legacy_query(href: str, codec: str) -> str:
    """Browsers send a path in UTF-8, but a query in the page's own encoding."""
    address, mark, query = href.partition("?")
    if codec.startswith("utf"):
        return href
    return address + mark + re.sub(r"[^\0-\x7f]+", lambda run: _escape(run[0], codec), query)


def _escape(characters: str, codec: str) -> str:
    return quote(characters, encoding=codec, errors="xmlcharrefreplace")
