"""The driver's promises: locality, the budget, exclusions, and one name per node."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from detect import find_community
from detect.links import Links
from detect.methods import METHODS, choose
from detect.protocol import Ask, Outcome, Stop
from detect.search import LocalityError, Search
from detect.settings import Backlinks, Settings
from tests.detect.local_graphs import clique, cliques, search, undirected

PATH = undirected(zip(range(9), range(1, 10), strict=True))


def scripted(*asks):
    def detector(seeds, settings):
        for ask in asks:
            _ = yield ask
        return Outcome(seeds, Stop("boundary", "Done."))

    return detector


def alias(graph, true_id):
    return Links(dict.fromkeys(graph[true_id], 1.0), alias_of=true_id)


@pytest.mark.parametrize(
    ("asks", "lookahead"),
    [
        ([Ask([5])], False),
        ([Ask([0]), Ask([1])], False),  # the seed has not joined
        ([Ask([0]), Ask([1], [0]), Ask([2])], False),
        ([Ask([0]), Ask([], [0, 2])], False),
        ([Ask([0]), Ask([1], [0]), Ask([2]), Ask([3])], True),
    ],
)
def test_reaching_too_far_is_refused(asks, lookahead):
    search(PATH, [0], scripted(*asks[:-1]), lookahead=lookahead)
    with pytest.raises(LocalityError):
        search(PATH, [0], scripted(*asks), lookahead=lookahead)


def test_lookahead_moves_on_with_the_boundary():
    asks = Ask([0]), Ask([1], [0]), Ask([2]), Ask([3], [1])
    assert search(PATH, [0], scripted(*asks), lookahead=True)[1] == [0, 1, 2, 3]


def test_ignored_back_links_lead_nowhere():
    graph, detector = {0: Links(back={1: 1.0})}, scripted(Ask([0]), Ask([1], [0]))
    assert search(graph, [0], detector)[1] == [0, 1]
    with pytest.raises(LocalityError):
        search(graph, [0], detector, backlinks=Backlinks.IGNORE)


@pytest.mark.parametrize("method", METHODS[1:])
def test_only_neighbours_of_admitted_nodes_are_read(method):
    graph = cliques()
    found, reads = search(graph, ["a3"], method=method)
    assert set(reads) <= {other for step in found.trace for other in graph[step.node]}


def test_a_budget_is_blamed_only_if_it_was_short():
    whole, reads = search(cliques(), ["a3"], method="clauset")
    assert search(cliques(), ["a3"], method="clauset", budget=len(reads))[0] == whole
    cut, _ = search(cliques(), ["a3"], method="clauset", budget=5)
    assert (cut.stop.reason, cut.reads, len(cut.members)) == ("budget", 5, 5)


def test_a_halt_keeps_the_work_so_far():
    graph, settings = cliques(), Settings(method="clauset")
    running = Search(choose(settings), ["a3"], settings)
    running.supply({"a3": Links(dict.fromkeys(graph["a3"], 1.0))})
    first, stop = running.wanted[0], Stop("interrupted", "Stopped.")
    running.supply({first: Links(dict.fromkeys(graph[first], 1.0))}, stop)
    found, _ = running.result()
    assert (running.wanted, found.members, found.stop) == ([], ["a3", first], stop)


def test_excluded_nodes_are_as_if_absent_but_a_seed_stays():
    found, reads = search(cliques(), ["a3"], excluded={"a3", "a5", "b0"}, method="clauset")
    assert set(found.members) == clique("a") - {"a5"}
    assert not {"a5", "b0"} & {*reads, *found.boundary}


@pytest.mark.parametrize("seeds", [["old"], ["old", "a3"]])
def test_a_seed_may_lead_to_an_excluded_id(seeds):
    graph = cliques()
    graph["old"] = alias(graph, "a3")
    found, _ = search(graph, seeds, excluded={"a3"}, method="clauset")
    assert sorted(found.members) == sorted(clique("a"))


def test_a_link_that_leads_to_an_excluded_id_is_dropped():
    graph = cliques()
    graph["short"] = alias(graph, "a5")
    graph["a3"].append("short")
    found, _ = search(graph, ["a3"], excluded={"a5"}, method="clauset")
    assert set(found.members) == clique("a") - {"a5"}
    assert set(found.boundary) == {"b0", "f1"}


def test_a_good_read_under_another_name_replaces_a_failed_one():
    graph = cliques()
    graph["mirror"], graph["a5"] = alias(graph, "a5"), Links(known=False)
    graph["a6"].append("mirror")
    assert set(search(graph, ["a3"], method="clauset")[0].members) == clique("a")


@given(st.randoms(use_true_random=True), st.sampled_from([6, 15, 1000]), st.sampled_from([1, 3]))
def test_aliases_learned_late_leave_one_node_each(random, budget, communities):
    plain = cliques()
    graph = {
        node: [other + random.choice(["", "", "", "/", "?x"]) for other in others]
        for node, others in plain.items()
    }
    graph |= {node + ending: alias(graph, node) for node in plain for ending in ("/", "?x")}
    found, reads = search(graph, ["a3/"], method="clauset", budget=budget, communities=communities)
    assert len(reads) == len(set(reads)) <= budget
    assert len(found.members) == len(set(found.members))
    assert "a3" in found.members
    assert set(found.members) <= set(plain)
    if budget == 1000:
        assert set(found.members) == clique("a")


def test_listed_back_links_are_followed():
    graph = nx.DiGraph([(1, 0), (2, 0), (1, 2)])
    options = {"directed": True, "method": "clauset"}
    assert find_community(graph.successors, [0], **options).members == [0]
    found = find_community(graph.successors, [0], backlinks=graph.predecessors, **options)
    assert sorted(found.members) == [0, 1, 2]


@pytest.mark.parametrize(
    ("arguments", "error", "remedy"),
    [
        ({"seeds": "a3"}, TypeError, r"write \['a3'\]"),
        ({"seeds": 3}, TypeError, r"write \[3\]"),
        ({"seeds": ["a3"], "exclude": "a5"}, TypeError, r"write \['a5'\]"),
        ({"seeds": []}, ValueError, "at least one"),
        ({"seeds": ["a3"]}, ValueError, "finite weights"),
    ],
)
def test_bad_arguments_name_the_remedy(arguments, error, remedy):
    with pytest.raises(error, match=remedy):
        find_community(lambda node: {"b": -1}, **arguments)
