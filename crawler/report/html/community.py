"""The report of a crawl or a map."""

from typing import Any

from crawler.report.command import command, recomputing
from crawler.report.facts import CUT_SHORT, failure, pages_behind
from crawler.report.html import summary
from crawler.report.html.atlas import MOST_VIEWS, View, atlas, nodes_of
from crawler.report.html.curve import curve
from crawler.report.html.page import render_map
from crawler.results.graph import Weights, community_scene, links_among, main_scene
from crawler.results.result import Result
from crawler.text import counted, day, inert, shortened, web_address

PAGES_IN_ALL = 20_000  # behind the links; each link keeps at least one, and `why` has them all
PLACEHOLDER = "NODE_TO_LEAVE_OUT"


def community_report(result: Result) -> str:
    views, chosen = _views(result)
    numbers = nodes_of(views)
    shown = {node for view in views for node in view.scene.members}
    links = {
        ends: weight
        for ends, weight in links_among(result, numbers).items()
        if not shown.isdisjoint(ends)
    }
    excluded = [*result.settings.get("exclude", ()), PLACEHOLDER]
    marked = [result.members] if result.communities else [view.scene.members for view in views]
    data = {
        **atlas(views, chosen, links, lambda node: _node(result, node)),
        "unit": result.unit,
        "directed": result.directed,
        "group": "Community" if result.communities else "Subgroup",
        "pages": _pages(result, links),
        "curve": curve(result, [len(each) for each in marked], numbers),
        "leaveOut": recomputing(result, exclude=excluded).split(PLACEHOLDER),
    }
    spent = ("Requests", result.cost.requests) if result.cost.requests else None
    name, number = spent or (f"{result.unit.capitalize()}s read", result.cost.nodes)
    return render_map(
        data=data,
        texts=views[chosen].texts,
        subject=f"around {summary.title(result)}",
        seed=shortened(result.seeds[0], 90),
        seed_url=result.address_of(result.seeds[0]),
        byline=[*([f"Run {result.run}"] if result.run else []), day(result.created_at)],
        method=result.method,
        warning=f"Cut short. {result.stop.detail}" if result.stop.reason in CUT_SHORT else "",
        figures=[
            ("Members", "members", ""),
            ("Links kept inside", "share", ""),
            ("On the boundary", "boundary", ""),
            (name, "", f"{number:,}"),
        ],
        facts=[
            ("Found", "found", ""),
            ("Border", "border", ""),
            ("Stopped", "", result.stop.detail),
            ("Cost", "", summary.cost(result)),
            ("Not read", "", summary.missed(result)),
            *(("Note", "", note) for note in result.notes),
        ],
        choice="Level",
    )


def _views(result: Result) -> tuple[list[View], int]:
    """The levels, smallest first, and which is the result. A map has just the one."""
    size = max(1, len(result.members))
    others = {len(level.members): level.members for level in result.levels}
    nearest = sorted(others.keys() - {size, 0}, key=lambda other: max(other / size, size / other))
    scenes = {size: main_scene(result)}
    for other in [] if result.communities else nearest[: MOST_VIEWS - 1]:
        scenes[other] = community_scene(result, list(map(str, others[other])), quick=True)
    views = [
        View(
            scene,
            f"{count:,}",
            {
                **summary.texts(result, scene),
                "command": command(result) if count == size else recomputing(result, size=count),
                "aside": "" if count == size else _aside(result, count),
            },
        )
        for count, scene in sorted(scenes.items())
    ]
    return views, sorted(scenes).index(size)


def _aside(result: Result, count: int) -> str:
    size = len(result.members)
    kind = "wider" if count > size else "narrower"
    return f"This is a {kind} level. The crawl chose the one of {counted(size, result.unit)}."


def _node(result: Result, node: str) -> dict[str, Any]:
    entry, label = result.entries.get(node), result.label_of(node)
    confidence = result.confidence.get(node)
    return {
        "id": inert(node),
        "label": "" if label == node else inert(shortened(label, 200)),
        "url": result.address_of(node),
        "seed": node in result.seeds or None,
        "hub": node in result.hubs or None,
        "degree": result.explored.degree(node) if entry and entry.known else None,
        "confidence": None if confidence is None else round(confidence, 3),
        "failure": inert(failure(result, node)),
    }


def _pages(result: Result, links: Weights) -> list[list[str]]:
    """For each link, the pages that hold it, without the address of their site."""
    most = max(1, PAGES_IN_ALL // max(1, len(links)))
    pages = []
    for source, target in links:
        home = result.entries[source].url if source in result.entries else ""
        held = dict.fromkeys(web_address(page) for page, _ in pages_behind(result, source, target))
        relative = home.endswith("/") and home.count("/") == 3
        pages.append(
            [
                page[len(home) - 1 :] if relative and page.startswith(home) else page
                for page in held
                if page
            ][:most]
        )
    return pages if any(pages) else []
