"""A redirect claims that two addresses are one thing. These are the checks of that claim."""

import re
from urllib.parse import parse_qsl, unquote

from crawler import urls
from crawler.entry import Entry
from crawler.problems import Problem
from crawler.sources.web.twins import loose_address

# Many addresses lead to one page of these kinds, and none of them is that page.
INTERRUPTIONS = (Problem.BOT_WALL, Problem.MAINTENANCE, Problem.SERVER_ERROR, Problem.THROTTLED)
STAND_INS = (Problem.GONE, Problem.FORBIDDEN, Problem.PARKED, Problem.WALL, *INTERRUPTIONS)
# The parameters by which a wall remembers where its visitor was going, and a shop what is for sale.
_WAY_BACK = re.compile(
    r"next|continue|goto|came_from|destination|back(_?ur[il])?|service|target|callback_?url|dest"
    r"|re(turn|dir|direct)_?(to|ur[il]|path)?"
)
_FOR_SALE = ("d", "dn", "domain", "domainname", "domain_name", "name")
_CAME_FROM = re.compile(r"from|ref|source|src|origin|via|old|moved|redirect")
_DOMAINS = re.compile(r"\bdom(ains?|aines?|[ií]nios?|ein)\b|домен|域名|ドメイン", re.IGNORECASE)
_TRADE = re.compile(
    r"\b(buy|sell|sale|premium|marketplace|auctions?|kaufen|vendre|venta|venda|koop)\b"
    r"|прода|купить|出售|交易|販売",
    re.IGNORECASE,
)
_HOME = re.compile(
    r"(/[a-z]{2}([-_][a-z]{2,4})?)?(/(blog|home|main|start|welcome|site|wordpress|posts))?"
    r"(/((index|default|home)\.\w+)?)?",
    re.IGNORECASE,
)


def checked(url: str, page: Entry, to_front_is_gone: bool) -> Entry:
    """What a read of `url` gave: as it is, or as an unread node that keeps its own name."""
    target = page.alias_of
    if not target or page.problem == Problem.ELSEWHERE:
        return page
    if loose_address(url) == loose_address(target):
        return page
    if page.problem in STAND_INS:
        return refused(page.problem, target, page.detail)
    if (refusal := detour(url, target)) is not None:
        return refusal
    if urls.bare_host(url) != urls.bare_host(target) and _sells_domains(page):
        return refused(Problem.PARKED, target, "domains are sold")
    to_front = urls.is_front_page(target) and urls.bare_host(url) == urls.bare_host(target)
    if to_front and to_front_is_gone and not is_home(url):
        detail = "it leads to the front page, as missing pages do"
        return Entry(problem=Problem.GONE, detail=detail)
    return page


def detour(url: str, target: str) -> Entry | None:
    """The failure that the address of a redirect's target shows by itself."""
    if _offers(url, target):
        return refused(Problem.PARKED, target, "the domain is on offer")
    if _asks_first(url, target):
        return refused(Problem.WALL, target, "visitors must log in or agree first")
    return None


def _sells_domains(page: Entry) -> bool:
    said = f"{page.label} {page.description}"
    return bool(_DOMAINS.search(said) and _TRADE.search(said))


def refused(problem: Problem, target: str, detail: str) -> Entry:
    return Entry(problem=problem, detail=f"it leads to {target}, where {detail}")


def is_home(url: str) -> bool:
    """Whether the address is one at which sites often keep their first page, such as /en/blog/."""
    return _HOME.fullmatch(urls.path(url)) is not None


def _parameters(url: str) -> list[tuple[str, str]]:
    return [(name.lower(), value) for name, value in parse_qsl(url.partition("?")[2])]


def _offers(url: str, target: str) -> bool:
    """A shop's address names the domain that it sells, and drops the path that was asked for."""
    domain = urls.hostname(url).removeprefix("www.")
    if "." not in domain or urls.bare_host(url) == urls.bare_host(target):
        return False
    named = [value for name, value in _parameters(target) if name in _FOR_SALE]
    if not urls.is_front_page(url) and urls.path(target).endswith(urls.path(url)):
        return False
    given = [value for name, value in _parameters(target) if not _CAME_FROM.search(name)]
    names = {each.removeprefix("www.") for each in [*given, *urls.path(target).split("/")]}
    return domain in names or domain.partition(".")[0] in named


def _asks_first(url: str, target: str) -> bool:
    own = (unquote(url), unquote(url[len(urls.origin(url)) :]))
    return any(_WAY_BACK.fullmatch(name) and value in own for name, value in _parameters(target))
