from dataclasses import replace
from functools import partial
from itertools import combinations

import networkx as nx
import pytest

from detect import find_community
from detect.mapping import map_communities
from detect.methods import METHODS, choose
from detect.protocol import Ask, Outcome, Stop
from detect.settings import Backlinks
from tests.detect.local_graphs import clique, cliques, search, undirected


def groups(found):
    return list(map(set, found.communities))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("overlap", [False, True])
def test_the_nearest_communities_are_mapped(method, overlap):
    graph = cliques("abcdefghij")
    found, reads = search(graph, ["a3"], method=method, communities=3, overlap=overlap)
    assert groups(found)[0] == clique("a")
    assert sorted(groups(found)[1:], key=min) == [clique("b"), clique("j")]
    assert len(reads) == len(set(reads))


def test_mapping_ends_with_the_graph():
    found = find_community(cliques().get, ["a3"], method="clauset", communities=50)
    assert sorted(groups(found), key=min) == [clique(letter) for letter in "abcdef"]


def test_one_budget_covers_the_map_and_the_cut_community_says_so():
    found, reads = search(cliques(), ["a3"], method="clauset", communities=5, budget=14)
    assert len(reads) == 14
    assert groups(found)[0] == clique("a")
    assert [other.stop for other in found.neighbours] == [found.stop]
    assert "14 reads" in found.stop.detail


@pytest.mark.parametrize(("overlap", "homes"), [(False, 1), (True, 2)])
def test_a_node_of_two_cliques_is_shared_only_on_request(overlap, homes):
    sides = [sorted(clique(letter) | {"both"}) for letter in "ab"]
    graph = undirected(pair for side in sides for pair in combinations(side, 2))
    found, _ = search(graph, ["a3"], method="potts", communities=2, overlap=overlap)
    assert [group - {"both"} for group in groups(found)] == [clique("a"), clique("b")]
    assert sum("both" in group for group in groups(found)) == homes


def test_back_links_move_a_member():
    graph = cliques() | {"x": ["a2", "a3"]}
    graph["a2"].append("x")
    for letter in "bf":
        for number in range(2, 7 if letter == "b" else 3):
            graph[f"{letter}{number}"].append("x")
    options = {"method": "relative-density", "backlinks": Backlinks.DISCOVERED}
    assert "x" in search(graph, ["a3"], **options)[0].members
    mapped = groups(search(graph, ["a3"], communities=3, **options)[0])
    assert sorted(mapped, key=min) == [clique("a"), clique("b") | {"x"}, clique("f")]


def test_a_later_run_is_shown_the_back_links_of_earlier_ones():
    shown = {}

    def detector(seeds, settings):
        (shown[seeds[0]],) = yield Ask(seeds)
        return Outcome(seeds, Stop("boundary", "Done."))

    mapper = partial(map_communities, detector)
    search({"s": ["t"], "t": []}, ["s"], mapper, communities=2, backlinks=Backlinks.DISCOVERED)
    assert shown["t"].back == {"s": 1.0}


def timid(later_stop):
    """A detector that finds only two members around a3."""

    def detector(seeds, settings):
        stop, size = ("size", 2) if "a3" in seeds else (later_stop, 99)
        settings = replace(settings, method="clauset", stop=stop, size=size)
        return choose(settings)(seeds, settings)

    return detector


def test_a_fragment_around_the_seed_is_merged_into_the_rest_of_its_community():
    found, _ = search(cliques(), ["a3"], partial(map_communities, timid("no-gain")), communities=2)
    assert groups(found)[0] == clique("a")
    assert groups(found)[1:] in ([clique("b")], [clique("f")])


def test_the_mere_remainder_of_a_graph_takes_no_members():
    found, _ = search(cliques(), ["a3"], partial(map_communities, timid("size")), communities=2)
    assert [len(group) for group in groups(found)] == [2, 46]


def test_a_giant_does_not_swallow_the_seeds_community():
    # Most of the seed's links lead to the giant, but fewer than its share of the nodes.
    graph = nx.complete_graph(30)
    graph.add_edges_from([*combinations("stuv", 2), *(("s", node) for node in range(4))])

    def detector(seeds, settings):
        members = [*"stuv"] if seeds == ["s"] else list(range(30))
        for node in dict.fromkeys([*seeds, *members]):
            yield Ask([node])
            yield Ask([], [node])
        return Outcome(members, Stop("boundary", "Done."))

    found, _ = search(graph.adj, ["s"], partial(map_communities, detector), communities=2)
    assert groups(found) == [set("stuv"), set(range(30))]
