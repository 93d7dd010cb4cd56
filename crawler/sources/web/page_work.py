"""The costly part of reading a page. It is pure, so any process can do it."""

import sys
from typing import Any, NamedTuple

from crawler.entry import anchor
from crawler.net.reply import Reply
from crawler.sources.web import observation
from crawler.sources.web.judge.links import Chosen, LinkRules, choose
from crawler.sources.web.observation import Observation
from crawler.sources.web.observe.answer import observe_page


class Packed(NamedTuple):
    """An observation goes between processes as it is stored, which is far quicker to pickle."""

    body: dict[str, Any]
    chosen: Chosen  # of its links


def work_on(url: str, reply: Reply, select: str | None, rules: LinkRules) -> Packed:
    seen = observe_page(url, reply, select)
    return Packed(observation.encode(seen), choose(seen, rules))


def unpacked(packed: Packed) -> tuple[Observation, Chosen]:
    """A crawl keeps these for every page, so what many pages hold is kept only once."""
    chosen, intern = packed.chosen, sys.intern
    return observation.decode(packed.body), Chosen(
        out=dict.fromkeys(map(intern, chosen.out), 1.0),
        anchors={intern(url): anchor(*quoted) for url, quoted in chosen.anchors.items()},
        evidence=chosen.evidence,
        dropped={intern(url): reason for url, reason in chosen.dropped.items()},
    )
