"""How likely each member is to belong."""

from collections.abc import Sequence

import numpy as np

from detect.auto.border import LEVEL_SPACING, Candidate, best_candidate, peaks
from detect.auto.ranking import affinity
from detect.auto.survey import Indices, Mask, Values
from detect.auto.ties import Ties

# A logistic regression, fitted on real and generated networks with known communities. Its terms
# were chosen by how well they predict on networks that were left out of the fit.
BASE, PER_SEED_FIT, PER_STEADINESS, PER_STANDING, PER_RIVALRY = 0.65, 1.15, 1.75, 0.25, -2.5
PER_COVERAGE_WITH_HUBS, PER_COVERAGE_PAST_LEVEL = -4.0, -2.5
# A seed that fits much better than its community is no further evidence.
BEST_SEED_FIT = 1.2


def confidence(
    ties: Ties, members: Indices, hubs: Mask, history: Sequence[Candidate], size_given: bool
) -> Values:
    """For each member, the chance that it belongs with the seeds. A seed's is 1.

    seed fit    the share of the seeds' ties that stay inside, over the community's. The commonest
                mistake is a true community that is not the seeds' own.
    steadiness  the share of the rounds in which the node was elected
    standing    the logarithm of its affinity over the median member's
    rivalry     how near the best outsiders come to the members
    coverage    the share of the nodes seen that were read. When it is high, the border may be only
                the end of the network. That is likely on a site with navigation, and for a member
                that joined past a tighter level. A user who gave a size has settled the scale.
    """
    inside = ties.mask(members)
    inward = ties.per_node(ties.strength * inside[ties.other])
    if not inward[members].any():
        return ties.seed[members].astype(float)
    seeds_keep, all_keep = (inward[of].sum() / ties.total[of].sum() for of in (ties.seed, inside))
    elections = np.concatenate([candidate.members for candidate in history])
    steadiness = np.bincount(elections, minlength=len(inside))[members] / len(history)
    affinities = affinity(ties, inside.astype(float))[members] + 1e-3  # never 0
    tighter = [peak for peak in peaks(history) if LEVEL_SPACING * peak.size < len(members)]
    past_level = np.any([~np.isin(members, peak.members) for peak in tighter], axis=0)
    coverage = 0.0 if size_given else ties.asked.mean()
    log_odds = (
        BASE
        + PER_SEED_FIT * min(seeds_keep / all_keep, BEST_SEED_FIT)
        + PER_STEADINESS * steadiness
        + PER_STANDING * np.log(affinities / np.median(affinities))
        + PER_RIVALRY * best_candidate(history).rivalry
        + coverage * (PER_COVERAGE_WITH_HUBS * hubs.any() + PER_COVERAGE_PAST_LEVEL * past_level)
    )
    return np.where(ties.seed[members], 1.0, 1 / (1 + np.exp(-log_odds)))
