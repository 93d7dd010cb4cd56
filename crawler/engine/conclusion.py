"""Turns a finished search into a result."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from crawler.engine.reader import Reader
from crawler.entry import Entry
from crawler.problems import Problem
from crawler.results.result import Cost, Result
from crawler.sources.choose import Choice
from detect.links import Links
from detect.search import Search
from detect.settings import Settings

WITHHELD = (
    Problem.NOINDEX,
    Problem.OPTED_OUT,
)  # these asked to appear nowhere; they are only counted


def conclude(choice: Choice, search: Search, reader: Reader, settings: Settings) -> Result:
    community, explored = search.result()
    withheld = {node for node, entry in reader.entries.items() if entry.problem in WITHHELD}

    def listed(nodes: Iterable[Any]) -> list[str]:
        return [node for node in nodes if node not in withheld]

    confidence = community.confidence
    notes = list(choice.notes)
    if choice.source.unit == "site" and len(community.members) == len(choice.seeds):
        notes.append("To find a community among the site's own pages instead, add --unit page.")
    mapped = community.communities if settings.communities > 1 else []
    source = choice.source
    return Result(
        seeds=choice.seeds,
        method=settings.method,
        source=source.name,
        unit=source.unit,
        members=listed(community.members),
        stop=community.stop,
        cost=Cost(nodes=reader.reads, cache_hits=reader.cache_hits),
        created_at=0.0,
        boundary=listed(community.boundary),
        hubs=listed(community.hubs),
        confidence={node: float(confidence[node]) for node in listed(confidence)},
        levels=[replace(level, members=listed(level.members)) for level in community.levels],
        communities=list(map(listed, mapped)),
        problems=reader.problems(),
        notes=notes,
        trace=community.trace,
        measure=community.measure,
        directed=source.directed,
        backlinks=settings.backlinks,
        entries={
            node: _as_used(reader, node, explored.links[node], withheld)
            for node in listed(explored.links)
        },
        aliases={alias: node for alias, node in reader.aliases.items() if node not in withheld},
    )


def _as_used(reader: Reader, node: str, links: Links, withheld: set[str]) -> Entry:
    """The entry with the links that the detector had: under true ids, and without the excluded."""
    entry = reader.entries[node]
    out, back = links.out, links.back
    if not (withheld.isdisjoint(out) and withheld.isdisjoint(back)):
        out, back = ({k: v for k, v in side.items() if k not in withheld} for side in (out, back))
    evidence: dict[str, list[Any]] = {}
    for target, pages in entry.evidence.items():
        if (true_id := reader.aliases.get(target, target)) in out:
            evidence.setdefault(true_id, []).extend(pages)
    return replace(entry, out=out, back=back, evidence=evidence, alias_of="", notes={})
