"""The one way in: edges and a method's name, to communities."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from detect.partition import criteria, girvan_newman, ladder, sge_search
from detect.partition.graph import Edges, Graph, Integers, build_graph
from detect.partition.hamiltonians import MODELS
from detect.partition.optimiser import minimise
from detect.partition.options import Tuning

CRITERIA: dict[str, Callable[[Graph, Integers], float]] = {
    "sge": criteria.sge,
    "rosvall-bergstrom": criteria.rosvall_bergstrom,
    "autopart": criteria.autopart,
    "modularity": criteria.modularity,
}
METHODS = ("auto", *MODELS, *CRITERIA)


@dataclass(frozen=True)
class Partition:
    """Communities, largest first, and their `quality` by the method's own `measure`.

    Lower is better for "energy" and "bits", and higher for "modularity". `search` is set for the
    methods that have a choice of one. auto sets `doubtful` if chance could explain its split.
    """

    communities: list[list[Any]]
    quality: float
    measure: str
    search: str | None = None
    doubtful: bool = False


def partition(
    edges: Edges,
    method: str = "auto",
    *,
    nodes: Iterable[Hashable] = (),
    directed: bool = False,
    gamma: float | None = None,
    groups: int | None = None,
    trials: int | None = None,
    zero_moves: bool = False,
    search: str | None = None,
    random_seed: int = 0,
) -> Partition:
    """Put every node of a graph in exactly one community.

    >>> partition([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)]).communities
    [[1, 2, 3], [4, 5, 6]]

    `edges` holds (node, node) or (node, node, weight), or is a NumPy array of integer pairs.
    Self-links are ignored. A repeated link counts once, unless weights are given: those add up.
    For potts, a weight of -b is a missing link of weight b. `nodes` adds any that have no links.

    `gamma` and `zero_moves` are for potts, rb-config, rb-er and local-er; `groups`, a fixed number,
    is for those and auto. `search`, "girvan-newman" or "fast", is for sge, rosvall-bergstrom,
    autopart and modularity; by default it is the first wherever that takes only seconds.
    """
    if method not in METHODS:
        raise ValueError(f"Unknown method {method!r}: use one of {', '.join(METHODS)}.")
    graph = build_graph(edges, nodes, directed)
    options = Tuning(method, gamma, groups, trials, zero_moves, search)
    options.check(graph)
    random = np.random.default_rng(random_seed)
    if method in MODELS:
        return _by_energy(graph, options, random)
    if method in CRITERIA:
        return _by_criterion(graph, options, random)
    return _by_default(graph, options, random)


def _by_default(graph: Graph, options: Tuning, random: np.random.Generator) -> Partition:
    if options.groups is None:
        labels = ladder.best_supported(graph, random, options.trials_for(graph))
    else:
        labels = ladder.best_with_count(graph, options.groups, random, options.trials_for(graph))
    cuts_links = not graph.inside(labels).all()
    return Partition(
        graph.communities(labels),
        criteria.modularity(graph, labels),
        "modularity",
        doubtful=cuts_links and ladder.evidence(graph, labels) <= 0,
    )


def _by_energy(graph: Graph, options: Tuning, random: np.random.Generator) -> Partition:
    model = MODELS[options.method]
    gamma = model.default_gamma if options.gamma is None else options.gamma
    hamiltonian = model.hamiltonian(graph, gamma)
    trials = options.trials_for(graph)
    labels = minimise(hamiltonian, random, trials, options.groups, options.zero_moves)
    return Partition(graph.communities(labels), hamiltonian.energy(labels), "energy")


def _by_criterion(graph: Graph, options: Tuning, random: np.random.Generator) -> Partition:
    search = girvan_newman.choose_search(graph, options.search)
    if search == "girvan-newman":
        labels = best_division(graph, girvan_newman.divisions(graph), options.method)
    elif options.method == "modularity":
        labels = minimise(
            MODELS["rb-config"].hamiltonian(graph, 1), random, options.trials_for(graph)
        )
    else:
        labels = ladder.climb(
            graph,
            lambda labels: CRITERIA[options.method](graph, labels),
            random,
            options.trials_for(graph),
        )
        if options.method == "sge":
            labels = sge_search.refine(graph, labels)
    measure = "modularity" if options.method == "modularity" else "bits"
    quality = CRITERIA[options.method](graph, labels)
    return Partition(graph.communities(labels), quality, measure, search)


def best_division(graph: Graph, divisions: Iterable[Integers], method: str) -> Integers:
    """The division that a criterion prefers. Of those that tie but for rounding, the finest."""
    sign = -1 if method == "modularity" else 1
    return min(
        divisions,
        key=lambda labels: (round(sign * CRITERIA[method](graph, labels), 10), -labels.max()),
    )
