"""What a page is about: the start of its text, its language and its main words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from itertools import islice
from typing import NamedTuple

from selectolax.lexbor import LexborHTMLParser, LexborNode

from crawler.sources.web.observe.elements import tidy
from crawler.words import language as languages
from crawler.words.split import main_words

MAX_DESCRIPTION = 300  # characters
MAX_WORDS = 20
MAX_TEXT = 800  # characters from the start of a page's text that its words are taken from
MAX_NODES = 300  # looked at to find that text
MAX_SAMPLE = 400  # characters of each text that the language is told from
MAX_FOOTER = 60_000  # characters from the end of a page
MAX_DETAIL = 30  # characters of a line such as "5 minute read"

_LANGUAGE = re.compile(r"\s*([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}|\d{3}))?\b", re.I)
_COUNT = re.compile(r"(?<![\w/])\d++ ?[^\W\d]+")  # with what it counts
_LINE_END = re.compile(r"<br|</(?:p|div|li|td|footer)>|\||[pP]owered|[tT]heme|[dD]esign")
_TAG = re.compile("<[^<>]*>?")
_HEADINGS = frozenset({"h1", "h2", "h3", "h4"})


@dataclass(frozen=True, slots=True)
class Opening:
    """The start of the text that a page shows, in its main part if it marks one."""

    shown: str = ""
    prose: str = ""  # without menus and lists of links, which say what other pages are about
    own: str = ""  # without the names of other sites, and without a theme's dates and counts


class _Piece(NamedTuple):
    text: str
    is_link: bool
    own: str


def opening(tree: LexborHTMLParser, host: str) -> Opening:
    """The tree must have lost its scripts and all else that is not shown."""
    for part in (tree.css_first("main, article, [role=main]"), tree.body):
        if part is not None and (pieces := _first_pieces(part, host)):
            shown = " ".join(piece.text for piece in pieces)
            own = "\n".join(piece.own for piece in pieces)
            return Opening(shown[:MAX_TEXT], " ".join(_prose(pieces))[:MAX_TEXT], own[:MAX_TEXT])
    return Opening()


def _first_pieces(part: LexborNode, host: str) -> list[_Piece]:
    pieces, size = [], 0
    for node in islice(part.traverse(include_text=True), MAX_NODES):
        text = node.text_content
        if not text or text.isspace() or (parent := node.parent) is None:
            continue
        link = parent if parent.tag == "a" else parent.parent
        size += len(text)
        text = text[:MAX_TEXT].strip()
        if link is not None and link.tag == "a":
            pieces.append(_Piece(text, True, "" if _names_other_site(link, host) else text))
        elif len(text) <= MAX_DETAIL and parent.tag not in _HEADINGS:
            pieces.append(_Piece(text, False, _COUNT.sub(" ", text)))
        else:
            pieces.append(_Piece(text, False, text))
        if size >= MAX_TEXT:
            break
    return pieces


def _names_other_site(link: LexborNode, host: str) -> bool:
    _, slashes, address = (link.attributes.get("href") or "").partition("//")
    return bool(slashes) and host not in address and address.strip("/").count("/") <= 1


def _prose(pieces: list[_Piece]) -> Iterator[str]:
    """A link's text is kept only where it goes on with a sentence."""
    is_in_sentence = False
    for text, is_link, _ in pieces:
        if is_link:
            if is_in_sentence:
                yield text
            is_in_sentence = False
        elif any(map(str.isalpha, text)):
            yield text
            is_in_sentence = text[-1].isalpha()


def is_news(html: str) -> bool:
    """By the types of schema.org, in JSON-LD or in microdata."""
    return "NewsArticle" in html or "NewsMediaOrganization" in html


def copyright_line(html: str) -> str:
    start = max(html.rfind(sign, -MAX_FOOTER) for sign in ("©", "&copy;", "&#169;"))
    if start < 0:
        return ""
    line = _LINE_END.split(html[start : start + 400], maxsplit=1)[0]
    return tidy(unescape(_TAG.sub(" ", line)))


def words(*texts: str, language: str = "") -> dict[str, int]:
    return main_words("\n".join(texts), MAX_WORDS, language)


def language(declared: str, *texts: str) -> str:
    sample = " ".join(text[:MAX_SAMPLE] for text in texts)
    return languages.of_text(sample, declared)


def language_tag(declared: str) -> str:
    """As BCP 47 has it: zh_cn becomes zh-CN."""
    match = _LANGUAGE.match(declared)
    if match is None:
        return ""
    code, script, region = match.groups("")
    return "-".join(filter(None, (code.lower(), script.title(), region.upper())))
