"""RSS, Atom, JSON Feed, OPML and sitemaps. They are often malformed, and are read all the same."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape, unescape
from itertools import islice
from typing import Any

from crawler.sources.web.observe.records import Listed, address

MAX_POSTS = 50
MAX_TAGS = 30_000  # that are read of a feed, since each costs the parser much
MAX_DEPTH = 100  # of folders in an OPML file
MAX_ITEMS = 20_000  # of an OPML file or a sitemap

_ROOT = re.compile(
    r"<(?:\w+:)?(rss|feed|rdf|opml|urlset|sitemapindex|html|!doctype\shtml)[\s>]", re.IGNORECASE
)
_KINDS = {"rss": "feed", "feed": "feed", "rdf": "feed", "opml": "opml"}
_KINDS |= {"urlset": "sitemap", "sitemapindex": "sitemap"}
_POST_END = re.compile(r"</(?:item|entry)>")
_CDATA_OR_TAG = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<", re.DOTALL)
_NUMBERED = re.compile(r"&#(?:[xX]([\da-fA-F]+)|(\d+));")
_OUTLINE = re.compile(
    r"""</outline>|<outline\b((?:"[^"]{0,4000}+"|'[^']{0,4000}+'|[^<>"']){0,8000}+)""", re.I
)
_ATTRIBUTE = re.compile(r"""(?<![\w:])([\w:]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")
_LOCATION = re.compile(r"<loc>\s*+(?:<!\[CDATA\[)?([^<>\s\]]{1,2000}+)")


@dataclass(frozen=True, slots=True)
class Post:
    href: str
    title: str
    html: str
    base: str = ""  # what its links are resolved against, if the feed says so


def root_of(text: str) -> tuple[str, str]:
    """Its kind ("feed", "opml", "sitemap" or nothing), and the text from its root on.

    What stands before the root is dropped, so that no entity is ever declared.
    """
    root = _ROOT.search(text)
    return ("", text) if root is None else (_KINDS.get(root[1].lower(), ""), text[root.start() :])


def sites_in_opml(text: str) -> Iterator[Listed]:
    depth = 0
    for outline in islice(_OUTLINE.finditer(text), MAX_ITEMS):
        if outline[1] is None:
            depth = max(0, depth - 1)
            continue
        pairs = _ATTRIBUTE.findall(outline[1])
        given = {name.lower(): _unescaped(double or single) for name, double, single in pairs}
        site = address(given.get("htmlurl") or given.get("url") or "", bare=True)
        feed = given.get("xmlurl", "").strip()
        if url := site or address(feed) or address(feed.rpartition("/")[0] + "/"):
            yield url, given.get("text") or given.get("title") or ""
        elif not outline[1].endswith("/"):  # a folder
            depth += 1
            if depth > MAX_DEPTH:
                return


def _unescaped(value: str) -> str:
    """An address may have a bare "&" before a word such as "copy", which is no entity."""
    return re.sub(r"&#?\w{1,10};", lambda entity: unescape(entity[0]), value)


def addresses_in_sitemap(text: str) -> Iterator[str]:
    return (_unescaped(each[1]) for each in islice(_LOCATION.finditer(text), MAX_ITEMS))


def posts_in_xml(text: str) -> list[Post] | None:
    """None if the feed cannot be read."""
    import feedparser

    # Else it looks for another XML parser before each feed, and results depend on what it finds.
    feedparser.api.PREFERRED_XML_PARSERS.clear()
    # It is given a stream, since it would take a text for an address or a file's name.
    stream = io.BytesIO(_NUMBERED.sub(_character, _first_posts(text)).encode(errors="replace"))
    try:
        feed = feedparser.parse(stream, sanitize_html=False, resolve_relative_uris=False)
    except Exception:  # it is meant to raise nothing, but does on some broken markup
        return None
    return list(map(_post, feed.entries[:MAX_POSTS]))


def _first_posts(text: str) -> str:
    last_post = next(islice(_POST_END.finditer(text), MAX_POSTS - 1, None), None)
    last_tag = next(islice(_CDATA_OR_TAG.finditer(text), MAX_TAGS, None), None)
    return text[: min((each.end() for each in (last_post, last_tag) if each), default=None)]


def _character(reference: re.Match[str]) -> str:
    """The parser fails on a number that is no character."""
    digits, base = (reference[1], 16) if reference[1] else (reference[2], 10)
    number = int(digits[:9], base)
    is_character = 0 < number <= 0x10FFFF and not 0xD800 <= number <= 0xDFFF
    return reference[0] if is_character and len(digits) < 9 else " "


def _post(entry: Any) -> Post:
    bodies = [*entry.get("content", ()), entry.get("summary_detail") or {}]
    body: Any = next((each for each in bodies if each.get("value")), {})
    link, title = entry.get("link") or "", entry.get("title") or ""
    return Post(link, title, body.get("value", ""), body.get("base") or "")


def posts_in_json(value: Any) -> list[Post] | None:
    """None if it is no JSON Feed."""
    if not isinstance(value, dict) or "jsonfeed.org" not in str(value.get("version"))[:100]:
        return None
    items = value["items"][:MAX_POSTS] if isinstance(value.get("items"), list) else []
    posts = []
    for item in filter(lambda item: isinstance(item, dict), items):
        given = {key: text for key, text in item.items() if isinstance(text, str)}
        title, about = given.get("title", ""), escape(given.get("external_url", ""))
        link = f'<a href="{about}">{escape(title)}</a>' if about else ""
        posts.append(Post(given.get("url", ""), title, given.get("content_html", "") + link))
    return posts
