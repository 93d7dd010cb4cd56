"""Pages that are the same under unrelated addresses, which no word on them need explain.

Two such pages are twins. More are a site's one answer to all that it lacks. In either case their
title must be on no other page, since some sites give many plain pages one title and one menu.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from urllib.parse import unquote

from crawler import urls
from crawler.entry import Entry
from crawler.sources.web.redirects import is_home
from crawler.sources.web.twins import Suspects, loose_address

SEVERAL = 3
MIN_LINKS = 2  # of a page that is judged here
SIZE_NOISE = 300  # bytes by which a date or the page's own address may change its size
_NAMES_AN_ERROR = re.compile(r"(?<![\w.])(404|410)(?![\w.])")


@dataclass(frozen=True, slots=True)
class Face:
    """What shows of a page, whatever its address."""

    host: str
    title: str
    links: frozenset[str]

    @classmethod
    def of(cls, url: str, page: Entry) -> "Face":
        return cls(urls.bare_host(url), page.label, frozenset(page.out))

    def fits(self, url: str, page: Entry) -> bool:
        if (urls.bare_host(url), page.label) != (self.host, self.title):
            return False
        return page.out.keys() == self.links


def find(read: Mapping[str, Entry]) -> tuple[set[Face], Suspects]:
    """The faces of missing pages, and the twins."""
    groups = list(_groups(read))
    # A site has one answer for missing pages. With many crowds, each page has many addresses.
    crowds = Counter(urls.bare_host(group[0]) for group in groups if _is_crowd(group))
    missing: set[Face] = set()
    twins: dict[str, list[str]] = {}
    for group in groups:
        first, last = read[group[0]], read[group[-1]]
        is_crowd = _is_crowd(group) and crowds[urls.bare_host(group[0])] < SEVERAL
        if is_crowd or (_names(group) > 1 and _NAMES_AN_ERROR.search(first.label)):
            missing.add(Face.of(group[-1], last))
        else:
            digest = first.notes["digest"]
            twins |= {url: group[:1] for url in group[1:] if read[url].notes["digest"] == digest}
    return missing, twins


def _groups(read: Mapping[str, Entry]) -> Iterator[list[str]]:
    """Each has the front page first, or else the shortest address."""
    by_title = defaultdict(list)
    for url, page in read.items():
        if page.label and "digest" in page.notes:
            by_title[urls.bare_host(url), page.label].append(url)
    for group in by_title.values():
        group.sort(key=lambda url: (not is_home(url), len(url), url))
        last = group[-1]
        judged = len(set(map(loose_address, group))) > 1 and len(read[last].out) >= MIN_LINKS
        if judged and all(_same(url, read[url], last, read[last]) for url in group):
            yield group


def _is_crowd(group: list[str]) -> bool:
    """Generators write a folder's index under several names."""
    folders = {loose_address(url.rpartition("/")[0]) for url in group}
    is_index = len(folders) == 1 and not folders.isdisjoint(map(loose_address, group))
    return _names(group) >= SEVERAL and (is_home(group[0]) or not is_index)


def _names(group: list[str]) -> int:
    """/v1/tea and /latest/tea have one name."""
    return len({loose_address(url).rpartition("/")[2] for url in group})


def _same(url: str, page: Entry, other_url: str, other: Entry) -> bool:
    if page.out.keys() != other.out.keys() - {url}:  # the menu may hold the front page
        return False
    if page.notes["digest"] == other.notes["digest"]:
        return True
    sizes = [int(each.notes["digest"].partition(":")[0]) for each in (page, other)]
    addresses = unquote(f"{url} {other_url}").lower()
    echoed = all(word in addresses for word in page.words.keys() ^ other.words.keys())
    # Without a text, pages that differ may be a gallery's.
    has_text = any(word not in f"{addresses} {page.label.lower()}" for word in page.words)
    is_notice = has_text or _NAMES_AN_ERROR.search(page.label) is not None
    return echoed and is_notice and abs(sizes[0] - sizes[1]) <= SIZE_NOISE
