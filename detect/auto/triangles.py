"""Counting the neighbours that the ends of each link share, where most of a search's time goes."""

from itertools import pairwise

import numpy as np

from detect.auto.survey import Indices, Values

# A batch covers at most this many nodes and about this many lookups, to stay in the CPU's cache.
ROWS, LOOKUPS = 128, 50_000


def shared_neighbours(node: Indices, other: Indices, size: int) -> Values:
    """For each entry, the neighbours that its ends have in common. Entries are sorted by node."""
    # Most nodes have been seen once, and so are in no triangle.
    several = np.bincount(other, minlength=size) > 1
    useful = several[node] & several[other]
    node, other = node[useful], other[useful]
    length = np.bincount(node, minlength=size)
    pairs, entry = np.unique(_pair_keys(node, other, length), return_inverse=True)
    owners, partners = np.divmod(pairs, size)

    start = np.concatenate([[0], np.cumsum(length)])  # of each node's entries
    batch = owners // ROWS + np.cumsum(length[partners]) // LOOKUPS
    cuts = np.flatnonzero(np.diff(batch, prepend=-1, append=-1))
    linked = np.zeros(ROWS * size, bool)  # a batch's rows of the adjacency matrix
    counts = np.zeros(len(pairs))
    for low, high in pairwise(cuts.tolist()):
        owner, partner = owners[low:high], partners[low:high]
        own = slice(start[owner[0]], start[owner[-1] + 1])
        cells = node[own] % ROWS * size + other[own]
        linked[cells] = True
        lengths = length[partner]
        ends = np.cumsum(lengths)
        entries = np.arange(ends[-1]) + np.repeat(start[partner + 1] - ends, lengths)
        hits = np.flatnonzero(linked[np.repeat(owner % ROWS * size, lengths) + other[entries]])
        counts[low:high] = np.diff(np.searchsorted(hits, ends), prepend=0)
        linked[cells] = False

    shared = np.zeros(len(useful))
    shared[useful] = counts[entry]
    return shared


def _pair_keys(node: Indices, other: Indices, length: Indices) -> Indices:
    """A pair has two entries. It is counted once, by looking up the shorter list in the longer."""
    size = len(length)
    longer = (length[node] - length[other]) * size + node - other > 0
    return np.where(longer, node * size + other, other * size + node)
