"""F1 and reads of every local method, beside NetworKit's detectors.

    pip install networkit matplotlib
    python benchmarks/accuracy.py [FOLDER] [--seeds 20] [--methods auto,lwp] [--plot FILE.png]

Without a folder, the networks are generated. A folder holds one subfolder for each network, with
edges.tsv (source and target), communities.txt (one a line), and optionally seeds.txt (one a line)
and meta.json ({"directed": true}). Prints Markdown.
"""

import argparse
import random
import sys
from bisect import bisect_right
from collections import defaultdict
from itertools import chain, pairwise
from statistics import fmean, geometric_mean

import accuracy_graphs
import accuracy_peers

from detect import find_community
from detect.evaluation import f1
from detect.methods import METHODS

BOTH, OUT = "Links in both directions", "Out-links only"
BANDS = (0, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 1)


def compare(network, view, seeds, methods, claims):
    """Mean F1 and mean reads by method. Adds (confidence, was it right) to `claims`."""
    runs = defaultdict(list)
    backlinks = None
    if network.directed and view == BOTH:
        backlinks = lambda node: network.back.get(node, ())  # noqa: E731
    for method in methods:
        for seed in seeds:
            result = find_community(
                lambda node: network.out.get(node, ()), [seed], network.directed, backlinks, method
            )
            members = set(result.members)
            truth = max(network.truths(seed), key=lambda group: f1(members, group))
            runs[method].append((f1(members, truth), result.reads))
            claims += [
                (sure, node in truth) for node, sure in result.confidence.items() if node != seed
            ]
    answers = accuracy_peers.with_whole_graph if view == BOTH else accuracy_peers.after_crawling
    for peer, seed, members, reads in answers(network, seeds):
        runs[peer].append((max(f1(members, group) for group in network.truths(seed)), reads))
    return {name: tuple(map(fmean, zip(*pairs, strict=True))) for name, pairs in runs.items()}


def overall(scores):
    """By method, the best first: the mean of its F1 and the geometric mean of its reads."""
    rows = list(scores.values())
    means = {
        name: (fmean(row[name][0] for row in rows), geometric_mean(row[name][1] for row in rows))
        for name in rows[0]
    }
    return dict(sorted(means.items(), key=lambda item: -item[1][0]))


def table(headings, rows):
    print()
    for row in chain([headings, ["---"] * len(headings)], rows):
        print("|", " | ".join(row), "|", flush=True)


def cell(score):
    return f"{score[0]:.2f} / {score[1]:.0f}"


def print_methods(results):
    means = [overall(scores) for scores in results.values()]
    rows = [
        [name + " (NetworKit)" * (name in accuracy_peers.PEERS), *(cell(of[name]) for of in means)]
        for name in means[0]
    ]
    table(["F1 / reads", *results], rows)


def print_networks(view, scores, method):
    rival = next(name for name in overall(scores) if name in accuracy_peers.PEERS)
    rows = []
    for network, row in scores.items():
        best = max((name for name in row if name != method), key=lambda name: row[name][0])
        rows.append([network, cell(row[method]), cell(row[rival]), f"{row[best][0]:.2f} {best}"])
    table([view, method, rival, "Best other method there"], rows)


def print_calibration(claims):
    bands = defaultdict(list)
    for sure, right in claims:
        bands[min(bisect_right(BANDS, sure), len(BANDS) - 1)].append((sure, right))
    rows = []
    for number, (low, high) in enumerate(pairwise(BANDS), 1):
        if band := bands[number]:
            sure, right = map(fmean, zip(*band, strict=True))
            rows.append(
                [f"{low:.0%} to {high:.0%}", f"{len(band):,}", f"{sure:.0%}", f"{right:.0%}"]
            )
    table(["Confidence", "Members", "Mean confidence", "Right"], rows)


def plot(results, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6 * len(results), 4.6), layout="constrained")
    panels = figure.subplots(1, len(results), sharey=True, squeeze=False)[0]
    for axes, (view, scores) in zip(panels, results.items(), strict=True):
        means, label_height = overall(scores), 2
        margin = 2.2 * max(reads for _, reads in means.values())
        for name, (score, reads) in means.items():
            colour = "C3" if name == "auto" else "C7" if name in accuracy_peers.PEERS else "C0"
            label_height = min(score, label_height - 0.03)  # a column, so that none overlap
            axes.plot([reads, margin], [score, label_height], color=colour, lw=0.5, alpha=0.35)
            axes.plot(reads, score, "o", color=colour, ms=9 if name == "auto" else 5)
            axes.text(margin * 1.05, label_height, name, color=colour, size=8, va="center")
        least = min(reads for _, reads in means.values())
        axes.set(title=view, xscale="log", xlim=(least / 1.5, margin * 3), ylim=(0, 1))
        axes.set_xlabel("Reads (geometric mean)")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Mean F1 (grey: NetworKit, blue: the papers' methods)")
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?")
    parser.add_argument("--seeds", type=int, default=20, help="for each network")
    parser.add_argument("--methods", default=",".join(METHODS), help="Coterie's; default: all")
    parser.add_argument("--random-seed", type=int, default=0)
    parser.add_argument("--plot", metavar="FILE")
    options = parser.parse_args()
    methods, dice = options.methods.split(","), random.Random(options.random_seed)
    if not set(methods) <= set(METHODS) or options.seeds < 1:
        parser.error(f"give 1 or more seeds, and methods from {','.join(METHODS)}")
    try:
        if options.folder:
            networks = accuracy_graphs.from_folder(options.folder)
        else:
            networks = accuracy_graphs.generated(dice)
        if unlabelled := [network.name for network in networks if not network.communities]:
            raise ValueError(f"{unlabelled[0]} has no communities.txt: try steadiness.py on it")
        seeds = [network.seeds(options.seeds, dice) for network in networks]
    except (OSError, ValueError) as error:
        parser.error(str(error))

    results, claims = defaultdict(dict), []
    for network, chosen in zip(networks, seeds, strict=True):
        for view in (BOTH, OUT) if network.directed else (BOTH,):
            print(f"{network.name}: {view.lower()}", file=sys.stderr)
            results[view][network.name] = compare(network, view, chosen, methods, claims)
    print_methods(results)
    for view, scores in results.items():
        print_networks(view, scores, methods[0])
    if claims:
        print_calibration(claims)
    if options.plot:
        plot(results, options.plot)


if __name__ == "__main__":
    main()
