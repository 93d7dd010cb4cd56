"""What every method promises, with every stop and option that it accepts."""

import json
import os
import random
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

from detect import find_community
from detect.links import Links
from detect.methods import METHODS, choose, stops_for
from detect.settings import Backlinks, Settings
from tests.detect.local_graphs import clique, cliques, search, undirected


def accepted(options):
    try:
        choose(Settings(**options))
    except ValueError:
        return False
    return True


SETUPS = [
    *({"method": m, "stop": stop} for m in METHODS for stop in stops_for(m) if stop != "size"),
    *(
        options
        for method in METHODS
        for option in (
            {},
            {"size": 4},
            {"lookahead": True},
            {"admit_ties": True},
            {"drop_outward": True},
            {"communities": 3},
            {"communities": 3, "overlap": True},
        )
        if accepted(options := {"method": method, **option})
    ),
]
every_method = pytest.mark.parametrize("method", METHODS)
every_setup = pytest.mark.parametrize("setup", SETUPS, ids=lambda s: " ".join(map(str, s.items())))


def messy(number):
    """One-way links, self-links, cut lists and failed reads, in three loose groups."""
    dice = random.Random(number)

    def links(node):
        out = [f"n{at}" for at in range(20) if dice.random() < (0.06, 0.45)[at // 6 == node // 6]]
        status = dice.choice(["whole"] * 8 + ["cut", "hidden"])
        listed = {} if status == "hidden" else dict.fromkeys(out, 0.1)
        return Links(listed, known=status != "hidden", unlisted=3 * (status == "cut"))

    return {f"n{node}": links(node) for node in range(18)}


@every_setup
def test_any_graph_and_budget_gives_a_sound_answer(setup):
    for number, view in enumerate([*Backlinks] * 2):
        graph, budget = messy(number), [1000, 1000, 1000, 1, 4, 9][number]
        seeds = ["n0", "n7"] if number % 2 else ["n0"]
        found, reads = search(graph, seeds, backlinks=view, directed=True, budget=budget, **setup)
        assert found.reads == len(reads) == len(set(reads)) <= budget
        assert set(seeds) <= set(found.members)
        for community in (found, *found.neighbours):
            assert len(set(community.members)) == len(community.members)
            assert not set(community.members) & set(community.boundary)
            assert all(n in graph and graph[n].known for n in set(community.members) - set(seeds))
            assert community.stop.detail.endswith(".")
            json.dumps([step.score for step in community.trace], allow_nan=False)


@every_method
@pytest.mark.parametrize("view", Backlinks)
def test_lonely_seeds(method, view):
    for graph in ({"s": []}, {"s": ["s"]}, {"s": ["gone"]}, {}):
        found, _ = search(graph, ["s"], method=method, backlinks=view)
        assert found.members == ["s"]
        assert found.stop.reason in ("exhausted", "no-community", "boundary")
    found, _ = search({"s": ["t"], "t": []}, ["s"], method=method, backlinks=view, directed=True)
    assert found.members in (["s"], ["s", "t"])


@every_method
def test_a_clear_community_is_found(method):
    assert set(find_community(cliques().get, ["a3"], method=method).members) == clique("a")


@every_method
def test_self_links_and_the_order_of_links_change_nothing(method):
    graph = cliques()
    changed = {node: [node, *reversed(others)] for node, others in graph.items()}
    assert search(changed, ["a0"], method=method) == search(graph, ["a0"], method=method)


@every_method
def test_one_way_links_are_enough(method):
    # Each node links to the three after it, round its group.
    graph = {f"{g}{n}": [f"{g}{(n + d) % 7}" for d in (1, 2, 3)] for g in "abcd" for n in range(7)}
    for one, other in ("ab", "bc", "cd"):
        graph[f"{one}5"].append(f"{other}0")
    found = find_community(graph.get, ["a0"], directed=True, method=method)
    assert set(found.members) == clique("a", 7)


@every_method
def test_endless_ties_end(method):
    ring = {node: {(node - 1) % 30: 0.1, (node + 1) % 30: 0.1} for node in range(30)}
    assert find_community(ring.get, [0], method=method).stop.reason != "budget"
    tree = find_community(lambda n: [2 * n, 2 * n + 1], [1], True, method=method, budget=60)
    assert 1 in tree.members
    assert tree.reads <= 60


@pytest.mark.parametrize("hide", ["unlisted", "failed"])
def test_outside_links_count_though_they_cannot_be_followed(hide):
    def links(node):
        out = dict.fromkeys(set("abc") - {node}, 1.0)
        if hide == "unlisted":
            return Links(out, unlisted=10)
        return Links(out | {(node, number): 1.0 for number in range(10)})

    triangle = {node: links(node) for node in "abc"}
    assert search(triangle, ["a"], method="outwardness")[0].trace[-1].score == 30
    assert search(triangle, ["a"], method="clauset")[0].trace[-1].score == 3 / 33
    assert search(triangle, ["a"], method="lwp")[0].stop.reason == "no-community"


@pytest.mark.parametrize("method", ["auto", "outwardness", "clauset", "relative-density"])
def test_junk_hubs_are_not_members_when_their_back_links_are_listed(method):
    edges = [pair for group in "abcdefgh" for pair in combinations(sorted(clique(group, 10)), 2)]
    graph = undirected(edges + [(blog, hub) for blog in undirected(edges) for hub in ("X", "Y")])
    assert set(find_community(graph.get, ["a0"], method=method).members) == clique("a", 10)


def fingerprint():
    setups = [setup for setup in SETUPS if "stop" not in setup]
    view = {"backlinks": Backlinks.DISCOVERED, "directed": True}
    return repr(
        [
            (f.members, f.trace, f.boundary, [n.members for n in f.neighbours], reads)
            for f, reads in (search(messy(2), ["n0"], **view, **s) for s in setups)
        ]
    )


def test_results_do_not_depend_on_the_hash_seed():
    code = "from tests.detect.test_local_contract import fingerprint; print(fingerprint())"
    other = subprocess.check_output(
        [sys.executable, "-c", code],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "7"},
        text=True,
    )
    assert other.strip() == fingerprint()


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"method": "clausett"}, "did you mean clauset"),
        ({"method": "clauset", "stop": "xyz"}, "use strong, p-strong"),
        ({"stop": "strong"}, "name a method"),
        ({"method": "lwp", "stop": "strong"}, "use no-gain or size"),
        ({"method": "outwardness", "stop": "no-gain"}, "no score to gain"),
        ({"method": "clauset", "stop": "size"}, "give a size"),
        ({"method": "outwardness", "lookahead": True}, "use the method clauset"),
        ({"method": "chen", "admit_ties": True}, "does not apply to chen"),
        ({"method": "clauset", "gamma": 1}, "use the method potts"),
        ({"method": "potts", "gamma": float("nan")}, "finite number"),
        ({"method": "clauset", "p": 0.8}, "use p-strong or p-weak"),
        ({"method": "clauset", "stop": "p-strong", "p": 80}, "at most 1"),
        ({"method": "clauset", "stop": "p-weak", "p": 0}, "above 0"),
        ({"budget": 0}, "1 or more"),
        ({"size": 2.5}, "whole number"),
        ({"overlap": True}, "2 or more"),
    ],
)
def test_settings_that_cannot_work_are_refused_before_any_read(options, remedy):
    with pytest.raises(ValueError, match=remedy):
        find_community(pytest.fail, ["a"], **options)
