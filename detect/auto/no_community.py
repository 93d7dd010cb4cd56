"""Telling when there is no community: in a random graph, a lattice or an endless trap."""

import numpy as np

from detect.auto.border import Candidate
from detect.auto.survey import Mask
from detect.auto.ties import Ties

# A community that shows no sign of itself among this many members cannot be told from chance.
FAIR_TRIAL = 80
# The cohesion of the best sets in large random graphs stays below this times the logarithm of their
# size. The limits allow for a lucky triangle, and for large communities that are weak but true.
CHANCE, CHANCE_LIMITS = 0.105, (0.3, 0.55)
# A set with fewer loops is a twig, which any sparse graph has. It counts only if it is small and
# nearly closed, as a contents page and its sections are.
TWIG_LOOPS, TWIG_KEPT = 0.15, 0.8
# Communities are small worlds. A set whose members lie this many links from the seeds is a chain.
MOST_HOPS = 7
# In a lattice this share of nodes have the same degree, and the links that leave a patch have this
# share of the strength of those within it. At a true border they are far weaker.
ALIKE = 0.75
# A patch of lattice keeps this share of its ties. A part of a large, regular community keeps less.
PATCH_KEPT = 0.6


def why_no_community(ties: Ties, candidate: Candidate) -> str | None:
    """Why the candidate is no community, if it is none."""
    inside = ties.mask(candidate.members)
    small = candidate.size < FAIR_TRIAL
    faint = candidate.cohesion < np.clip(CHANCE * np.log(candidate.size), *CHANCE_LIMITS)
    twig = candidate.loops < TWIG_LOOPS and not (small and candidate.kept > TWIG_KEPT)
    if _hops(ties, inside) > MOST_HOPS:
        return "the links lead on and on, like the pages of a calendar"
    if faint or twig:
        return "no group here links to itself more than chance would have it"
    if candidate.kept > PATCH_KEPT and _is_patch(ties, inside):
        return "the links form an even mesh, with no border anywhere"
    return None


def _hops(ties: Ties, inside: Mask) -> float:
    """The mean number of inner links from the seeds to a member that they can reach."""
    inner = inside[ties.node] & inside[ties.other]
    node, other = ties.node[inner], ties.other[inner]
    reached, rings = ties.seed.copy(), []
    while len(ring := np.unique(other[reached[node] & ~reached[other]])):
        reached[ring] = True
        rings.append(len(ring))
    return float(np.average(np.arange(1, len(rings) + 1), weights=rings)) if rings else 0.0


def _is_patch(ties: Ties, inside: Mask) -> bool:
    degrees = ties.degree[inside]
    if np.mean(degrees == np.median(degrees)) < ALIKE:
        return False
    own = inside[ties.node] & ties.known[ties.other]
    inner, leaving = own & inside[ties.other], own & ~inside[ties.other]
    if leaving.sum() < np.sqrt(len(degrees)) or not inner.any():
        return False  # a patch of lattice has a long edge
    return bool(ties.strength[leaving].mean() > ALIKE * ties.strength[inner].mean())
