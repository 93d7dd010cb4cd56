"""What shows of an answer whatever its address, so that the same answer can be known elsewhere."""

import re
from dataclasses import dataclass
from urllib.parse import quote, unquote

from crawler import urls
from crawler.entry import Entry
from crawler.sources.web.observation import Observation

# A time, an IP address or the number of a request, which change from one answer to the next.
_CHANGING = re.compile(r"\b\d+(?:[-:./]\d+)+\w*|\b(?=\w*\d)\w{6,}\b|\b\d+\b")


@dataclass(frozen=True, slots=True)
class PageFingerprint:
    """Of pages within one host."""

    host: str
    title: str
    links: frozenset[str]

    @classmethod
    def of(cls, url: str, page: Entry) -> "PageFingerprint":
        return cls(urls.bare_host(url), page.label, frozenset(page.out))


def likeness(seen: Observation) -> str:
    """The same for every host to which a portal or a filter gives its answer.

    It is empty for what no portal gives: a 404, a redirect within the host, a page that says
    nothing, or the empty box of an application, which is the same on many sites.
    """
    if seen.failure or seen.status in (0, 404, 410):
        return ""
    host = urls.bare_host(seen.url)
    if target := _target(seen):
        first_folder = urls.path(target).split("/")[1]
        is_elsewhere = urls.bare_host(target) != host
        return f"to {urls.bare_host(target)}/{first_folder}" if is_elsewhere else ""
    says_something = seen.head.title or seen.outline.length or seen.scripts.present
    if seen.status < 300 and (seen.scripts.is_app or not says_something):
        return ""
    linked = sorted({urls.bare_host(link.url) for link in seen.links} - {host})
    title = _without_address(seen.head.title, seen.url)
    text = _CHANGING.sub("", _without_address(" ".join(seen.outline.lines), seen.url))[:300]
    return f"{seen.status} {title} | {text} | {' '.join(linked)}"


def rough_likeness(seen: Observation) -> str:
    """Far quicker to work out. Answers that differ in it differ in their `likeness` too."""
    return "" if _target(seen) else _without_address(seen.head.title, seen.url)


def _target(seen: Observation) -> str:
    return seen.location or seen.head.refresh or seen.scripts.target


def _without_address(text: str, url: str) -> str:
    """A filter's page often names the address that it has blocked."""
    host = urls.hostname(url)
    spellings = (url, unquote(url), quote(url, safe=""), url.partition("://")[2], urls.origin(url))
    text = text.lower()
    for spelling in (*spellings, host, host.removeprefix("www.")):
        text = text.replace(spelling.lower(), "")
    path = urls.path(url).lower()
    return " ".join([word for word in text.split() if word != path])
