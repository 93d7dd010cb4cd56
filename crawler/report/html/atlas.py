"""What the report's script draws and lists: the nodes, their links, and a view for each level."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crawler.report.html.layout import lay_out
from crawler.results.graph import Scene, Weights

MOST_MEMBERS = 5_000  # on a map; the exports have no limit
MOST_OUTSIDERS = 1_200
MOST_ISLANDS = 120  # smaller groups share one more
MOST_VIEWS = 7
KINSHIP = 8  # how much harder a link pulls within a faint group
COLOURS = 12  # as many as theme.css has


@dataclass(frozen=True)
class View:
    """A scene, with the words that the page shows while it is chosen."""

    scene: Scene
    name: str  # on its button
    texts: Mapping[str, str]  # by the `data-text` of the element that shows each


def drawn(scene: Scene) -> tuple[list[str], list[str]]:
    """The members and the outsiders that the report holds. Each group keeps its share."""
    members = list(scene.members)
    if len(members) > MOST_MEMBERS:
        depth = {
            node: at / len(nodes) for nodes in scene.groups for at, node in enumerate(nodes, 1)
        }
        kept = set(sorted(depth, key=depth.__getitem__)[:MOST_MEMBERS])
        members = [node for node in members if node in kept]
    return members, list(scene.outsiders[: min(MOST_OUTSIDERS, 100 + len(members))])


def nodes_of(views: Sequence[View]) -> dict[str, int]:
    """The number by which the script knows each node."""
    nodes = dict.fromkeys(node for view in views for part in drawn(view.scene) for node in part)
    return {node: number for number, node in enumerate(nodes)}


def atlas(
    views: Sequence[View],
    chosen: int,
    links: Weights,
    describe: Callable[[str], Mapping[str, Any]],
) -> dict[str, Any]:
    numbers = nodes_of(views)
    pairs = [(numbers[source], numbers[target]) for source, target in links]
    return {
        "nodes": [
            {name: value for name, value in describe(node).items() if value not in (None, "")}
            for node in numbers
        ],
        "links": [end for pair in pairs for end in pair],
        "views": [
            _view(view, _colours(view.scene, views[chosen].scene), numbers, pairs) for view in views
        ],
        "chosen": chosen,
    }


def _view(
    view: View, colours: list[int], numbers: Mapping[str, int], pairs: Sequence[tuple[int, int]]
) -> dict[str, Any]:
    scene = view.scene
    members, outsiders = drawn(scene)
    place = {numbers[node]: at for at, node in enumerate([*members, *outsiders])}
    local = [(place[one], place[other]) for one, other in pairs if one in place and other in place]
    groups = [
        [place[numbers[node]] for node in nodes if numbers.get(node) in place]
        for nodes in scene.groups
    ]
    shared = [at for each in groups[MOST_ISLANDS:] for at in each]
    islands = [each for each in [*groups[:MOST_ISLANDS], shared] if each]
    if scene.faint:  # groups that chance could explain are not pulled apart
        home = {at: number for number, each in enumerate(groups) for at in each}
        local += KINSHIP * [pair for pair in local if home.get(pair[0], -1) == home.get(pair[1])]
        islands = [list(range(len(members)))]
    places = lay_out(len(place), np.array(local, dtype=np.int64).reshape(-1, 2), islands)
    return {
        "name": view.name,
        "texts": view.texts,
        "nodes": list(place),  # the members by rank, then the outsiders
        "members": len(members),
        "inside": [scene.inside.get(node, 0) for node in [*members, *outsiders]],
        "places": places.round(2).ravel().tolist(),
        "groups": [
            {"places": each, "size": len(nodes), "colour": colour}
            for each, nodes, colour in zip(groups, scene.groups, colours, strict=True)
            if each
        ],
        "groupCount": len(scene.groups),
        "faint": scene.faint,
        "islands": min(len(islands), MOST_ISLANDS) if len(islands) > 1 else 0,  # the first groups
    }


def _colours(scene: Scene, chosen: Scene) -> list[int]:
    """A group takes the colour of the chosen level's group that it shares most with, if free."""
    if scene is chosen:
        return [number % COLOURS for number in range(len(scene.groups))]
    home = {node: number for number, nodes in enumerate(chosen.groups) for node in nodes}
    shared = Counter(
        (group, home[node])
        for group, nodes in enumerate(scene.groups)
        for node in nodes
        if node in home
    )
    heirs: dict[int, int] = {}
    inherited = set()
    for (group, ancestor), _ in shared.most_common():
        if group not in heirs and ancestor not in inherited:
            heirs[group] = ancestor
            inherited.add(ancestor)
    spare = (number for number in range(2 * len(scene.groups)) if number not in inherited)
    return [
        (heirs[group] if group in heirs else next(spare)) % COLOURS
        for group in range(len(scene.groups))
    ]
