"""What the page is told about a run, and about all the studies."""

from collections.abc import Sequence
from typing import Any

from crawler.report import summary
from crawler.report.facts import CUT_SHORT
from crawler.report.picture.atlas import Document
from crawler.report.picture.community import community_document
from crawler.results.graph import main_scene
from crawler.results.result import Result
from crawler.text import counted, inert, moment, some
from storage.runs import Listing

DOUBTFUL_BELOW = 0.75  # confidence
DOUBTFUL_OUTSIDERS = 5
SIZE_STEP = 1.5  # the factor of tighter and wider, where the method found no level


def run_view(result: Result, listed: Sequence[Listing], earlier: Document | None) -> dict[str, Any]:
    """With `earlier`, the nodes keep their places. A run that is not stored is still growing."""
    scene = main_scene(result, quick=result.run is None)
    document = community_document(result, levels=False, scene=scene, earlier=earlier)
    decided = [*result.kept, *result.dropped]
    return {
        "document": {**document, "run": None},  # the panel has buttons in place of a command
        "run": result.run,
        "study": result.study,
        "around": inert(summary.title(result)),
        "warning": inert(summary.warning(result)),
        "facts": [
            ["Stopped", inert(result.stop.detail)],
            ["Missed", summary.missed(result)],
            ["Cost", summary.cost(result)],
            *(["Note", inert(note)] for note in result.notes),
        ],
        "canGoOn": result.stop.reason in CUT_SHORT,
        "canUndo": result.parent is not None,
        "tighter": _next_size(result, wider=False),
        "wider": _next_size(result, wider=True),
        "doubtful": doubtful(result),
        "decisions": [
            {"id": node, "name": inert(result.label_of(node)), "decision": result.decision_on(node)}
            for node in decided
        ],
        "columns": sorted({name for row in result.columns.values() for name in row}),
        "history": [_row(each) for each in _runs_of_study(listed, result.run)],
    }


def studies_view(listed: Sequence[Listing]) -> list[dict[str, Any]]:
    """The newest run of each study, and each run that is in none."""
    newest = {each.study or -each.number: each for each in reversed(listed)}
    return [_row(each) for each in sorted(newest.values(), key=lambda each: -each.number)]


def doubtful(result: Result) -> list[str]:
    """The least sure members, and then the outsiders that came nearest, less those decided on."""
    settled = {*result.seeds, *result.kept, *result.dropped, *result.hubs}
    sureness = {node: result.confidence.get(node, 1.0) for node in result.members}
    members = [node for node in sureness if sureness[node] < DOUBTFUL_BELOW]
    outsiders = list(filter(result.explored.known, result.boundary))[:DOUBTFUL_OUTSIDERS]
    ordered = [*sorted(members, key=sureness.__getitem__), *outsiders]
    return [node for node in ordered if node not in settled]


def _next_size(result: Result, wider: bool) -> int | None:
    """That of the next level, if it is not far off."""
    size = len(result.members) - len(result.kept) + len(result.dropped)
    levels = [len(level.members) for level in result.levels]
    if wider:
        near = [each for each in levels if len(result.members) < each <= 3 * size]
        return min(near, default=max(round(size * SIZE_STEP), size + 5))
    near = [each for each in levels if size / 3 <= each < len(result.members)]
    smaller = max(near, default=int(size / SIZE_STEP))
    return smaller if smaller > len(result.seeds) else None


def _runs_of_study(listed: Sequence[Listing], run: int | None) -> list[Listing]:
    """Runs with the same seeds are listed too, so that a later crawl can be compared."""
    if (own := next((each for each in listed if each.number == run), None)) is None:
        return []
    return [
        each
        for each in listed
        if (own.study and each.study == own.study) or each.summary["seeds"] == own.summary["seeds"]
    ]


def _row(run: Listing) -> dict[str, Any]:
    return {
        "run": run.number,
        "study": run.name,
        "seeds": inert(some(run.summary["seeds"], 1)),
        "found": counted(run.summary["members"], run.summary["unit"]),
        "when": moment(run.created_at),
    }
