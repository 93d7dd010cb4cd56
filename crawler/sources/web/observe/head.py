"""What a page says about itself, in its headers and its meta tags."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ada_url import join_url
from selectolax.lexbor import LexborHTMLParser, LexborNode

from crawler import urls
from crawler.entry import MAX_LABEL
from crawler.net.headers import Headers
from crawler.sources.robots_rules import TOKEN
from crawler.sources.web.observation import Head
from crawler.sources.web.observe import about, directives
from crawler.sources.web.observe.elements import ancestors, tidy

FEED_TYPES = tuple(
    f"application/{kind}" for kind in ("rss+xml", "atom+xml", "rdf+xml", "feed+json")
)
_UNUSED = frozenset({"stylesheet", "preload", "dns-prefetch", "preconnect", "apple-touch-icon"})


class Declared(NamedTuple):
    head: Head
    base: str  # what the page's links are resolved against
    generator: str  # the program that it says it was made with


@dataclass(slots=True)
class _Tags:
    """Of several tags that say one thing, the first counts."""

    related: dict[str, str] = field(default_factory=dict)  # hrefs by relation, "base" among them
    said: dict[str, str] = field(default_factory=dict)  # contents by name
    robots: list[str] = field(default_factory=list)


def read_head(url: str, tree: LexborHTMLParser, headers: Headers) -> Declared:
    tags = _tags(tree)
    base = url
    if urls.usable(url, tags.related.get("base")):
        base = join_url(url, tags.related["base"])

    def other_page(href: str | None) -> str:
        target = urls.usable(base, href)
        return "" if target == url else target

    refresh = directives.refresh_target(headers.get("refresh") or tags.said.get("refresh", ""))
    canonical = tags.related.get("canonical")
    description = tags.said.get("description") or tags.said.get("og:description", "")
    title = next(filter(_is_of_page, tree.tags("title")), None)
    head = Head(
        title=tidy(title.text(), MAX_LABEL) if title else "",
        description=tidy(description, about.MAX_DESCRIPTION),
        language=_language(tree, tags, headers),
        robots=sorted(directives.robots_rules([*headers.get_list("x-robots-tag"), *tags.robots])),
        refresh=other_page(refresh),
        reloads=refresh == "" or urls.usable(base, refresh) == url,
        canonical=other_page(canonical or directives.canonical_target(headers.get("link", ""))),
        feed=urls.usable(base, tags.related.get("feed")),
        blogroll=urls.usable(base, tags.related.get("blogroll")),
        sitemap=urls.usable(base, tags.related.get("sitemap")),
        api=urls.usable(base, tags.related.get("edituri")),
    )
    return Declared(head, base, tags.said.get("generator", ""))


def _is_of_page(title: LexborNode) -> bool:
    """A drawing may have a title of its own."""
    return all(box.tag != "svg" for box in ancestors(title, 8))


def _tags(tree: LexborHTMLParser) -> _Tags:
    tags = _Tags()
    for tag in tree.css("base[href], meta[content], link[rel][href]"):
        given, kind = tag.attributes, tag.tag
        if kind == "meta":
            name = given.get("name") or given.get("property") or given.get("http-equiv") or ""
            name, content = name.strip().lower(), given.get("content") or ""
            if name in ("robots", TOKEN) and "name" in given:
                tags.robots.append(content)
            elif name != "refresh" or _is_obeyed(tag):
                tags.said.setdefault(name, content)
        elif kind == "base":
            tags.related.setdefault("base", given.get("href") or "")
        elif given.get("rel") not in _UNUSED:
            for relation in _relations({name: value or "" for name, value in given.items()}):
                tags.related.setdefault(relation, given.get("href") or "")
    return tags


def _language(tree: LexborHTMLParser, tags: _Tags, headers: Headers) -> str:
    root = tree.root.attributes if tree.root else {}
    return about.language_tag(
        root.get("lang")
        or root.get("xml:lang")
        or tags.said.get("content-language")
        or tags.said.get("og:locale")
        or headers.get("content-language", "")
    )


def _relations(link: dict[str, str]) -> list[str]:
    """A feed of posts counts as `feed`, and an OPML file as `blogroll`, whatever their `rel`."""
    relations, kind = link.get("rel", "").lower().split(), link.get("type", "").lower()
    if kind.strip().startswith(FEED_TYPES) and "alternate" in relations:
        named = f"{link.get('title', '')} {link.get('href', '')}".lower()
        return [] if "comments" in named else ["feed"]
    if "opml" in kind or link.get("href", "").endswith(".opml"):
        return ["blogroll"]
    return [relation for relation in relations if relation != "base"]


def _is_obeyed(refresh: LexborNode) -> bool:
    """Whole sites send visitors without JavaScript to one notice. That makes no two pages one."""
    in_noscript = refresh.parent is not None and refresh.parent.tag == "noscript"
    return "http-equiv" in refresh.attributes and not in_noscript
