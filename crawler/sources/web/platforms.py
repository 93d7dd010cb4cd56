"""Which site an address belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from crawler import urls
from crawler.errors import UsageError
from crawler.sources.web.tables import table

HOME_FOLDERS = "*/~*"

# Subdomains and folders with these names are parts of one site, not the sites of its users.
_PARTS = """
    about account admin api app apps archive article assets author beta blog book bug career cart
    categor(y|ie) cdn cloud code community contact dashboard data demo dev developer discuss doc
    documentation download event faq feed file forum friend ftp gallery git gitlab guide help home
    image img index info job lab learn legal library link list login mail main manual media mirror
    mobile new note old page paper photo portal post press privacy product project research search
    secure service shop staging static stat status store support svn tag term test tool video web
    wiki www
"""
_PART = re.compile(
    rf"({'|'.join(_PARTS.split())})s?|(www|cdn|img|static|media|mirror|page|post|article)[-_]?\d+"
    r"|m|[a-z]{2}(-[a-z]{2,4})?|v?[\d.]+"  # languages, versions and years
)
_POST = re.compile(r"/((19|20)\d\d|posts?|entry|archives?|p)/")
_USER_FOLDER = re.compile(
    r"(/(?:(?:u|users?|people|members?|blogs|sites|home)/)?@?)(\w+(?:-\w+)?)"
    rf"(?:/|/index\.\w+|{_POST.pattern}.*)?"
)
_SAME_KIND_OF_CHARACTER = re.compile(r"[A-Z][a-z]{2,}|[A-Z]+|[a-z]+|\d+")
CODE_RUNS = 5  # a name that changes this often between capitals, small letters and digits is a code
_BLOGSPOT = re.compile(r"\.blogspot\.(?:com?\.)?[a-z]{2}$")  # each country's leads to .com
_RULE = re.compile(r"\*\.[^/*\s]+|(\*|[^/*\s]+)/[^*\s]*\*")


class User(NamedTuple):
    site: str  # that it is taken to be a part of
    rule: str  # that would make it a site
    name: str


@dataclass(frozen=True, slots=True)
class _Form:
    """One way to write the address of a user's space: `before`, the name, and `after`."""

    before: str  # "open.substack.com/pub/", or empty for a subdomain
    after: str  # ".substack.com", or empty for a folder
    site: str  # the form of the site's id, with * for the name
    own: frozenset[str] = frozenset()  # names that are no users
    ignores_case: bool = False


def _form(rule: str, site: str, own: Sequence[str] = (), ignores_case: bool = False) -> _Form:
    before, _, after = rule.rpartition("*")
    return _Form(before, after, site, frozenset(own), ignores_case)


@cache
def _built_in() -> list[_Form]:
    return [
        _form(rule, row["site"], row.get("own", ()), ignores_case=True)
        for row in table("platforms")["platform"]
        for rule in (row["site"], *row.get("also", ()))
    ]


def _given(typed: str) -> _Form:
    rule = typed.rpartition("://")[2].rstrip("/")
    if not _RULE.fullmatch(rule):
        raise UsageError(
            f"--platform {typed!r} is not a rule. Put * where the user's name goes: "
            "example.org/users/*, example.org/~* or *.example.org."
        )
    host, slash, prefix = rule.partition("/")
    rule = host.lower().removeprefix("www.") + slash + prefix
    return _form(rule, rule)


class Platforms:
    """A site is a registrable domain, or one user's space on a host that a rule names."""

    def __init__(self, rules: Sequence[str] = ()) -> None:
        self._by_subdomain: dict[str, _Form] = {}  # by what follows the name
        self._by_folder: dict[str, list[_Form]] = {}  # by host, or * for any
        forms = [*map(_given, rules), *_built_in(), _form(HOME_FOLDERS, HOME_FOLDERS)]
        for form in sorted(forms, key=lambda form: -len(form.before)):
            if form.after:
                self._by_subdomain.setdefault(form.after, form)
            else:
                self._by_folder.setdefault(form.before.partition("/")[0], []).append(form)
        self.domain = lru_cache(maxsize=50_000)(self._domain)
        self.site = lru_cache(maxsize=4096)(self._site)

    def _site(self, url: str) -> str:
        found = self._in_folder(url)
        return found[0] if found else self.domain(urls.bare_host(url))

    def front(self, url: str) -> str:
        """The first page of the address's site, on the address's own host."""
        found = self._in_folder(url)
        if found is None:
            return f"{urls.origin(url)}/"
        folder = found[1]
        return url if urls.path(url).rstrip("/") == folder else f"{urls.origin(url)}{folder}/"

    def is_front(self, url: str) -> bool:
        """Whether the address is the first page of a host, or of a user's space on it."""
        return urls.is_front_page(url) or ("?" not in url and self.front(url) == url)

    def is_other_form(self, url: str) -> bool:
        """Whether it is a platform's address in another form than the one that names its site."""
        site, host = self.site(url), urls.bare_host(url)
        if "/" in site or self._in_folder(url):
            return host != urls.authority(site)
        return False

    def hosts(self, platform: str, site: str) -> bool:
        """Whether the site is one user's space on that domain."""
        return f".{urls.authority(site)}".endswith(f".{platform}")

    def name(self, site: str) -> str:
        """The part of a site's id that its owner chose, in plain letters."""
        chosen = site.rpartition("/")[2] if "/" in site else site.partition(".")[0]
        return re.sub(r"[\W_]", "", chosen.lower())

    def may_have_www(self, address: str) -> bool:
        host = urls.hostname(address).removeprefix("www.")
        return _is_name(host) and host == urls.registered(host)

    def user(self, url: str) -> User | None:
        """The user whose front page or post this may be, on a host that no rule names."""
        site, host, path = self.site(url), urls.hostname(url).removeprefix("www."), urls.path(url)
        if "/" in site or self._in_folder(url):
            return None
        name, _, parent = host.partition(".")
        if host.endswith(f".{site}"):
            rule = f"*.{parent}"
            if not (urls.is_front_page(url) or path == "/blog/" or _POST.match(path)):
                return None
        elif "?" not in url and (folder := _USER_FOLDER.fullmatch(path)):
            if len(_SAME_KIND_OF_CHARACTER.findall(folder[2])) >= CODE_RUNS:
                return None
            rule, name = f"{urls.bare_host(url)}{folder[1]}*", folder[2].lower()
        else:
            return None
        return None if _PART.fullmatch(name) else User(site, rule, name)

    def _in_folder(self, url: str) -> tuple[str, str] | None:
        """The site and its folder, if the address lies in a user's folder."""
        host, path = urls.bare_host(url), urls.path(url)
        for form in (*self._by_folder.get(host, ()), *self._by_folder["*"]):
            prefix = form.before[form.before.index("/") :]
            if path.startswith(prefix) and (typed := path[len(prefix) :].partition("/")[0]):
                name = typed.lower() if form.ignores_case else typed
                if name in form.own:
                    return None
                site = host + form.site[1:] if form.site.startswith("*/") else form.site
                return site.replace("*", name), prefix + typed
        return None

    def _domain(self, authority: str) -> str:
        host = _BLOGSPOT.sub(".blogspot.com", urls.hostname(authority))
        if not _is_name(host):
            return authority  # an address or a bare name: each port is a site of its own
        labels = host.split(".")
        for number, name in enumerate(labels[:-1], 1):
            form = self._by_subdomain.get("." + ".".join(labels[number:]))
            if form is not None and name not in form.own:
                return form.site.replace("*", name)
        return urls.registered(host) or host


def _is_name(host: str) -> bool:
    return "." in host and not host.rpartition(".")[2].isdigit()
