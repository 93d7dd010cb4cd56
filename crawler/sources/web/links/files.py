"""Reads a file that a page names into an entry. Its content says what it is, and not its name."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from html import escape

from selectolax.lexbor import LexborHTMLParser

from crawler import urls
from crawler.entry import Entry, Place, anchor
from crawler.problems import Problem
from crawler.sources.web import about, charset, nesting
from crawler.sources.web.links import anchors, feeds, records, scripts
from crawler.sources.web.links.anchors import Document, LinkRules
from crawler.sources.web.links.names import is_list_page
from crawler.sources.web.links.places import tidy

MAX_SITES = 2000  # from one file
MAX_POST = 200_000  # characters

_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.:-]+)""")


def parse(url: str, body: bytes, content_type: str, rules: LinkRules) -> Entry:
    if (declared := _XML_ENCODING.match(body)) and "charset" not in content_type.lower():
        content_type = f"text/xml; charset={declared[1].decode()}"
    text = charset.decode(body, content_type)[0].lstrip("\ufeff \t\r\n")
    if text.startswith("<"):
        root = feeds.parse_xml(text)
        if root is None:
            return _markup(url, text, rules)
        if root.tag == "opml":
            return _list(feeds.sites_in_opml(root))
        return _feed(url, feeds.posts_in_xml(root), rules)
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return _script(url, text[: scripts.MAX_SCRIPT], rules)
    posts = feeds.posts_in_json(value)
    return _list(records.in_json(value)) if posts is None else _feed(url, posts, rules)


def _list(listed: Iterable[records.Listed]) -> Entry:
    names: dict[str, str] = {}
    for url, name in listed:
        names.setdefault(url, name)
    kept = list(names)[:MAX_SITES]
    return Entry(
        out=dict.fromkeys(kept, 1.0),
        unlisted=len(names) - len(kept),
        anchors={url: anchor(tidy(names[url]), Place.BLOGROLL) for url in kept},
    )


def _script(url: str, code: str, rules: LinkRules) -> Entry:
    """A script may hold a list, write one as HTML, or ask for one."""
    if listed := records.in_code(code):
        return _list(listed)
    if "document.write" in code and is_list_page(url, ""):
        return _markup(url, code.replace("\\", ""), rules)
    if hrefs := scripts.requested(code)[: scripts.MAX_FILES]:
        return Entry(notes={"loads": hrefs})
    if url.partition("?")[0].endswith(".js"):
        return Entry()
    if listed := records.in_lines(code):
        return _list(listed)
    return Entry(problem=Problem.TRUNCATED, detail="it cannot be read as a feed, OPML or JSON")


def _markup(url: str, text: str, rules: LinkRules) -> Entry:
    found = anchors.find(Document(_tree(text), url, url, is_list=is_list_page(url, "")), rules)
    return Entry(out=found.out, anchors=found.anchors, notes={"markup": True})


def _tree(html: str) -> LexborHTMLParser:
    return LexborHTMLParser(html[: nesting.safe_length(html)])


def _address(feed: str, post: feeds.Post) -> str:
    with suppress(ValueError):
        return urls.resolve(feed, post.href[: urls.MAX_LENGTH]) or feed
    return feed


def _feed(url: str, posts: list[feeds.Post], rules: LinkRules) -> Entry:
    """Each link's evidence is the post that holds it."""
    feed = Entry(words=about.words(*(tidy(post.title, 200) for post in posts)))
    sources: dict[str, list[list[str]]] = {}
    described = dict(feed.anchors)
    addresses = [_address(url, post) for post in posts]
    # Posts that all have one host are the site's own, even if that is an old or a mistaken name.
    hosts = set(map(urls.bare_host, addresses))
    home = hosts.pop() if len(hosts) == 1 and len(posts) > 1 else urls.bare_host(url)
    for post, address in zip(posts, addresses, strict=True):
        # In a blog of links, a post's own address is the page that it is about.
        own = f'<a href="{escape(address)}">{escape(tidy(post.title))}</a>'
        tree = _tree(f"<article>{post.html[:MAX_POST]}<p>{own}")
        found = anchors.find(Document(tree, url, address), rules)
        for target in found.out:
            is_misnamed = urls.bare_host(target) == home != urls.bare_host(url)
            if len(sources) < MAX_SITES and target not in sources and not is_misnamed:
                sources[target] = [[url if target == address else address, target]]
                described[target] = found.anchors.get(target, anchor("", Place.TEXT))
    return replace(feed, out=dict.fromkeys(sources, 1.0), evidence=sources, anchors=described)
