"""Pages that answer 200 in place of what was asked for: missing, parked, walled or out of order.

Such a page says so in a heading or a sentence of its own, and has little else to say. A page that
discusses the same subject has other words in that heading, or a longer text.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from html import unescape
from itertools import islice

import httpx
from selectolax.lexbor import LexborHTMLParser

from crawler import urls
from crawler.entry import Entry
from crawler.problems import Problem
from crawler.sources.web import charset, nesting

SEARCHED = 100_000  # bytes, for headings
SMALL = 20_000  # bytes: a larger page says what it is in a heading
BRIEF = 200  # characters: in a text this short, any sentence counts as a heading
HEADINGS = 3
FRIENDS = 3  # a front page that links to this many other hosts is a site, whatever its name


@dataclass(frozen=True, slots=True)
class Notice:
    problem: Problem
    detail: str
    says: str  # a whole heading that needs no more proof
    hints: str = "(?!)"  # a whole heading that needs `proof` in the page's text
    proof: str = ""
    longest: int = 500  # characters of text, without links, menus and forms
    may_name_a_site: bool = True


_ERROR = r"(?:(?:http |server )?(?:error|erreur|fehler|errore|erro|ошибка) ?)?"
_NOT_FOUND = (
    r"(?:(?:the |this |that |your )?(?:requested )?(?:page|post|article|file|content|url|blog|site"
    r"|user|profile|entry|resource|document)(?: (?:that )?you(?:'re| are| were|'ve| have)?"
    r" (?:looking for|requested|asked for|wanted))? )(?:(?:was |is )?not found|not available"
    r"|(?:can't|cannot|can not|could not|couldn't) be found|(?:does not|doesn't|no longer) exists?"
    r"|(?:is )?(?:no longer available|missing)|(?:has been|was) (?:deleted|removed))"
    r"|we (?:can't|cannot|could not|couldn't) find (?:that|this|the) page.{0,30}|no such page"
    r"|seite (?:wurde )?nicht gefunden|page (?:introuvable|non trouvée)|pagina non trovata"
    r"|p[áa]gina (?:no|não) encontrada|pagina niet gevonden|nie znaleziono strony"
    r"|sidan (?:hittades inte|kunde inte hittas)|sayfa bulunamad\u0131|страница не найдена"
    r"|[页頁]面(?:不存在|未找到|找不到了?|[没沒]有?找到)|(?:找不到|未找到)(?:[页頁]面|[网網][页頁])"
    r"|(?:お探しの)?ページ[がは]見つかりません(?:でした)?|페이지를 찾을 수 없습니다"
)
_DOMAIN = r"(?:(?:th(?:is|e) )?domain(?: name)?(?: \S+\.\w+)?|\S+\.[a-z]{2,})"
_LOGIN = r"(?:log|sign) ?-?(?:in|on)"

NOTICES = (
    Notice(
        Problem.GONE,
        "it answers with a page that says it was not found",
        rf"{_ERROR}(?:4(?:04|10)\W*{_ERROR})?(?:{_NOT_FOUND})(?:\W*{_ERROR}404\)?)?"
        rf"|{_ERROR}404\W*{_ERROR}not found|not found\W*404\)?",
        rf"{_ERROR}404(?: error)?(?: page)?|not found|nothing (?:found|here)|oops|error",
        rf"{_NOT_FOUND}|nothing was found|can't find what you|^\W*(?:404\W*)*not found\W*$",
    ),
    Notice(
        Problem.PARKED,
        "its domain is parked, for sale or without a site",
        rf"{_DOMAIN} (?:(?:is|may be|might be) )?(?:available )?for (?:sale|purchase)(?: on \S+)?"
        r"|(?:buy|purchase|get) this domain(?: name)?(?: now| today)?|parked domain|domain parking"
        rf" page|(?:{_DOMAIN}|this (?:web )?(?:page|site)) (?:is|has been) parked\b.{{0,50}}"
        rf"|{_DOMAIN} (?:has |is )?expired|this (?:website|site) is for sale"
        r"|(?:this )?(?:account|website|site|blog) (?:has been |is )?(?:suspended|expired)"
        r"|welcome to nginx|apache2? \w+ default page|default web ?site page|iis windows server"
        r"|(?:diese )?domain (?:steht zum verkauf|kaufen|zu verkaufen)|домен прода[её]тся"
        r"|(?:ce )?(?:nom de )?domaine (?:est )?[àa] vendre|(?:este )?dominio (?:está )?en venta"
        r"|[该此本]?域名(?:正在|可以?)?(?:出售|转让|已过期|已到期)中?",
        longest=3000,
        may_name_a_site=False,
    ),
    Notice(
        Problem.WALL,
        "it asks visitors to log in, pay or agree first",
        rf"(?:please |you (?:must|need to|have to) )?(?:{_LOGIN}|subscribe) to (?:continue|view"
        rf"|read|see|access)\b.{{0,30}}|(?:{_LOGIN}|authentication|authori[sz]ation) required"
        r"|this (?:blog|site|page|content) is (?:private|password[ -]protected)"
        r"|this blog is open to invited readers only|before you continue to \S+",
        rf"(?:please |members? |user )?{_LOGIN}(?: to \S+(?: \S+)?)?|private site|members only"
        r"|password (?:protected|required)|anmeld(?:en|ung)|connexion|se connecter|iniciar sesión"
        r"|accedi|вход|登[录錄入]|ログイン|로그인",
        r"\[password\]",
    ),
    Notice(
        Problem.WALL,
        "it asks visitors to log in, pay or agree first",
        r"(?!)",
        r"before you continue|(?:cookie )?consent(?: required)?|we value your privacy"
        r"|age (?:verification|check)|are you (?:over )?(?:18|21)(?: or older)?",
        r"\[button\]",
    ),
    Notice(
        Problem.MAINTENANCE,
        "it shows a notice of maintenance",
        r"(?:(?:the |this |our )?(?:web)?site (?:is )?|we(?:'re| are) )?(?:currently |temporarily "
        r"|briefly )?(?:(?:down|closed|offline|unavailable) for|under|undergoing)"
        r" (?:scheduled )?maintenance|(?:web)?site (?:is )?temporarily (?:unavailable|offline|down)"
        r"|site en maintenance|sitio en mantenimiento|[网網]站[维維][护護]中|メンテナンス中",
        r"(?:site |scheduled )?maintenance(?: mode)?|wartung(?:sarbeiten|smodus)"
        r"|(?:we(?:'ll| will) )?(?:be )?(?:right back|back (?:soon|shortly))",
        r"(?:back|available) (?:online )?(?:soon|shortly)|right back|(?:again|back) later"
        r"|(?:down for|undergoing|performing(?: some)?) (?:scheduled )?maintenance|in kürze",
    ),
    Notice(
        Problem.SERVER_ERROR,
        "it answers with a page that reports an error",
        rf"{_ERROR}(?:50\d\W*)?(?:internal server error|service (?:temporarily )?unavailable"
        r"|bad gateway)|error establishing a database connection|database error",
        longest=300,
    ),
    Notice(
        Problem.FORBIDDEN,
        "it answers with a page that refuses access",
        rf"{_ERROR}403\W*(?:forbidden|access denied)",
        r"access denied|forbidden",
        r"(?:don't|do not) have permission to",
        longest=300,
    ),
)

_SUSPECT = re.compile("|".join(f"{each.says}|{each.hints}" for each in NOTICES))
_HEADING = re.compile(rb"<[hH]([12])\b[^<>]{0,300}>(.{0,400}?)</[hH][12]", re.DOTALL)
_TAG = re.compile(r"<[^<>]*>")
_BREAK = re.compile(r"\s[-–—|·•»«‹›/]+\s|[|｜_！。，]|::|[:.!?](?:\s|$)")  # noqa: RUF001
_APOLOGY = re.compile(r"^\W*(?:(?:(?:we(?:'re| are) )?sorry|w?h?oo+ps|uh.oh|抱歉)\W+(?:but )?)*")
_PHRASES = (
    b"for sale",
    b"is domain",
    b"t be found",
    b"ot found",
    b"ot Found",
    b"t exist",
    b"r maint",
)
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
    is_site = urls.is_front_page(url) and len(others) >= FRIENDS
    text = _text(body, headers)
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
    few_words = len(body) < SMALL and body.count(b" the ") < 5
    return few_words and any(phrase in body for phrase in _PHRASES)


def _headings(body: bytes) -> tuple[list[str], list[str]]:
    """The first few, of rank 1 and of rank 2. A heading that is a link names another page."""
    found: tuple[list[str], list[str]] = [], []
    own = (match for match in _HEADING.finditer(body, 0, SEARCHED) if b"<a " not in match[2])
    for match in islice(own, HEADINGS):
        found[int(match[1]) - 1].append(unescape(_TAG.sub(" ", match[2].decode(errors="replace"))))
    return found


def _suspect(lines: Iterable[str]) -> set[str]:
    return {part for line in lines for part in _statements(line) if _SUSPECT.fullmatch(part)}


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
