"""Reads one HTML page into an entry."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import Any
from urllib.parse import quote

import httpx
from ada_url import join_url
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from crawler import urls
from crawler.entry import MAX_LABEL, Entry
from crawler.errors import UsageError
from crawler.problems import Problem
from crawler.sources.robots import TOKEN
from crawler.sources.web import charset, directives, nesting

MAX_LINKS = 20_000  # distinct ones on a page
MAX_LINK_TEXT = 50_000
SHELL_TEXT = 200  # a page with scripts, no links and less text than this was not really served

LINKS = "a[href], area[href], frame[src]"
UNENDORSED = frozenset({"nofollow", "ugc", "sponsored"})
LINK_LIST = re.compile(
    r"\b(blog-?roll|links|friends|webring|partners?|resources|elsewhere|recommended|members"
    r"|following|bookmarks|directory|liens|enlaces|linkliste|collegamenti|ссылки)\b|友链|友情|リンク",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class LinkRules:
    """Which of a page's links count."""

    select: str | None = None
    count_nofollow: bool = False

    def check(self) -> None:
        try:
            LexborHTMLParser("<p>").css(self.select or "p")
        except SelectolaxError:
            raise UsageError(
                f"--select {self.select!r} is not a CSS selector. Give one such as main or .post."
            ) from None


def parse(url: str, body: bytes, headers: httpx.Headers, link_rules: LinkRules) -> Entry:
    text, codec = charset.decode(body, headers.get("content-type", ""))
    length = nesting.safe_length(text)
    page = LexborHTMLParser(text[:length])
    head = _Head(url, page, headers)
    if head.refresh and not urls.is_file(head.refresh):  # a download leaves the page in place
        return Entry(alias_of=head.refresh)
    label = _title(page)
    if "nofollow" in head.rules:
        problem = Problem.NOINDEX if "noindex" in head.rules else Problem.NOFOLLOW
        return Entry(label=label, problem=problem, detail="it asks that its links not be followed")

    anchors = _anchors(page, link_rules)
    out, skipped = _targets(url, head.base, anchors, codec)
    problem, detail = Problem.NONE, ""
    if "noindex" in head.rules:
        problem, detail = Problem.NOINDEX, "it asks crawlers not to list it"
    elif length < len(text):
        problem, detail = Problem.TRUNCATED, "it is nested too deeply to read to the end"
    elif len(anchors) > MAX_LINKS:
        problem, detail = Problem.TRUNCATED, f"it has more than {MAX_LINKS:,} links"
    elif not out and _is_script_shell(page):
        problem, detail = Problem.SCRIPT_SHELL, "it shows nothing without JavaScript"
    notes = {**head.notes, "link_lists": _link_lists(url, head.base, anchors)}
    return Entry(
        out=out,
        unlisted=max(0, len(anchors) - MAX_LINKS),
        label=label,
        problem=problem,
        detail=detail,
        skipped=skipped,
        notes={name: value for name, value in notes.items() if value},
    )


class _Head:
    """What a page says about itself."""

    def __init__(self, url: str, page: LexborHTMLParser, headers: httpx.Headers) -> None:
        self.base = url
        base: str | None = None
        refresh = headers.get("refresh")
        robots = headers.get_list("x-robots-tag")
        related: dict[str, str] = {}
        for tag in page.css("base[href], meta[content], link[rel][href]"):
            given = {name: value or "" for name, value in tag.attributes.items()}
            if tag.tag == "base":
                base = given["href"] if base is None else base
            elif tag.tag == "link":
                for relation in given["rel"].lower().split():
                    related.setdefault(relation, given["href"])
            elif given.get("name", "").strip().lower() in ("robots", TOKEN):
                robots.append(given["content"])
            elif given.get("http-equiv", "").lower() == "refresh" and not _in_noscript(tag):
                refresh = refresh or given["content"]
        if _target(url, base):
            self.base = join_url(url, base or "")
        self.rules = directives.robots_rules(robots)
        self.refresh = self._other(url, directives.refresh_target(refresh or ""))
        canonical = related.get("canonical") or directives.canonical_target(headers.get("link", ""))
        self.notes: dict[str, Any] = {
            "canonical": self._other(url, canonical),
            "api": _target(self.base, related.get("edituri")),
        }

    def _other(self, url: str, href: str | None) -> str | None:
        target = _target(self.base, href)
        return None if target == url else target


def _in_noscript(tag: LexborNode) -> bool:
    """Whole sites send visitors without JavaScript to one notice. That makes no two pages one."""
    return tag.parent is not None and tag.parent.tag == "noscript"


def _target(base: str, href: str | None) -> str | None:
    try:
        target = urls.resolve(base, href) if href else None
    except ValueError:
        return None
    return None if target is None or urls.is_trap(target) else target


def _title(page: LexborHTMLParser) -> str:
    title = page.css_first("title")
    return " ".join(title.text()[: 10 * MAX_LABEL].split())[:MAX_LABEL] if title else ""


def _anchors(page: LexborHTMLParser, link_rules: LinkRules) -> dict[str, LexborNode]:
    """One element for each href. Resolving is the costly step, so repeats are dropped first."""
    found = page.css(LINKS)
    anchors: dict[str, LexborNode] = {}
    for anchor in _within(page.css(link_rules.select), found) if link_rules.select else found:
        given = anchor.attributes
        href = (given.get("href") or given.get("src") or "").partition("#")[0]
        if href not in anchors:
            rel = given.get("rel")
            if not rel or link_rules.count_nofollow or UNENDORSED.isdisjoint(_tokens(rel)):
                anchors[href] = anchor
    return anchors


def _within(parts: list[LexborNode], anchors: list[LexborNode]) -> Iterator[LexborNode]:
    """Each element is visited once, however the parts nest."""
    inside = {part.mem_id: True for part in parts}
    for anchor in anchors:
        path = []
        element: LexborNode | None = anchor
        while element is not None and element.mem_id not in inside:
            path.append(element.mem_id)
            element = element.parent
        selected = element is not None and inside[element.mem_id]
        inside.update(dict.fromkeys(path, selected))
        if selected:
            yield anchor


def _tokens(rel: str) -> list[str]:
    return rel.lower().replace(",", " ").split()


def _targets(
    url: str, base: str, anchors: dict[str, LexborNode], codec: str
) -> tuple[dict[str, float], dict[str, int]]:
    out: dict[str, float] = {}
    skipped: Counter[str] = Counter()
    for href in list(anchors)[:MAX_LINKS]:
        try:
            target = urls.resolve(base, href if href.isascii() else _legacy_query(href, codec))
        except ValueError:
            skipped[Problem.INVALID_LINK] += 1
            continue
        if target is not None and urls.is_trap(target):
            skipped[Problem.TRAP_LINK] += 1
        elif target is not None and target != url:
            out[sys.intern(target)] = 1.0
    return out, dict(skipped)


def _legacy_query(href: str, codec: str) -> str:
    """Browsers send a path in UTF-8, but a query in the page's own encoding."""
    address, mark, query = href.partition("?")
    if codec.startswith("utf"):
        return href
    return address + mark + re.sub(r"[^\0-\x7f]+", lambda run: _escape(run[0], codec), query)


def _escape(characters: str, codec: str) -> str:
    return quote(characters, encoding=codec, errors="xmlcharrefreplace")


def _link_lists(url: str, base: str, anchors: dict[str, LexborNode]) -> list[str]:
    """Where a page that may be a site's front page says that the site keeps its links."""
    if "." in urls.path(url).rpartition("/")[2] and not urls.is_front_page(url):
        return []
    texts = ((href, anchor.text()) for href, anchor in list(anchors.items())[:500])
    # Links that each wrap the rest of the page would have it copied hundreds of times.
    short = takewhile(lambda pair: len(pair[1]) < MAX_LINK_TEXT, texts)
    named = (href for href, text in short if len(text) < 40 and LINK_LIST.search(text))
    return [target for href in named if (target := _target(base, href))]


def _is_script_shell(page: LexborHTMLParser) -> bool:
    if page.css_first("a[href]:not(noscript a):not([href^='#'])") or not page.css_first("script"):
        return False
    page.strip_tags(["script", "style", "noscript"])
    words = page.body.text(separator=" ").split() if page.body else []
    mount = page.css_first("div[id]:empty, app-root, #root, #app, #__next")
    return not words or (len(" ".join(words)) < SHELL_TEXT and mount is not None)
