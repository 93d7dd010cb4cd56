"""Observes the body of an HTML page."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from selectolax.lexbor import LexborHTMLParser, SelectolaxError

from crawler import urls
from crawler.entry import MAX_OPENING, Place
from crawler.errors import UsageError
from crawler.net.headers import Headers
from crawler.sources.web.names import Naming, page_naming
from crawler.sources.web.observation import Link, Mark, Observation, Scripts
from crawler.sources.web.observe import about, anchors, charset, nesting, outline, records, scripts
from crawler.sources.web.observe.document import Document
from crawler.sources.web.observe.elements import tidy
from crawler.sources.web.observe.head import read_head
from crawler.sources.web.observe.scripts import Code

BARE_TEXT = 500  # characters; a page with less may be waiting for its scripts to fill it
MAX_DEPTH = 3  # folders; a deeper page is searched for lists only if its name says so
FEW_LINKS = 5  # a page with short text and no more links than this is nearly empty
MAX_NOTICES = 10  # <noscript> elements with a text
MENU = 30  # links that a page may have and still show nothing of its own
MAX_LISTED = 300  # sites taken from a page's own scripts

UNSHOWN = ["script", "style", "noscript", "template", "select", "svg"]

_FRAMESET = re.compile("<(?i:frameset)")
_NOSCRIPT_TEXT = re.compile(r"<noscript[^<>]{0,200}+>\s*+(?!<(?:img|link|style|meta|iframe|/|!))")


def check_selector(select: str | None) -> None:
    try:
        LexborHTMLParser("<p>").css(select or "p")
    except SelectolaxError:
        raise UsageError(
            f"--select {select!r} is not a CSS selector. Give one such as main or .post."
        ) from None


def observe(seen: Observation, body: bytes, headers: Headers, select: str | None) -> Observation:
    """`seen`, with what its body shows."""
    text, codec = charset.decode(body, headers.get("content-type", ""))
    length = nesting.safe_length(text)
    is_as_sent = codec == "utf-8" and length == len(text) and "\ufffd" not in text
    tree = _parsed(text[:length], body if is_as_sent else None)
    head, base, generator = read_head(seen.url, tree, headers)
    document = Document(tree, seen.url, base, codec, page_naming(seen.url, head.title), generator)
    found = anchors.find(document, select)
    has_few_links = len(found.links) <= FEW_LINKS or seen.status >= 400  # as a refusal counts none
    code = scripts.code_of(tree)
    traces = outline.traces(tree, code.inline) if has_few_links else []
    ring = scripts.of_ring(document, code)

    # From here on, the tree is cut down step by step.
    tree.strip_tags(UNSHOWN, recursive=True)
    opening = about.opening(tree, urls.bare_host(seen.url))
    in_scripts, listed = Scripts(), list[Link]()
    if code.is_present:
        in_scripts = replace(_scripts(document, code, opening.shown), ring=ring)
        if not select and (document.is_list or urls.path(seen.url).count("/") <= MAX_DEPTH):
            is_bare = len(opening.shown) < BARE_TEXT
            if not (is_bare or document.naming >= Naming.GROUP):
                code = replace(code, inline=code.short)
            listed = _listed(document, code.inline, is_bare)
            in_scripts = _with_files(in_scripts, document, code, is_bare, len(found.links))
    outlined, sample = outline.take(tree, traces)
    language = about.language(head.language, head.title, sample, opening.own, head.description)

    detail = seen.detail
    if length < len(text):
        detail = "it is nested too deeply to read to the end"
    elif found.unlisted:
        detail = f"it has more than {anchors.MAX_LINKS:,} links"
    return replace(
        seen,
        detail=detail,
        head=head,
        scripts=in_scripts,
        opening=tidy(opening.prose, MAX_OPENING),
        calls_itself_news=about.is_news(text),
        copyright=about.copyright_line(text),
        language=language,
        words=about.words(head.title, head.description, opening.own, language=language),
        links=[*found.links, *listed],
        unlisted=found.unlisted,
        skipped=dict(found.skipped),
        selected_nothing=found.selected_nothing,
        outline=outlined,
    )


def _parsed(text: str, in_utf8: bytes | None) -> LexborHTMLParser:
    """The parser runs no scripts, so it lets a <noscript> spill: out of the head, or over the rest
    of the page if a tag in it is left open. A <body> before it and an <object> in it prevent both.
    """
    pieces, done = [], 0
    for notice in islice(_notices(text), MAX_NOTICES):
        end = text.find("</noscript>", notice.end())
        if notice.start() >= done and end >= 0:
            inside = text[notice.end() : end]
            pieces += [text[done : notice.start()], f"<body><noscript><object>{inside}</object>"]
            done = end
    if not pieces or _FRAMESET.search(text):  # a body would replace the frames
        return LexborHTMLParser(in_utf8 or text)
    return LexborHTMLParser("".join([*pieces, text[done:]]))


def _notices(text: str) -> Iterator[re.Match[str]]:
    """As `finditer`, which takes several times as long as `find` to pass over other text."""
    start = -1
    while (start := text.find("<noscript", start + 1)) >= 0:
        if notice := _NOSCRIPT_TEXT.match(text, start):
            yield notice


def _scripts(document: Document, code: Code, shown: str) -> Scripts:
    is_bare = len(shown) < BARE_TEXT
    is_short = len(shown) < scripts.SHELL_TEXT
    return Scripts(
        present=True,
        target=scripts.redirect(document, code.inline) if is_short else "",
        is_app=scripts.is_app(document.tree),
        is_shell=scripts.is_shell(document.tree, shown, code.inline),
        has_empty_body=is_bare and scripts.has_empty_body(document, code),
    )


def _listed(document: Document, code: str, is_bare: bool) -> list[Link]:
    """The other sites that the page's own scripts list."""
    has_empty_box = is_bare and document.tree.css_first(scripts.EMPTY_BOX) is not None
    if document.naming >= Naming.GROUP:
        listed = records.in_framework_data(code)
    elif has_empty_box or records.names_a_list(code):
        listed = records.in_code(code)
    else:
        return []
    host = urls.authority(document.url)
    return [
        Link(target, tidy(name), Place.BLOGROLL, frozenset({Mark.DATA}))
        for target, name in listed[:MAX_LISTED]
        if urls.authority(target) != host
    ]


def _with_files(
    found: Scripts, document: Document, code: Code, is_bare: bool, links: int
) -> Scripts:
    is_front = urls.is_front_page(document.url)
    may_hold_list = document.is_list or is_bare or is_front
    is_empty = may_hold_list and scripts.has_empty_list(document, is_bare)
    lacks_all = found.is_shell or found.has_empty_body or (is_front and is_bare and links <= MENU)
    loads = scripts.loaded_files(document, code, document.is_list or is_empty, lacks_all)
    return replace(found, loads=loads, has_empty_list=is_empty and document.is_list)
