"""How strongly each link binds its two ends."""

from dataclasses import dataclass

import numpy as np

from detect.auto.hubs import GIANT, typical_degree
from detect.auto.survey import ExploredGraph, Indices, Mask, Values
from detect.auto.triangles import shared_neighbours

# Counted as shared by every linked pair, so that links in no triangle still bind.
BASE_OVERLAP = 1.5
# Below 1, since in a sparse graph a triangle more or less is mostly luck.
OVERLAP_POWER = 0.7
# A returned link was chosen by both ends.
MUTUAL = 3.0
# The links that an unread node is taken to have, in typical nodes. Above 1, since following a link
# leads to the well linked more often than to the rest.
UNSEEN = 1.4
# Makes up for the common neighbours that are missed while one end of a link is unread.
HALF_SEEN = 1.3
# Stands in for a total of 0, so that shares need no special case.
FAINTEST = 1e-100


@dataclass(frozen=True)
class Ties:
    """The explored graph without its hubs, each entry weighted by how much its ends share."""

    # One value for each entry.
    node: Indices
    other: Indices
    strength: Values
    overlap: Values  # neighbours in common
    unreturned: Mask  # node links to other, and other does not link back

    # One value for each node.
    seed: Mask
    asked: Mask
    known: Mask
    degree: Values  # like `total`, it includes an estimate for the links not seen
    total: Values  # of its ties' strengths

    one_sided: bool

    def per_node(self, values: Values) -> Values:
        """Sum the entries' values by node."""
        return np.bincount(self.node, values, len(self.seed)).astype(float, copy=False)

    def spread(self, amounts: Values) -> Values:
        """What each node receives when every node sends its amount times each tie's strength."""
        sent = self.strength * amounts[self.node]
        return np.bincount(self.other, sent, len(self.seed)).astype(float, copy=False)

    def mask(self, nodes: Indices) -> Mask:
        mask = np.zeros_like(self.seed)
        mask[nodes] = True
        return mask


def weigh(graph: ExploredGraph, hubs: Mask) -> Ties:
    """tie(u, v) = weight · ((1.5 + shared neighbours) / sqrt((deg u + 1)(deg v + 1))) ^ 0.7

    The fraction is the structural similarity of LTE (Huang et al., 2011).
    """
    kept = ~hubs[graph.node] & ~hubs[graph.other]
    node, other, seen = graph.node[kept], graph.other[kept], graph.count(kept)
    typical = max(1.0, float(np.median(seen[graph.known]))) if graph.known.any() else 1.0
    degree = seen + np.where(graph.known, graph.unlisted, UNSEEN * typical)

    overlap = shared_neighbours(node, other, len(seen))
    similarity = (BASE_OVERLAP + overlap) / np.sqrt((degree[node] + 1) * (degree[other] + 1))
    mutual = graph.outgoing[kept] & graph.incoming[kept]
    strength = graph.weight[kept] * similarity**OVERLAP_POWER * np.where(mutual, MUTUAL, 1.0)
    strength *= np.where(graph.known[node] & graph.known[other], 1.0, HALF_SEEN)

    # A seed cannot be set aside. If it is a hub, it counts for no more than a leading member.
    limit = GIANT * typical_degree(graph)
    damping = np.where(graph.seed, limit / np.maximum(degree, limit), 1.0)
    strength *= damping[node] * damping[other]

    total = np.bincount(node, strength, len(seen)) * degree / np.maximum(seen, 1)
    return Ties(
        node=node,
        other=other,
        strength=strength,
        overlap=overlap,
        unreturned=graph.outgoing[kept] & ~mutual,
        seed=graph.seed,
        asked=graph.asked,
        known=graph.known,
        degree=degree,
        one_sided=graph.one_sided,
        total=np.maximum(total, FAINTEST),
    )
