"""A partition as a graph, for the exports and the report."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from crawler.results.graph import ResultGraph, Scene, Weights
from crawler.results.splitting import Split, edges_of
from crawler.text import web_address

Neighbors = Mapping[str, set[str]]


def links_of(found: Split) -> Weights:
    return {(tail, head): weight for tail, head, weight in edges_of(found.graph)}


def neighbors_in(links: Weights) -> Neighbors:
    neighbors = defaultdict(set)
    for tail, head in links:
        neighbors[tail].add(head)
        neighbors[head].add(tail)
    return neighbors


def scene_of(groups: Sequence[Sequence[str]], neighbors: Neighbors, faint: bool) -> Scene:
    """Each group with its best linked first."""
    inside: dict[str, int] = {}
    for nodes in map(set, groups):
        inside.update((node, len(neighbors[node] & nodes)) for node in nodes)

    def standing(node: str) -> tuple[int, int]:
        return -inside[node], -len(neighbors[node])

    ranked = [sorted(nodes, key=standing) for nodes in groups]
    return Scene([node for nodes in ranked for node in nodes], ranked, [], inside, faint)


def split_network(found: Split) -> ResultGraph:
    links = links_of(found)
    neighbors = neighbors_in(links)
    scene = scene_of(found.partition.communities, neighbors, found.partition.doubtful)
    nodes = {
        node: {
            "label": found.graph.labels.get(node, node),
            "community": number,
            "inside": scene.inside[node],
            "outside": len(neighbors[node]) - scene.inside[node],
            **({"url": node} if web_address(node) else {}),
        }
        for number, members in enumerate(scene.groups, start=1)
        for node in members
    }
    return ResultGraph(nodes, links, found.graph.directed)
