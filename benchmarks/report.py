"""How long a large report takes to build and to open, beside NetworkX's layout of the same graph.

python benchmarks/report.py [--members 2000] [--keep FOLDER]
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx
from playwright.sync_api import sync_playwright

from crawler.entry import Entry
from crawler.results import runs
from crawler.results.result import Cost, Result
from detect.protocol import Level, Step, Stop

sys.path.append(str(Path(__file__).parents[1]))
from tests.report.browser import FLAGS, PAINTED

# As after a plain install, which is the slower case.
WITHOUT_NUMBA = "import sys; sys.modules['numba'] = None; from crawler.cli import main; main()"

PLACES = "Alder Birch Cedar Delta Elm Fjord Glen Harbour Isle Juniper Kestrel Larch Moor North Oak"
TOPICS = "Bees Birds Boats Bread Cider Clocks Ferns Kites Looms Maps Radio Stars Trains Type Wool"
KINDS = "Almanac Club Diary Gazette Guild Journal League Letters Notes Post Review Society Union"


def invented(size, topics):
    """A result at its heaviest: sites with 12 links each and the pages behind them, and levels."""
    rng = random.Random(1)
    nodes, labels, peers = [], {}, {}
    shares = [1 / (2 + topic) for topic in range(topics)]
    for topic, share in zip(TOPICS.split(), shares, strict=False):
        group = []
        for _ in range(round(size * share / sum(shares)) + 1):
            label = f"{rng.choice(PLACES.split())} {topic} {rng.choice(KINDS.split())}"
            label += f" {len(nodes) + len(group)}"
            group.append(f"{label.lower().replace(' ', '-')}.example")
            labels[group[-1]] = label
        nodes += group
        peers.update(dict.fromkeys(group, group))
    grown = nodes[:size]
    members = [grown[0], *rng.sample(grown[1:], size - 1)]
    outsiders = [f"outsider-{number}.example" for number in range(2 * size)]
    hubs = [f"hub-{number}.example" for number in range(4)]
    entries = {}
    for node in grown:
        targets = [*rng.choices(peers[node], k=9), rng.choice(grown), rng.choice(outsiders)]
        out = {target: 1.0 for target in [*targets, rng.choice(hubs)] if target != node}
        evidence = {to: [[f"https://{node}/links/", f"https://{to}/"]] for to in out}
        entries[node] = Entry(out, label=labels[node], url=f"https://{node}/", evidence=evidence)

    trace, inside, volume, kept = [], set(), 0, 0
    neighbors = result_of(members, entries).explored.neighbors
    for node in grown:
        volume += len(neighbors[node])
        kept += 2 * len(inside.intersection(neighbors[node]))
        inside.add(node)
        trace.append(Step(node, kept / volume))
    counts = sorted({min(size, len(peers[grown[0]])), size // 2, size})
    levels = [Level(grown[:count], trace[count - 1].score) for count in counts]
    return result_of(members, entries, hubs=hubs, trace=trace, levels=levels)


def result_of(members, entries, **more):
    stop = Stop("size", f"The community has the {len(members):,} members asked for.")
    cost = Cost(len(entries), 5 * len(entries), 0, 900.0)
    about = {"entries": entries, "measure": "share of links kept inside", **more}
    return Result(members[:1], "auto", "web", "site", members, stop, cost, time.time(), **about)


def timed(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def opening_time(path):
    """From asking for the file to the first frame with the map on it. The middle one of three."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)

        def once():
            page = browser.new_page(viewport={"width": 1360, "height": 860})
            return timed(lambda: (page.goto(path.as_uri()), page.evaluate(PAINTED)))

        return sorted(once() for _ in range(3))[1]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--members", type=int, default=2000)
    parser.add_argument("--keep", type=Path, help="a folder to keep the reports in")
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        db, path = f"{folder}/runs.db", Path(folder, "report.html")
        for name, topics in (("one undivided group", 1), ("14 subgroups", 14)):
            result = invented(options.members, topics)
            with runs.open_database(db) as database:
                runs.save(database, result)
            show = [sys.executable, "-c", WITHOUT_NUMBA, "show", "last", "--db", db, "-o", path]
            spent = sum(os.times()[2:4])
            built = timed(lambda show=show: subprocess.run(show, check=True))
            spent = sum(os.times()[2:4]) - spent
            print(
                f"{options.members:,} members, {name}: {path.stat().st_size / 1e6:.1f} MB, "
                f"built in {built:.1f} s ({spent:.1f} s of CPU; target 10), "
                f"opens in {opening_time(path):.2f} s (target 2)"
            )
            if options.keep:
                shutil.copy(path, options.keep / f"report-{topics}.html")
    if not options.no_peer:
        graph = nx.Graph(result.to_networkx().subgraph(result.members))
        seconds = timed(lambda: nx.forceatlas2_layout(graph, seed=1))
        print(f"NetworkX's ForceAtlas2, only laying out those members: {seconds:.1f} s")


if __name__ == "__main__":
    main()
