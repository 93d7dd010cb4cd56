"""Which of the links that were observed count, and which of them is quoted for each target."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from crawler import urls
from crawler.entry import Place, anchor
from crawler.options import Options
from crawler.sources.web import forwarding
from crawler.sources.web.dropping import Dropped
from crawler.sources.web.judge.boilerplate import reason_to_drop
from crawler.sources.web.judge.link_cases import Holder
from crawler.sources.web.names import MIN_LIST, naming
from crawler.sources.web.observation import UNENDORSED, Link, Mark, Observation

MAX_ANCHORS = 300  # kept for a page's links to other hosts
MAX_OWN_ANCHORS = 40  # kept for its links within the host
MOSTLY = 0.8

_MAY_BE_FRONT = re.compile(r"(/[^/]+)?/((index|default|home|main|menu|nav|sidebar)\w*(\.\w+)?)?")
_ORDER = list(Place)


class LinkRules(NamedTuple):
    nofollow: str = "auto"
    count_boilerplate: bool = False

    @classmethod
    def of(cls, options: Options) -> "LinkRules":
        return cls(options.nofollow, options.boilerplate == "count")


@dataclass(slots=True)
class Chosen:
    out: dict[str, float] = field(default_factory=dict)
    anchors: dict[str, Sequence[str]] = field(default_factory=dict)
    evidence: dict[str, Sequence[Sequence[str]]] = field(default_factory=dict)  # in a feed
    dropped: dict[str, Dropped] = field(default_factory=dict)  # targets that no link counts for

    @property
    def listed(self) -> int:
        """How many stand in a list of sites."""
        return sum(place == Place.BLOGROLL for _, place in self.anchors.values())


def choose(seen: Observation, rules: LinkRules) -> Chosen:
    chosen = Chosen()
    written = [link for link in seen.links if Mark.DATA not in link.marks]
    for _, links in groupby(written, attrgetter("post")):
        _add_written(chosen, seen, list(links), rules)
    if chosen.listed < MIN_LIST:  # beside a list in the markup, one in a script is something else
        for link in seen.links:
            if Mark.DATA in link.marks:
                url = forwarding.unwrapped(link.url, seen.url)
                chosen.out[url], chosen.anchors[url] = 1.0, _anchor(link)
    for url in chosen.dropped.keys() & chosen.out.keys():
        del chosen.dropped[url]
    return chosen


def _add_written(chosen: Chosen, seen: Observation, links: list[Link], rules: LinkRules) -> None:
    """Adds the links of a page, or of one post in a feed."""
    page, post = seen.url, links[0].post
    origins = urls.own_origins(page)
    outside = [link for link in links if not link.url.startswith(origins)]
    holder, excused = Holder(seen, outside), _marked_by_theme(outside)
    own: list[Link] = []
    leaving: list[Link] = []
    for link in links:
        is_own = link.url.startswith(origins)
        if not is_own and Mark.IFRAME in link.marks:  # a video or a map, and no link
            continue
        reason = None if is_own or rules.count_boilerplate else reason_to_drop(link, holder)
        if reason is None and not UNENDORSED.isdisjoint(link.marks) and link not in excused:
            reason = _reason_to_drop_marked(link, is_own, rules.nofollow)
        if reason is not None:
            chosen.dropped.setdefault(link.url, reason)
            continue
        (own if is_own else leaving).append(link)
        chosen.out[link.url] = 1.0
        if post:
            chosen.evidence.setdefault(link.url, [[post, link.url]])
    for link in (*_quoted_own(page, own), *_quoted_outside(leaving)):
        chosen.anchors.setdefault(link.url, _anchor(link))


def _reason_to_drop_marked(link: Link, is_own: bool, nofollow: str) -> Dropped | None:
    """For a link marked nofollow, ugc or sponsored. Many sites mark all that their authors cite."""
    if nofollow == "count":
        return None
    if Mark.IN_COMMENT in link.marks:
        return Dropped.COMMENT
    if nofollow == "skip" or Mark.SPONSORED in link.marks:
        return Dropped.NOFOLLOW
    return None if _is_in_authors_words(link, is_own) else Dropped.NOFOLLOW


def _is_in_authors_words(link: Link, is_own: bool) -> bool:
    if is_own:  # "Log in" and "Reply" stand in the text too
        return link.place in (None, Place.TEXT) and Mark.IN_PROSE in link.marks
    if link.place is Place.TEXT:
        return link.marks.isdisjoint((Mark.NO_TEXT, Mark.ICON))
    if Mark.IN_SENTENCE not in link.marks:
        return False
    return link.place in (None, Place.BLOGROLL) or (
        link.place is Place.NAVIGATION and Mark.IN_PROSE in link.marks
    )


def _anchor(link: Link) -> Sequence[str]:
    return anchor(link.text, link.place or Place.TEXT)


def _marked_by_theme(links: list[Link]) -> set[Link]:
    """Some themes mark a whole list of friends nofollow. Its author still chose each of them."""
    roll = [link for link in links if _is_listed(link) and _is_home(link.url)]
    marked = {link for link in roll if link.marks & UNENDORSED == {Mark.NOFOLLOW}}
    return marked if len(marked) >= max(MIN_LIST, MOSTLY * len(roll)) else set()


def _is_listed(link: Link) -> bool:
    return link.place is Place.BLOGROLL or Mark.IN_LIST in link.marks


def _quoted_own(page: str, links: list[Link]) -> list[Link]:
    """A page's menu is the same on every page, so it is quoted only where a site may begin."""
    if _MAY_BE_FRONT.fullmatch(urls.path(page)):
        named = [link for link in links[MAX_OWN_ANCHORS:] if naming(link.text)]
        return links[:MAX_OWN_ANCHORS] + named
    in_text = [link for link in links if link.place not in (Place.NAVIGATION, Place.FOOTER)]
    return in_text[:MAX_OWN_ANCHORS]


def _quoted_outside(links: list[Link]) -> list[Link]:
    """A link that stands in several places is known by the best."""
    best: dict[str, Link] = {}
    for link in sorted(_with_lists(links), key=_rank):
        best.setdefault(link.url, link)
    return list(best.values())[:MAX_ANCHORS]


def _rank(link: Link) -> tuple[int, bool]:
    return _ORDER.index(link.place or Place.TEXT), not link.text


def _with_lists(links: list[Link]) -> list[Link]:
    """Several links to front pages, outside any paragraph, are a blogroll in any language."""
    items = {link for link in links if Mark.IN_PARAGRAPH not in link.marks and _is_home(link.url)}
    counts = Counter(link.place for link in items)
    listed = {each for each in items if counts[each.place] >= MIN_LIST}
    listed = {each for each in listed if each.place != Place.FOOTER}
    listed.update(link for link in links if Mark.IN_LIST in link.marks)
    return [link._replace(place=Place.BLOGROLL) if link in listed else link for link in links]


def _is_home(url: str) -> bool:
    """Whether the address could be a site's own: a front page, or a folder such as /blog/."""
    return urls.path(url).strip("/").count("/") == 0
