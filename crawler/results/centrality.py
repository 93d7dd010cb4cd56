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
    weights: dict[tuple[int, int], float] = {}
    for source, target in links:
        if source in number and target in number:
            weights[number[source], number[target]] = 1.0
            weights.setdefault((number[target], number[source]), BACKWARDS if directed else 1.0)
    if not weights:
        return dict.fromkeys(members, 1.0)
    tails, heads = np.array(list(weights)).T
    shares = np.array(list(weights.values()))
    shares /= np.bincount(tails, shares)[tails]
    rank = np.ones(len(members))
    for _ in range(ROUNDS):
        rank = 1 - DAMPING + DAMPING * np.bincount(heads, shares * rank[tails], len(members))
    return dict(zip(members, (rank / rank.max()).round(3).tolist(), strict=True))
