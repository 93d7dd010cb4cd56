"""Pages that answer 200 in place of what was asked for: missing, parked, walled or out of order.

Such a page says so in a heading or a sentence of its own, and has little else to say. A page that
discusses the same subject has other words in that heading, or a longer text.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from html import unescape
from itertools import islice

import httpx
from selectolax.lexbor import LexborHTMLParser

from crawler import urls
from crawler.entry import Entry
from crawler.sources.web import charset, nesting
from crawler.sources.web.notice_phrases import NOT_FOUND, NOTICES

SEARCHED = 100_000  # bytes, for headings
SMALL = 20_000  # bytes: a larger page says what it is in a heading
BRIEF = 200  # characters: in a text this short, any sentence counts as a heading
HEADINGS = 3
LONGEST_LINE = 2000  # characters
FRIENDS = 3  # a front page that links to this many other hosts is a site, whatever its name

_SUSPECT = re.compile("|".join(f"{each.says}|{each.hints}" for each in NOTICES))
_HEADING = re.compile(rb"<[hH]([12])\b[^<>]{0,300}>(.{0,400}?)</[hH][12]", re.DOTALL)
_TAG = re.compile(r"<[^<>]*>")
_STRESS = re.compile(r"</?(?:b|strong|em|i|span)\b[^<>]*>")
_BREAK = re.compile(r"\s[-–—|·•»«‹›/]+\s|[|｜_！。，]|::|[:.!?](?:\s|$)")  # noqa: RUF001
_APOLOGY = re.compile(r"^\W*(?:(?:(?:we(?:'re| are) )?sorry|w?h?oo+ps|uh.oh|抱歉)\W+(?:but )?)*")
_CLUES = [
    clue.encode()
    for clue in (
        *("for sale", "is domain", "t be found", "ot found", "ot Found", "t exist", "r maint"),
        *("gefunden", "trouv", "encontrad", "найдена", "不存在", "見つかり"),
    )
]
_DISCUSSION = re.compile(r"\b(?:how (?:to|do|i)|what (?:is|does|it|to)|fix(?:ing)?|explained)\b")
_TOPIC = re.compile(r"\b(?:404s?|errors|error (?:pages|codes|messages)|status codes|not found)\b")
_AROUND_TEXT = ["script", "style", "noscript", "nav", "header", "footer", "aside", "a", "select"]


def notice(url: str, entry: Entry, body: bytes, headers: httpx.Headers) -> Entry | None:
    """The failure that the page reports, if it is only a notice. `entry` is what it parsed to."""
    first, second = _headings(body)
    title = _suspect([entry.label])
    main, lesser = title | _suspect(first), _suspect(second)
    if not (main or lesser or _may_be_brief(body)):
        return None
    if _DISCUSSION.search(label := entry.label.lower()) or (not title and _TOPIC.search(label)):
        return None
    others = {urls.authority(target) for target in entry.out} - {urls.authority(url)}
    # A site that is named after an error has that name at the end of its other pages' titles.
    only_named = title and not _suspect(_BREAK.split(entry.label)[:1]) and not lesser
    is_site = len(others) >= FRIENDS and (urls.is_front_page(url) or only_named)
    text = _text(body, headers)
    if not is_site and _is_bare_404(url, title, text):
        return Entry(problem=NOT_FOUND.problem, detail=NOT_FOUND.detail)
    said = main | lesser | (_suspect(text.splitlines()) if len(text) < BRIEF else set())
    for kind in NOTICES:
        if len(text) > kind.longest or (is_site and kind.may_name_a_site):
            continue
        hinted = any(re.fullmatch(kind.hints, each) for each in main)
        proved = hinted and re.search(kind.proof, text, re.MULTILINE)
        if proved or any(re.fullmatch(kind.says, each) for each in said):
            return Entry(problem=kind.problem, detail=kind.detail)
    return None


def _may_be_brief(body: bytes) -> bool:
    """A quick test for a notice without a heading, which spares other pages a second parse."""
    for clue in _CLUES if len(body) < SMALL else ():
        if (at := body.find(clue)) >= 0:
            around = body[max(0, at - BRIEF) : at + BRIEF].decode(errors="replace")
            pieces = _TAG.split(_STRESS.sub("", around))
            if _suspect(unescape(each) for each in pieces if clue.decode() in each):
                return True
    return False


def _is_bare_404(url: str, title: set[str], text: str) -> bool:
    """A title of "404" needs no known language, unless the number is the page's own subject."""
    sentences = [line for line in text.splitlines() if not _suspect([line])]
    is_subject = "404" in url or any("404" in line for line in sentences)
    return any("404" in part for part in title) and len(text) < BRIEF and not is_subject


def _headings(body: bytes) -> tuple[list[str], list[str]]:
    """The first few, of rank 1 and of rank 2. A heading that is a link names another page."""
    found: tuple[list[str], list[str]] = [], []
    own = (match for match in _HEADING.finditer(body, 0, SEARCHED) if b"<a " not in match[2])
    for match in islice(own, HEADINGS):
        found[int(match[1]) - 1].append(unescape(_TAG.sub(" ", match[2].decode(errors="replace"))))
    return found


def _suspect(lines: Iterable[str]) -> set[str]:
    return {part for line in lines for part in _suspect_parts(line[:LONGEST_LINE])}


@lru_cache(maxsize=256)  # a page's title and its first heading are often the same
def _suspect_parts(line: str) -> list[str]:
    return list(filter(_SUSPECT.fullmatch, _statements(line)))


def _statements(heading: str) -> list[str]:
    """A heading, and its parts: "Page not found | Tea" has two."""
    whole = _plain(heading)
    parts = (_APOLOGY.sub("", part).strip(" .!…") for part in {whole, *_BREAK.split(whole)})
    return [part for part in parts if part and len(part) < 100]


def _text(body: bytes, headers: httpx.Headers) -> str:
    """What the page itself says, a line for each piece, with marks for what it asks for."""
    source, _ = charset.decode(body, headers.get("content-type", ""))
    page = LexborHTMLParser(source[: nesting.safe_length(source)])
    page.strip_tags(_AROUND_TEXT)
    controls = {"[password]": "input[type=password]", "[button]": "button, input[type=submit]"}
    marks = [mark for mark, selector in controls.items() if page.css_first(selector)]
    page.unwrap_tags(["b", "strong", "em", "i", "span", "code", "q"])
    page.merge_text_nodes()
    pieces = page.body.text(separator="\0").split("\0") if page.body else []
    return "\n".join([*filter(None, map(_plain, pieces)), *marks])


def _plain(text: str) -> str:
    return " ".join(text.lower().replace("\u2019", "'").split())
