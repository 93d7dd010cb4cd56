"""What a result says about one node or one link, for the report, `why` and `diff` alike."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from crawler.options import exclusions
from crawler.problems import Problem
from crawler.results.result import Result

CUT_SHORT = ("budget", "requests", "time", "interrupted", "quota")  # reasons to stop


def failure(result: Result, node: str) -> str:
    """Why the run could not fetch the node, as a clause. Empty if it could, or never tried."""
    entry = result.entries.get(node)
    if entry is None or (entry.known and entry.problem != Problem.STALE):
        return ""
    return entry.detail or entry.problem.meaning


def pages_behind(result: Result, source: str, target: str) -> Sequence[Sequence[str]]:
    """The (page, address) pairs that make up a link, where a node is many pages."""
    entry = result.entries.get(source)
    return entry.evidence.get(target, ()) if entry else ()


def identify(result: Result, name: str) -> str | None:
    """The id in the run that a typed address stands for, as far as that can be told offline."""
    from crawler import urls

    if result.source != "web":
        return next((node for node, entry in result.entries.items() if entry.url == name), name)
    url = None
    with suppress(ValueError):
        url = urls.normalize(name if "://" in name else f"https://{name}")
    if url is None or result.unit != "site":
        return url and result.aliases.get(url, url)
    from crawler.sources.web.platforms import Platforms

    site = Platforms(result.settings.get("platform", ())).site(url)
    return result.aliases.get(site, site)


def excluder(result: Result) -> Callable[[str], bool]:
    """Whether the run's --exclude matches a node."""
    matches = exclusions.matcher(
        result.settings.get("exclude", ()), lambda url: identify(result, url)
    )
    return lambda node: node not in result.seeds and matches(node)
