"""A result in plain words."""

from collections.abc import Iterable
from statistics import median_low

from crawler.problems import PROBLEMS
from crawler.report.html.atlas import drawn
from crawler.results.graph import Scene
from crawler.results.result import Result
from crawler.text import counted, shortened

NO_LINKS = "There are no links to judge by."


def title(result: Result) -> str:
    first, *more = result.seeds
    around = shortened(result.label_of(first), 70)
    return around + (f" and {counted(len(more), 'other seed')}" if more else "")


def texts(result: Result, scene: Scene) -> dict[str, str]:
    """All that changes with the level."""
    share = _share_inside(result, scene)
    found = counted(len(scene.members), result.unit)
    if result.communities:
        found = counted(len(scene.groups), "community", "communities")
    return {
        "count": found,
        "members": f"{len(scene.members):,}",
        "share": percent(share),
        "boundary": f"{len(scene.outsiders):,}",
        "found": _found(result, scene),
        "border": _border(result, scene, share),
        "caveat": caveat(scene),
    }


def caveat(scene: Scene) -> str:
    members, outsiders = drawn(scene)
    sentences = []
    if scene.faint:
        sentences.append("Chance alone could explain these groups.")
    if len(members) < len(scene.members):
        sentences.append(f"Shown: the {len(members):,} best members. The exports hold all.")
    if len(outsiders) < len(scene.outsiders):
        sentences.append(f"Of the boundary, the {len(outsiders):,} most linked are shown.")
    return " ".join(sentences)


def cost(result: Result) -> str:
    spent = result.cost
    sentence = f"{counted(spent.nodes, result.unit)} read"
    if result.source != "graph":
        sentence += f" with {counted(spent.requests, 'request')}"
    sentence += f", in {_duration(spent.seconds)}."
    return sentence + (f" {spent.cache_hits:,} came from the cache." if spent.cache_hits else "")


def missed(result: Result) -> str:
    counts = [f"{count:,} {PROBLEMS[name].meaning}" for name, count in result.problems.items()]
    return f"{'; '.join(counts)}." if counts else "Nothing: every read succeeded."


def percent(share: float | None) -> str:
    return "\N{EN DASH}" if share is None else f"{share:.0%}"


def sharpness(share: float) -> str:
    return "Sharp" if share >= 0.8 else "Clear" if share >= 0.6 else "Soft"


def sizes(groups: Iterable[int]) -> str:
    *most, last = ordered = [f"{size:,}" for size in sorted(groups, reverse=True)]
    if len(ordered) > 5:
        return f"{last} to {most[0]}" if last != most[0] else f"{last} each"
    return f"{', '.join(most)} and {last}" if most else last


def _found(result: Result, scene: Scene) -> str:
    members, groups = counted(len(scene.members), result.unit), len(scene.groups)
    each = sizes(map(len, scene.groups)) if groups else ""
    if result.communities:
        own = f"The seed's community has {counted(len(result.members), 'member')}"
        if groups == 1:
            return f"{own}. No neighbouring community was found."
        return f"{own}. With its neighbours, the map holds {members} in communities of {each}."
    if set(scene.members) <= set(result.seeds):
        return f"Only the seed{'s' * (len(result.seeds) > 1)}: no other {result.unit} joined."
    if groups > 1 and not scene.faint:
        return f"A community of {members}, in {groups:,} subgroups of {each}."
    return f"A community of {members}, with no clear subgroups."


def _share_inside(result: Result, scene: Scene) -> float | None:
    """Of the links of the members that were read, less those with hubs."""
    explored, hubs = result.explored, set(result.hubs).difference(scene.members)
    read = list(filter(explored.known, scene.members))
    to_hubs = sum(len(hubs.intersection(explored.neighbors[node])) for node in read)
    total = sum(map(explored.degree, read)) - to_hubs
    return sum(scene.inside[node] for node in read) / total if total else None


def _border(result: Result, scene: Scene, share: float | None) -> str:
    if share is None:
        return NO_LINKS
    hubs = set(result.hubs).intersection(scene.outsiders)
    where = "their own community" if result.communities else "the community"
    sentence = f"{sharpness(share)}. Members keep {share:.0%} of their links within {where}"
    sentence += ", hubs aside. " if hubs else ". "
    typical = median_low(scene.inside[node] for node in scene.members)
    sentence += f"A typical member is linked with {counted(typical, 'member')}"
    outsiders = [scene.inside[node] for node in scene.outsiders if node not in hubs]
    if not outsiders:
        return f"{sentence}."
    return f"{sentence}, and a typical outsider with {median_low(outsiders):,}."


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.1f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
