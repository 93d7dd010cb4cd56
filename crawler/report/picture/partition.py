"""The map of a partition."""

from typing import Any

from crawler.report import summary
from crawler.report.partition_graph import Neighbors, links_of, neighbors_in, scene_of, words_in
from crawler.report.picture.atlas import MOST_VIEWS, Document, View, atlas, nodes_of
from crawler.results.keywords import Words
from crawler.results.splitting import Split
from crawler.text import counted, web_address
from detect.partition import Partition


def partition_document(found: Split, command: str = "") -> Document:
    links = links_of(found)
    neighbors, words = neighbors_in(links), words_in(found)
    # Of a sweep's scales with equally many groups, the most stable stands for all.
    scales = {len(found.partition.communities): (found.partition, _stability(found, 0))}
    for index, scale in enumerate(found.scales):
        if len(scales) < MOST_VIEWS and scale.highest > scale.lowest:
            count = len(scale.partition.communities)
            scales.setdefault(count, (scale.partition, _stability(found, index)))
    views = [_view(*scales[count], neighbors, words, command) for count in sorted(scales)]
    chosen = sorted(scales).index(len(found.partition.communities))
    shown = nodes_of(views)

    def describe(node: str) -> dict[str, Any]:
        return {"url": web_address(node), "degree": len(neighbors[node])}

    among = {ends: each for ends, each in links.items() if ends[0] in shown and ends[1] in shown}
    return {
        **atlas(views, chosen, among, lambda node: found.graph.labels.get(node, node), describe),
        "unit": "node",
        "directed": found.graph.directed,
        "group": "Group",
    }


def _stability(found: Split, index: int) -> str:
    if not found.scales:
        return ""
    scale = found.scales[index]
    return f"This scale holds for gamma from {scale.lowest:g} to {scale.highest:g}."


def _view(
    partition: Partition, aside: str, neighbors: Neighbors, words: Words, command: str
) -> View:
    scene = scene_of(partition, neighbors, words)
    ends = sum(len(neighbors[node]) for node in scene.members)
    share = sum(scene.inside.values()) / ends if ends else None
    groups = counted(len(scene.groups), "group")
    better = "higher" if partition.measure == "modularity" else "lower"
    quality = f"{partition.measure.capitalize()}: {partition.quality:,.3f}"
    texts = {
        "count": groups,
        "share": summary.percent(share),
        "found": f"{groups}, of {summary.sizes(map(len, scene.groups))}.",
        "border": summary.NO_LINKS
        if share is None
        else f"{summary.sharpness(share)}. {share:.0%} of the links stay within a group.",
        "quality": f"{quality} ({better} is better).",
        "command": command,
        "aside": aside,
    }
    return View(scene, f"{len(scene.groups):,}", texts)
