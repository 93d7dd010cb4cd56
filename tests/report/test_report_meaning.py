"""Keywords, central members and subgroups."""

import random

import networkx as nx

from crawler.entry import Entry
from crawler.report.picture.atlas import spots
from crawler.report.picture.community import community_document
from crawler.results.graph import main_scene
from tests.report.results import annotated, linked, result


def titled(inside, outside):
    entries = {f"n{at}": Entry(label=title) for at, title in enumerate([*inside, *outside])}
    nodes = list(entries)
    return result(entries, nodes[: len(inside)], boundary=nodes[len(inside) :])


def from_graph(graph):
    entries = {str(node): linked(*map(str, graph[node])) for node in graph}
    return result(entries, list(entries), directed=graph.is_directed())


def test_keywords_are_what_the_boundary_lacks():
    inside = ["Join types", "Outer join", "Nested joins", "Hash join", "Join order"] * 2
    outside = ["Table types", "Backups", "Roles", "Locks", "Views", "Query types"] * 2
    found = titled(*([f"{title} | The Manual" for title in each] for each in (inside, outside)))
    assert found.to_dict()["keywords"] == ["join"]


def test_keywords_in_chinese():
    inside = ["山野摄影日记", "摄影与旅行", "老王摄影笔记", "街头摄影", "学摄影记"]
    outside = ["编程日记", "前端笔记", "旅行的意义", "读书笔记", "美食日记", "代码人生"]
    assert titled(inside, outside).keywords == ["摄影"]


def test_words_that_fall_by_chance_and_addresses_are_no_keywords():
    rng = random.Random(1)
    vocabulary = [f"word{one}{two}" for one in "abcdef" for two in "ghijk"]
    titles = [" ".join(rng.sample(vocabulary, 3)) for _ in range(120)]
    assert titled(titles[:60], titles[60:]).keywords == []
    assert titled([f"{word}.blogspot.com" for word in vocabulary], titles).keywords == []


def test_keywords_name_the_subgroups():
    nodes = annotated().to_networkx().nodes
    assert [nodes[f"site{n}.test"]["group_name"] for n in (0, 6)] == ["bread", "birds"]


def test_the_largest_dots_are_the_best_linked_whatever_their_rank():
    graph = nx.barabasi_albert_graph(150, 3, seed=1)
    drawn = spots(community_document(from_graph(graph.subgraph(range(149, -1, -1)))))
    largest = sorted(drawn, key=lambda node: -drawn[node].size)[:5]
    assert set(map(int, largest)) <= set(sorted(graph, key=graph.degree)[-8:])


def test_being_linked_counts_for_more_than_linking():
    fans = [(fan, "star") for fan in range(6)] + [("lister", fan) for fan in range(6)]
    central = from_graph(nx.DiGraph(fans)).centrality
    assert central["star"] == 1 > 0.7 > central["lister"]


def test_subgroups_that_chance_explains_are_not_drawn():
    assert len(main_scene(from_graph(nx.gnp_random_graph(30, 0.4, seed=1))).groups) == 1
    assert len(main_scene(from_graph(nx.ring_of_cliques(3, 8))).groups) == 3
