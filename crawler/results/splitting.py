"""Splits a graph file or a stored run into groups."""

import os.path
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from crawler.errors import UsageError
from crawler.files import GraphFile, read_graph
from crawler.results.graph import links_among
from detect.partition import Partition, Scale, partition, sweep

Edge = tuple[str, str, float]


@dataclass(frozen=True)
class Split:
    graph: GraphFile
    method: str
    partition: Partition
    scales: Sequence[Scale] = ()  # of a sweep, the most stable first


def load(source: str, db: str | None, directed: bool, **how: Any) -> GraphFile:
    """A file comes before a run of the same name."""
    if os.path.exists(source) or not _is_run(source, db):  # noqa: PTH110 (Path's can raise)
        return read_graph(Path(source), directed=directed, **how)
    if directed:
        raise UsageError("--directed describes a file, and a run knows its own links: drop it.")
    return _members_of_run(source, db)


def _is_run(source: str, db: str | None) -> bool:
    from crawler.results import naming, runs

    with runs.open_database(db) as database:
        return naming.is_run(database, source)


def _members_of_run(run: str, db: str | None) -> GraphFile:
    from crawler.results import runs

    with runs.open_database(db) as database:
        result = runs.load(database, run)
    links: dict[str, dict[str, float]] = {member: {} for member in result.members}
    for (tail, head), weight in links_among(result, links).items():
        links[tail][head] = weight
        if not result.directed:
            links[head][tail] = weight
    labels = {node: label for node in links if (label := result.label_of(node)) != node}
    graph = GraphFile(links, result.directed, labels)
    if not set(chain(*result.communities)) <= links.keys():
        graph.notes.append("This run is a map. Only its seed's own community is split.")
    return graph


def edges_of(graph: GraphFile) -> Iterator[Edge]:
    """Each link once, without self-links."""
    for tail, heads in graph.links.items():
        for head, weight in heads.items():
            if tail < head or (graph.directed and tail != head):
                yield tail, head, weight


def read_missing(path: Path, graph: GraphFile, **how: Any) -> list[Edge]:
    """Weighted missing links, as the negative weights that `partition` takes them for."""
    listed = read_graph(path, directed=graph.directed, **how)
    graph.notes.extend(listed.notes)
    if listed.directed and not graph.directed:
        raise UsageError(f"{path} is directed and the graph is not: add --directed.")
    for node in listed.links:
        if node not in graph.links:
            raise UsageError(f"{path} names {node!r}, which is not in the graph. Correct the id.")
    edges = [(tail, head, -weight) for tail, head, weight in edges_of(listed)]
    for tail, head, _ in edges:
        if head in graph.links[tail]:
            raise UsageError(
                f"{path} lists {tail!r} and {head!r} as a missing link, but the graph links them. "
                "Delete the pair from one of the two."
            )
    return edges


def split(
    graph: GraphFile, missing: Sequence[Edge], method: str, swept: bool, **tuning: Any
) -> Split:
    if missing and method != "potts":
        raise UsageError("Only potts weighs missing links: add --method potts, or drop --missing.")
    for name in ("gamma", "groups", "search") if swept else ():
        if tuning.pop(name) is not None:
            raise UsageError(f"--sweep and --{name} do not go together: drop one.")
    edges = chain(edges_of(graph), missing)
    given = {"nodes": graph.links, "directed": graph.directed, **tuning}
    try:
        scales = sweep(edges, method, **given) if swept else []
        found = scales[0].partition if swept else partition(edges, method, **given)
    except ValueError as error:
        raise UsageError(str(error)) from error
    return Split(graph, method, _best_linked_first(found, graph), scales)


def _best_linked_first(found: Partition, graph: GraphFile) -> Partition:
    group_of = {node: group for group, nodes in enumerate(found.communities) for node in nodes}
    inside = dict.fromkeys(group_of, 0)
    for tail, head, _ in edges_of(graph):
        if group_of[tail] == group_of[head]:
            inside[tail] += 1
            inside[head] += 1
    ranked = [sorted(nodes, key=inside.__getitem__, reverse=True) for nodes in found.communities]
    return replace(found, communities=ranked)
