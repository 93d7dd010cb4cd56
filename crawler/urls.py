"""One spelling for each address. Links are resolved by the WHATWG rules, as in a browser."""

import re
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any
from urllib.parse import parse_qs, unquote

from ada_url import join_url, normalize_url
from publicsuffixlist import PublicSuffixList

from crawler import data_files

MAX_LENGTH = 2000
MAX_DEPTH = 30  # path segments
MAX_REPEATS = 3  # of one segment or run of segments in a row: /more/more/more/
MAX_WRAPPERS = 5  # around one link

FILE_ENDINGS = frozenset(
    "7z apk avi avif bib bmp bz2 css csv deb dmg doc docx epub exe flac gif gz ico ics iso jar"  # noqa: SIM905
    " jpeg jpg json m4a mkv mov mp3 mp4 msi odp ods odt ogg pdf png ppt pptx rar rpm rss atom svg"
    " tar tgz tif tiff ttf txt wav webm webp whl woff woff2 xls xlsx xz zip".split()
)

_TRACKING = re.compile(
    r"(?:utm_\w+|pk_(?:campaign|kwd|source|medium)|mtm_\w+|fbclid|gclid|gclsrc|dclid|gbraid|wbraid"
    r"|msclkid|yclid|twclid|ttclid|igshid|mc_cid|mc_eid|_ga|_gl|_hsenc|_hsmi|mkt_tok|srsltid"
    r"|ref_src|phpsessid|jsessionid|aspsessionid\w*|sessid|cfid|cftoken|oscsid|zenid)(?:=.*)?"
    # These names also number stories and conference sessions, so the value must look like a token.
    r"|(?:sid|session|session_?id)=(?=[^-_]*\d)[a-z\d]{16,}"
    r"|(?:sid|session|session_?id)=[a-f\d]{8}-[a-f\d-]{27}"
    r"|s=[a-f\d]{32}",
    re.IGNORECASE,
)
_PATH_SESSION = re.compile(
    r";(?:jsessionid|phpsessid|sessionid|sid)=[^/;]*"
    r"|/\((?:[AX]\([\w-]+\))*S\(\w{24}\)\)",  # ASP.NET without cookies
    re.IGNORECASE,
)
_FRONT_PAGE = re.compile(r"[^/]*//[^/]*/((index|default)\.\w+)?")
# An escape that has a small letter, or that may stand for a letter, a digit or one of ._~-
_ODD_ESCAPE = re.compile(r"%(?!2[0-9A-CF]|3[A-F]|[89A-F][0-9A-F])[0-9a-fA-F]{2}")
# An href that is already spelled as its id, as most are: a whole address, a path, or a file's name.
_PLAIN = re.compile(
    r"(?:(?P<origin>https?://(?:(?!xn--)[a-z\d-]++\.)++[a-z]++)(?=/|\Z)"
    r"|(?P<name>\w[\w.-]*+\Z)|(?=/[^/]))"
    r"(?:/(?!\.)(?:[\w.~!$&*+,=:@-]++|%[89A-F][\dA-F]|%20)*+)*+",
    re.ASCII,
)
_NOT_WEB = ("javascript:", "mailto:", "tel:")
_UNRESERVED = re.compile(r"[A-Za-z0-9._~-]")
_REPEATED = re.compile(rf"((?:/[^/]+){{1,4}}?)(?:\1(?=/|$)){{{MAX_REPEATS},}}")


def resolve(base: str, href: str) -> str | None:
    """The id of the page that a link leads to, or None if it leaves the web, as `mailto:` does.

    Raises ValueError if it is no address at all.
    """
    if len(href) > MAX_LENGTH:
        return _identify(join_url(base, href))  # too large to remember
    if plain := _PLAIN.fullmatch(href):
        if plain.lastgroup == "origin":
            return _with_path(plain)
        return _joined(base, "./" if plain.lastgroup else "/") + href.removeprefix("/")
    if href.startswith(_NOT_WEB):
        return None
    # A site's pages share most of their links, so each is remembered under as little of the base
    # as it depends on.
    if href.startswith(("http://", "https://")):
        base = "http://any/"
    elif href[:1].isalnum() or href.startswith((".", "/")):
        address = base.partition("#")[0].partition("?")[0]
        base = origin(address) if href[0] == "/" else address[: address.rfind("/") + 1]
    return _remembered(base, href)


@lru_cache(maxsize=256)
def _joined(base: str, folder: str) -> str:
    return _identify(join_url(base, folder)) or ""


@lru_cache(maxsize=20_000)
def _remembered(base: str, href: str) -> str | None:
    return _identify(join_url(base, href))


def usable(base: str, href: str | None) -> str:
    """As `resolve`, but empty for whatever cannot or should not be requested."""
    try:
        url = resolve(base, href) if href else None
    except ValueError:
        return ""
    return url if url and not is_trap(url) else ""


def normalize(url: str) -> str | None:
    """As `resolve`, for a whole address."""
    plain = _PLAIN.fullmatch(url) if len(url) <= MAX_LENGTH else None
    if plain and plain.lastgroup == "origin":
        return _with_path(plain)
    return _identify(normalize_url(url))


def _with_path(whole: re.Match[str]) -> str:
    return whole[0] if whole.end("origin") < whole.end() else f"{whole[0]}/"


def _identify(url: str, wrappers: int = MAX_WRAPPERS) -> str | None:
    if not url.startswith(("http://", "https://")):
        return None
    address, _, query = url.partition("#")[0].partition("?")
    scheme, _, authority, path = address.split("/", 3)
    host = authority.rpartition("@")[2]  # credentials are never part of an id
    if wrappers and len(url) <= 4 * MAX_LENGTH and (target := _unwrap(f"{host}/{path}", query)):
        with suppress(ValueError):  # around no address, a wrapper is just a page
            return _identify(normalize_url(target), wrappers - 1)
    rest = "/" + path
    if ";" in rest or "(" in rest:
        rest = _PATH_SESSION.sub("", rest) or "/"
    if query and (kept := [pair for pair in query.split("&") if _says_which_page(pair)]):
        rest += "?" + "&".join(kept)
    if "%" in rest:
        rest = _ODD_ESCAPE.sub(_normal_escape, rest)
    return f"{scheme}//{host.removesuffix('.')}{rest}"


@lru_cache(maxsize=4096)
def _says_which_page(parameter: str) -> bool:
    return bool(parameter) and not _TRACKING.fullmatch(parameter)


def _unwrap(address: str, query: str) -> str | None:
    for pattern, names in _wrappers() if "http" in query else ():
        if pattern.fullmatch(address):
            values = parse_qs(query)
            targets = (value for name in names for value in values.get(name, ()))
            return next((url for url in targets if url.startswith(("http://", "https://"))), None)
    return None


@cache
def _wrappers() -> list[tuple[re.Pattern[str], list[str]]]:
    return [(re.compile(row["address"]), row["parameters"]) for row in wrapper_table()["wrapper"]]


def wrapper_table() -> dict[str, Any]:
    return data_files.table("wrappers")


def _normal_escape(escape: re.Match[str]) -> str:
    character = unquote(escape[0])
    return character if _UNRESERVED.fullmatch(character) else escape[0].upper()


def is_trap(url: str) -> bool:
    """Whether the address looks made by a link that leads deeper for ever."""
    if len(url) > MAX_LENGTH:
        return True
    if url.count("/") <= len("//") + MAX_REPEATS:
        return False
    segments = url.partition("?")[0].split("/")[3:]
    if len(segments) > MAX_DEPTH:
        return True
    has_repeats = len(segments) - len(set(segments)) >= MAX_REPEATS
    return has_repeats and _REPEATED.search(path(url)) is not None


def origin(url: str) -> str:
    """Scheme, host and port of a normalised address."""
    return "/".join(url.split("/", 3)[:3])


def authority(address: str) -> str:
    """Host and port of a normalised address, or of a site's id."""
    return address.split("/", 3)[2] if "://" in address else address.partition("/")[0]


def hostname(address: str) -> str:
    host = authority(address)
    return host[: host.find("]") + 1] if host.startswith("[") else host.partition(":")[0]


def registered(name: str, *, only_icann: bool = False) -> str | None:
    """The domain by the Public Suffix List: `tea.blogspot.com`, or only `blogspot.com`."""
    domain: str | None = _suffixes(only_icann, "xn--" in name).privatesuffix(name)
    return domain


@cache
def _suffixes(only_icann: bool, encoded: bool) -> PublicSuffixList:
    """Encoding the list's international names takes longer than loading it."""
    return PublicSuffixList(only_icann=only_icann, accept_encoded_idn=encoded)


def bare_host(address: str) -> str:
    """Host and port, without `www.`."""
    return authority(address).removeprefix("www.")


def own_origins(url: str) -> tuple[str, ...]:
    """How the addresses on the same host begin, under either scheme and with or without `www.`."""
    return _origins_of(bare_host(url))


@lru_cache(maxsize=1024)
def _origins_of(host: str) -> tuple[str, ...]:
    return tuple(f"{scheme}://{www}{host}/" for scheme in ("https", "http") for www in ("", "www."))


def path(url: str) -> str:
    return url[len(origin(url)) :].partition("?")[0]


def is_file(url: str) -> bool:
    """Whether the address names something that cannot be a page, and so is not worth a request."""
    name = path(url).rpartition("/")[2]
    return "." in name and ":" not in name and name.rpartition(".")[2].lower() in FILE_ENDINGS


def is_front_page(url: str) -> bool:
    return _FRONT_PAGE.fullmatch(url) is not None


def seed_without_password(seed: str) -> str:
    """A seed that is no whole address may be a handle or a graph's node, and is left as it is."""
    return without_password(seed) if "://" in seed else seed


def without_password(typed: str) -> str:
    return re.sub(r"^(\w+://)[^/?#]*@|^[^/?#@:]*:[^/?#]*@", r"\1", typed)
