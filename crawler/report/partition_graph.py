"""A partition as a graph, for the exports and the report."""

from collections import defaultdict
from collections.abc import Mapping

from crawler.entry import Entry
from crawler.results.centrality import centrality
from crawler.results.graph import ResultGraph, Scene, Weights, added_columns
from crawler.results.keywords import Words, keywords_of_groups, words_of
from crawler.results.splitting import Split, edges_of
from crawler.text import web_address
from detect.partition import Partition

Neighbors = Mapping[str, set[str]]


def links_of(found: Split) -> Weights:
    return {(tail, head): weight for tail, head, weight in edges_of(found.graph)}


def neighbors_in(links: Weights) -> Neighbors:
    neighbors = defaultdict(set)
    for tail, head in links:
        neighbors[tail].add(head)
        neighbors[head].add(tail)
    return neighbors


def scene_of(partition: Partition, neighbors: Neighbors, words: Words) -> Scene:
    """Each group with its best linked first."""
    groups = partition.communities
    inside: dict[str, int] = {}
    for nodes in map(set, groups):
        inside.update((node, len(neighbors[node] & nodes)) for node in nodes)

    def standing(node: str) -> tuple[int, int]:
        return -inside[node], -len(neighbors[node])

    ranked = [sorted(nodes, key=standing) for nodes in groups]
    central: dict[str, float] = {}
    for group in ranked:
        links = ((node, other) for node in group for other in sorted(neighbors[node]))
        central.update(centrality(group, links, directed=False))
    members = [node for nodes in ranked for node in nodes]
    keywords = keywords_of_groups(words, ranked)
    return Scene(members, ranked, [], inside, central, keywords, partition.doubtful)


def words_in(found: Split) -> Words:
    return words_of({node: Entry(label=label) for node, label in found.graph.labels.items()})


def split_network(found: Split) -> ResultGraph:
    links = links_of(found)
    neighbors = neighbors_in(links)
    scene = scene_of(found.partition, neighbors, words_in(found))
    added = added_columns(found.graph.attributes, {})
    nodes = {
        node: {
            "label": found.graph.labels.get(node, node),
            "community": number,
            "inside": scene.inside[node],
            "outside": len(neighbors[node]) - scene.inside[node],
            **({"url": node} if web_address(node) else {}),
            **added.get(node, {}),
        }
        for number, members in enumerate(scene.groups, start=1)
        for node in members
    }
    return ResultGraph(nodes, links, found.graph.directed)
