"""How central each member is within its community."""

from collections.abc import Iterable, Sequence

DAMPING = 0.85
BACKWARDS = 0.5  # the weight of following a link against its direction
ROUNDS = 60  # DAMPING to this power is below the three decimals that are shown


def centrality(
    members: Sequence[str], links: Iterable[tuple[str, str]], directed: bool
) -> dict[str, float]:
    """PageRank on the links among the members, scaled so that the most central has 1.

    A link is also followed backwards, or a member that links to no other would trap the walk.
    Weights are left out: a link that a site repeats on each of its pages is still one link.
    """
    import numpy as np

    number = {node: index for index, node in enumerate(members)}
    inner = ((number[one], number[other]) for one, other in links if {one, other} <= number.keys())
    sources, targets = np.fromiter(inner, np.dtype((np.intp, 2))).T
    if not len(sources):
        return dict.fromkeys(members, 1.0)
    # A pair that is linked in both directions keeps the forward weight, which comes first.
    both_ways = np.concatenate([sources * len(members) + targets, targets * len(members) + sources])
    pairs, first = np.unique(both_ways, return_index=True)
    tails, heads = np.divmod(pairs, len(members))
    shares = np.where(first < len(sources), 1.0, BACKWARDS if directed else 1.0)
    shares /= np.bincount(tails, shares)[tails]
    rank = np.ones(len(members))
    for _ in range(ROUNDS):
        rank = 1 - DAMPING + DAMPING * np.bincount(heads, shares * rank[tails], len(members))
    return dict(zip(members, (rank / rank.max()).round(3).tolist(), strict=True))
