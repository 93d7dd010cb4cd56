"""Which site an address belongs to."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from crawler import urls
from crawler.errors import UsageError

# Shared hosts that the Public Suffix List does not, or cannot, describe. They ignore a name's case.
_BY_SUBDOMAIN = """
    artstation.com bandcamp.com bearblog.dev beehiiv.com blog.fc2.com blog.hu blog.jp blogfa.com
    bloggang.com blogger.de blogia.com blogsome.com blox.pl canalblog.com centerblog.net
    cocolog-nifty.com deviantart.com dreamwidth.org edublogs.org eklablog.com exblog.jp fandom.com
    free.fr ghost.io gitee.io hashnode.dev hatenablog.com hatenablog.jp hatenadiary.jp
    hautetfort.com home.blog hypotheses.org insanejournal.com jimdofree.com jugem.jp livedoor.blog
    livejournal.com lofter.com mataroa.blog medium.com micro.blog miraheze.org nekoweb.org
    neocities.org noblogs.org over-blog.com over-blog.fr over-blog.net over-blog.org pixnet.net
    posthaven.com seesaa.net skyrock.com sourceforge.net squarespace.com substack.com svbtle.com
    tistory.com tripod.com tumblr.com twoday.net typepad.com ucoz.ru unblog.fr web.fc2.com
    webnode.page weebly.com wikidot.com wordpress.com
"""
_BY_PATH = """
    ameblo.jp/ bitbucket.org/ blog.csdn.net/ blog.goo.ne.jp/ blog.livedoor.jp/ blog.naver.com/
    brunch.co.kr/@ buttondown.com/ cnblogs.com/ codeberg.org/ dev.to/ gitee.com/ github.com/
    gitlab.com/ jianshu.com/u/ medium.com/@ note.com/ plaza.rakuten.co.jp/ qiita.com/ reddit.com/r/
    sites.google.com/site/ sites.google.com/view/ velog.io/@ write.as/ youtube.com/@ zenn.dev/
"""
BUILT_IN = (
    *(f"*.{host}" for host in _BY_SUBDOMAIN.split()),
    *(f"{prefix}*" for prefix in _BY_PATH.split()),
)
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
_BLOGSPOT = re.compile(r"\.blogspot\.(?:com?\.)?[a-z]{2}$")  # each country's leads to .com
_RULE = re.compile(r"\*\.[^/*\s]+|(\*|[^/*\s]+)/[^*\s]*\*")


class User(NamedTuple):
    site: str  # that it is taken to be a part of
    rule: str  # that would make it a site
    name: str


class Platforms:
    """A site is a registrable domain, or one user's space on a host that a rule names."""

    def __init__(self, rules: Sequence[str] = ()) -> None:
        self._by_subdomain: list[str] = []
        self._by_path: dict[str, list[str]] = {}
        for given in (*rules, *BUILT_IN, HOME_FOLDERS):
            rule = given.rpartition("://")[2].rstrip("/")
            if not _RULE.fullmatch(rule):
                raise UsageError(
                    f"--platform {given!r} is not a rule. Put * where the user's name goes: "
                    "example.org/users/*, example.org/~* or *.example.org."
                )
            host, slash, prefix = rule.partition("/")
            if slash:
                host = host.lower().removeprefix("www.")
                self._by_path.setdefault(host, []).append(f"/{prefix[:-1]}")
            else:
                self._by_subdomain.append(host[1:].lower())
        self._by_subdomain.sort(key=len, reverse=True)
        self.domain = lru_cache(maxsize=50_000)(self._domain)

    def site(self, url: str) -> str:
        host = urls.authority(url).removeprefix("www.")
        path = urls.path(url)
        for prefix in (*self._by_path.get(host, ()), *self._by_path["*"]):
            if path.startswith(prefix) and (user := path[len(prefix) :].partition("/")[0]):
                any_case = f"{host}{prefix}*" in BUILT_IN
                return f"{host}{prefix}{user.lower() if any_case else user}"
        return self.domain(host)

    def is_front(self, url: str) -> bool:
        """Whether the address is the first page of a host, or of a user's space on it."""
        address = urls.bare_host(url) + url[len(urls.origin(url)) :].rstrip("/")
        return urls.is_front_page(url) or address.lower() == self.site(url).lower()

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
        if "/" in site:
            return None
        name, _, parent = host.partition(".")
        if host.endswith(f".{site}"):
            rule = f"*.{parent}"
            if not (urls.is_front_page(url) or path == "/blog/" or _POST.match(path)):
                return None
        elif "?" not in url and (folder := _USER_FOLDER.fullmatch(path)):
            rule, name = f"{urls.bare_host(url)}{folder[1]}*", folder[2].lower()
        else:
            return None
        return None if _PART.fullmatch(name) else User(site, rule, name)

    def _domain(self, authority: str) -> str:
        host = _BLOGSPOT.sub(".blogspot.com", urls.hostname(authority))
        if not _is_name(host):
            return authority  # an address or a bare name: each port is a site of its own
        for suffix in self._by_subdomain:
            if host.endswith(suffix):
                return host.removesuffix(suffix).rpartition(".")[2] + suffix
        return urls.registered(host) or host


def _is_name(host: str) -> bool:
    return "." in host and not host.rpartition(".")[2].isdigit()
