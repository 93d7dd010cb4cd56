"""Fits the default method's constants, and shows what each part of it is worth.

    pip install networkit
    python benchmarks/fit.py stop [FOLDER[:WEIGHT]...] [--seeds 30] [--keep FILE]
    python benchmarks/fit.py confidence [FOLDER[:WEIGHT]...]
    python benchmarks/fit.py ablate [FOLDER[:WEIGHT]...]

`stop` and `confidence` print weights to put in detect/auto/constants.py, and how well a fit does on
networks that were left out of it. `stop` also leaves out each term in turn, and `ablate` switches
off each other part. The folders are those of accuracy.py and steadiness.py. Generated networks are
always used, with the weight 1. Seeds are drawn afresh: those in seeds.txt are left for testing.
"""

import argparse
import pickle
import random
import sys
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import accuracy_graphs
import fit_confidence
import fit_stop
import networkx as nx
import numpy as np
import steadiness
from accuracy import table

from detect import auto
from detect.auto.constants import FITTED
from detect.evaluation import f1

FOLDS = 4
# On labelled networks, every third search by out-links finds this share of the nodes down.
DOWN = 0.15
# The values that switch each part off.
PARTS = {
    "Triangles in ties": {"overlap_power": 0},
    "Returned links": {"mutual": 1},
    "Links of unread nodes": {"unseen": 0},
    "PageRank in the ranking": {"ranking_power": 0},
    "PageRank in reading": {"reading_power": 0},
    "Hubs": {"by_chance": 10**6},
    "Loops in cohesion": {"loops": 0},
    "The rule for small networks": {"small_network": 0},
    "Settling": {"stay": 0, "join": 10**6, "majority": 1},
    "The rule for dead ends": {"dead_end": 0, "fewest_in_links": 0},
    "The circle's own size": {"smallest_circle": 70, "largest_circle": 70},
}


@dataclass
class Case:
    network: accuracy_graphs.Network
    seed: object
    backlinks: bool
    share_down: float
    weight: float
    fold: int  # a network is in one fold

    @property
    def down(self):
        return steadiness.outage(self.seed, self.share_down) if self.share_down else _never


def _never(node):
    return False


def draw_cases(folders, count, dice):
    karate = nx.karate_club_graph()
    clubs = [
        {n for n, club in karate.nodes("club") if club == each} for each in ("Mr. Hi", "Officer")
    ]
    made = [*accuracy_graphs.generated(dice), *steadiness.generated(dice)]
    groups = [([*made, accuracy_graphs.Network("karate", list(karate.edges), clubs)], 1.0)]
    for folder, _, weight in (each.partition(":") for each in folders):
        groups.append((accuracy_graphs.from_folder(folder), float(weight or 1)))
    total, cases, number = sum(weight for _, weight in groups), [], 0
    for networks, weight in groups:
        views = sum(1 + network.directed for network in networks)
        for network in networks:
            number += 1
            # A view that weighs more gets more seeds.
            seeds = max(2, round(count * (10 * weight / views) ** 0.5))
            for backlinks in (True, False)[: 1 + network.directed]:
                if network.communities:
                    drawn = replace(network, given_seeds=None).seeds(seeds, dice)
                else:
                    drawn = steadiness.draw_seeds(network, seeds * (1 if backlinks else 3), dice)
                each = weight / total / views / len(drawn)
                for at, seed in enumerate(drawn):
                    down = DOWN * (not backlinks and at % 3 == 0)
                    cases.append(Case(network, seed, backlinks, down, each, number % FOLDS))
    return cases


def progress(cases):
    for number, case in enumerate(cases):
        if not number or case.network is not cases[number - 1].network:
            print(f"{number / len(cases):.0%} {case.network.name}", file=sys.stderr)
        yield case


def fit_the_stop(cases, keep):
    if keep and keep.exists():
        recorded = pickle.loads(keep.read_bytes())
    else:
        recorded = [
            fit_stop.record_case(case.network, case.seed, case.backlinks, case.down)
            for case in progress(cases)
        ]
        if keep:
            keep.write_bytes(pickle.dumps(recorded))
    weights, folds = np.array([(case.weight, case.fold) for case in cases]).T
    records = fit_stop.Records(list(zip(weights, recorded, strict=True)))

    def left_out(scores):
        by_fold = [records.rewards(records.fit(scores, folds != n)) for n in range(FOLDS)]
        return weights @ np.choose(folds.astype(int), by_fold)

    fitted = records.fit({name: getattr(FITTED, name) for name in fit_stop.SCORES})
    for name, terms in fitted.items():
        print_terms(name, terms)
    whole = left_out(fitted)
    print(f"Reward {weights @ records.rewards(fitted):.3f}; on networks left out {whole:.3f}")
    rows = (
        [name, term, f"{left_out(records.without(fitted, name, term)) - whole:+.4f}"]
        for name, terms in fitted.items()
        for term, _ in terms
        if term != "base"
    )
    table(["Score", "Without", "Reward on networks left out"], rows)


def print_terms(name, terms):
    print(f"{name}=terms({', '.join(f'{n}={weight}' for n, weight in terms)})", flush=True)


def ablate(cases):
    def figures(changes):
        detector = partial(auto.detect, constants=replace(FITTED, **changes))
        labelled, others = [], []
        for case in cases:
            if case.network.communities:
                result = case.network.search(detector, case.seed, case.backlinks)
                score = max(
                    f1(set(result.members), each) for each in case.network.truths(case.seed)
                )
                labelled.append((case.weight, score, np.log(result.reads)))
            else:
                trial = steadiness.trial(case.network, case.seed, detector, case.backlinks)
                others.append((case.weight, trial["Bits"], trial["Steady"]))
        (score, reads), (bits, steady) = (
            np.average(rows[:, 1:], 0, rows[:, 0]) for rows in map(np.array, (labelled, others))
        )
        return [f"{score:.3f}", f"{np.exp(reads):.0f}", f"{bits:.2f}", f"{steady:.2f}"]

    rows = ([name, *figures(changes)] for name, changes in {"Nothing": {}, **PARTS}.items())
    table(["Switched off", "F1", "Reads", "Bits", "Steady"], rows)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("task", choices=("stop", "confidence", "ablate"))
    parser.add_argument("folders", nargs="*")
    parser.add_argument("--seeds", type=int, default=30, help="about so many for each network")
    parser.add_argument("--random-seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="for `stop`: the record, to save or to use again")
    options = parser.parse_args()
    try:
        cases = draw_cases(options.folders, options.seeds, random.Random(options.random_seed))
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if options.task == "stop":
        fit_the_stop(cases, options.keep)
    elif options.task == "confidence":
        labelled = [case for case in cases if case.network.communities]
        print_terms("confidence", fit_confidence.fit(progress(labelled)))
    else:
        ablate(cases)


if __name__ == "__main__":
    main()
