"""A sweep over gamma, to find the scales at which a graph's communities are stable."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from math import floor, log10

import numpy as np

from detect.evaluation.scores import variation_of_information
from detect.partition.graph import Edges, build_graph
from detect.partition.hamiltonians import MODELS
from detect.partition.methods import Partition
from detect.partition.optimiser import minimise
from detect.partition.options import Tuning

_STEPS_PER_DECADE = 10
# Partitions this many bits apart are the same but for a few nodes in a hundred.
_SAME_SCALE = 0.15


@dataclass(frozen=True)
class Scale:
    """A range of gamma that gives nearly one partition, and the partition at its `gamma`."""

    lowest: float
    highest: float
    gamma: float
    partition: Partition


def sweep(
    edges: Edges,
    method: str = "potts",
    *,
    nodes: Iterable[Hashable] = (),
    directed: bool = False,
    trials: int | None = None,
    zero_moves: bool = False,
    random_seed: int = 0,
) -> list[Scale]:
    """Solve a Potts model from coarse to fine, and return the scales met, the most stable first.

    Each gamma is solved afresh, so a partition spans a wide range only if independent runs agree
    on it. Trivial scales come last: those that split nothing, or leave most nodes alone or in
    pairs.
    """
    if method not in MODELS:
        raise ValueError(
            f"The method {method} has no gamma to sweep: choose one of {', '.join(MODELS)}."
        )
    graph = build_graph(edges, nodes, directed)
    options = Tuning(method, trials=trials, zero_moves=zero_moves)
    options.check(graph)
    random = np.random.default_rng(random_seed)
    model = MODELS[method]

    runs: list[list[tuple[float, Partition]]] = []
    for gamma in _steps(*model.gamma_range(graph)) if len(graph.tails) else [model.default_gamma]:
        hamiltonian = model.hamiltonian(graph, gamma)
        labels = minimise(hamiltonian, random, options.trials_for(graph), zero_moves=zero_moves)
        found = Partition(graph.communities(labels), hamiltonian.energy(labels), "energy")
        if not runs or not _same_scale(runs[-1][0][1], found):
            runs.append([])
        runs[-1].append((gamma, found))

    pieces = graph.components(graph.weights > 0).max() + 1
    scales = [Scale(run[0][0], run[-1][0], *_typical(run)) for run in runs]
    return sorted(scales, key=lambda scale: (_is_trivial(scale, pieces), -_width(scale)))


def _typical(run: list[tuple[float, Partition]]) -> tuple[float, Partition]:
    """The partition that was found most often, at the middle of the gammas that gave it."""
    alike = ([step for step in run if step[1].communities == found.communities] for _, found in run)
    commonest = max(alike, key=len)
    steps = commonest if len(commonest) > 1 else run
    return steps[len(steps) // 2]


def _is_trivial(scale: Scale, pieces: int) -> bool:
    sizes = [len(community) for community in scale.partition.communities]
    return len(sizes) <= pieces or 2 * sum(size for size in sizes if size < 3) > sum(sizes)


def _width(scale: Scale) -> int:
    return round(log10(scale.highest / scale.lowest) * _STEPS_PER_DECADE)


def _steps(lowest: float, highest: float) -> list[float]:
    """Even steps on a log scale, rounded so that they can be typed back in."""
    first, last = log10(lowest) * _STEPS_PER_DECADE, log10(highest) * _STEPS_PER_DECADE
    steps = range(floor(first), floor(last) + 1)
    return [float(f"{10 ** (step / _STEPS_PER_DECADE):.2g}") for step in steps]


def _same_scale(one: Partition, other: Partition) -> bool:
    return variation_of_information(one.communities, other.communities) <= _SAME_SCALE
