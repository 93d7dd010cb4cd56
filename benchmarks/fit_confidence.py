"""Fits the members' confidence, a logistic regression. Part of fit.py."""

import random

import numpy as np
from accuracy import print_calibration

from detect.auto.answer import find_answer
from detect.auto.constants import FITTED
from detect.auto.rounds import Rounds
from detect.evaluation import f1
from detect.protocol import Outcome

KINDS = ("Searches that ended by themselves", "With the true size given", "Cut short")
SHRINK = 1e-4  # pulls the weights toward 0


def observe(case, **settings):
    """A search's reads, the evidence for each member but the seed, and which members are right."""
    found = []

    def detector(seeds, settings):
        rounds = Rounds(seeds, settings, FITTED)
        answer = yield from find_answer(rounds, settings.size)
        found.append(answer.group.evidence)
        return Outcome(rounds.survey.names(answer.group.members), answer.stop)

    result = case.network.search(detector, case.seed, case.backlinks, case.down, **settings)
    truth = max(case.network.truths(case.seed), key=lambda group: f1(set(result.members), group))
    evidence = {name: values[1:] for name, values in found[-1].items()}
    return result.reads, evidence, np.array([node in truth for node in result.members[1:]], bool)


def observe_kinds(case):
    reads, *whole = observe(case)
    size = min(map(len, case.network.truths(case.seed)))
    budget = max(2, int(reads * random.Random(f"{case.seed}").uniform(0.1, 0.9)))
    return whole, observe(case, size=size)[1:], observe(case, budget=budget)[1:]


def regress(evidence, right, weight):
    """By Newton's method."""
    weight, terms = weight / weight.sum(), np.zeros(evidence.shape[1])
    for _ in range(12):
        chance = 1 / (1 + np.exp(-evidence @ terms))
        curve = (evidence.T * weight * chance * (1 - chance)) @ evidence
        slope = (weight * (right - chance)) @ evidence - SHRINK * terms
        terms += np.linalg.solve(curve + SHRINK * np.eye(len(terms)), slope)
    return terms


def fit(cases):
    """The fitted terms. Prints how often members were right, on networks left out of the fit."""
    names, parts = [name for name, _ in FITTED.confidence], []
    for case in cases:
        for kind, (evidence, right) in enumerate(observe_kinds(case)):
            # A large answer counts for more than a small one, but not in proportion.
            weight = case.weight * (1 if kind else 4) / max(1, len(right)) ** 0.2
            labels = np.tile([weight, kind, case.fold], (len(right), 1))
            parts.append(np.column_stack([right, labels, *(evidence[name] for name in names)]))
    rows = np.concatenate(parts)
    (right, weight, kinds, folds), evidence = rows[:, :4].T, rows[:, 4:]
    chance = np.zeros(len(right))
    for fold in np.unique(folds):
        used = folds != fold
        terms = regress(evidence[used], right[used], weight[used])
        chance[~used] = 1 / (1 + np.exp(-evidence[~used] @ terms))
    for kind, heading in enumerate(KINDS):
        print(f"\n{heading}")
        print_calibration(zip(chance[kinds == kind], right[kinds == kind], strict=True))
    return tuple(zip(names, regress(evidence, right, weight).round(2).tolist(), strict=True))
