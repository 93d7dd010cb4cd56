from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from crawler.report.picture import atlas
from crawler.report.picture.colours import colouring
from crawler.report.picture.community import community_document
from crawler.report.picture.curve import curve
from crawler.report.picture.layout import lay_out
from crawler.results.graph import Scene
from detect.protocol import Level, Step
from tests.report.results import result, villages


def distances(places):
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    np.fill_diagonal(apart, np.inf)
    return apart


@pytest.mark.parametrize(
    "graph",
    [
        nx.complete_graph(20),
        nx.star_graph(60),
        nx.path_graph(40),
        nx.empty_graph(9),
        nx.path_graph(2),
    ],
    ids=["clique", "star", "path", "no links", "pair"],
)
def test_no_shape_makes_nodes_cover_each_other(graph):
    links = np.array(graph.edges, dtype=np.int64).reshape(-1, 2)
    places = lay_out(len(graph) + 30, links, [list(graph)])
    assert distances(places).min() > 0.8


def test_islands_lie_apart_and_outsiders_beside_their_members():
    graph = nx.ring_of_cliques(5, 12)
    links = np.array([*graph.edges, *((60 + node // 12, node) for node in range(0, 60, 2))])
    islands = [range(start, start + 12) for start in range(0, 60, 12)]
    nearest = distances(lay_out(65, links, islands))[:, :60].argmin(axis=1)
    assert (nearest // 12).tolist() == [*(node // 12 for node in range(60)), *range(5)]


def test_linked_nodes_lie_close():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10))
    links = np.array(graph.edges)
    apart = distances(lay_out(100, links, [range(100)]))
    assert apart[links[:, 0], links[:, 1]].mean() < 0.4 * apart[np.isfinite(apart)].mean()


def test_too_large_a_map_keeps_the_best_of_each_group(monkeypatch):
    monkeypatch.setattr(atlas, "MOST_MEMBERS", 3)
    members, _ = atlas.drawn(Scene(list("abcdef"), ["abcd", "ef"], [], {}, {}, []))
    assert members == list("abe")


def test_the_curve_has_a_point_for_each_round_and_marks_the_level_by_its_score():
    rounds = {0.1: "a", 0.5: "bc", 0.9: "defg", 0.7: "h"}
    trace = [Step(node, score) for score, nodes in rounds.items() for node in nodes]
    found = result({}, list("abcde"), trace=trace, levels=[Level("abcde", 0.9)])
    drawn = curve(found, [5], {})
    assert (drawn["positions"], drawn["scores"], drawn["levels"]) == ([1, 3, 5, 8], [*rounds], [2])


def test_a_later_map_keeps_the_places_and_colours():
    found = villages()
    first = community_document(found, levels=False)
    fewer = replace(found, members=[*found.members[:5], *found.members[6:]][::-1])
    before, after = atlas.spots(first), atlas.spots(community_document(fewer, earlier=first))
    moves = [abs(before[n].x - after[n].x) + abs(before[n].y - after[n].y) for n in fewer.members]
    assert np.median(moves) < 1
    assert [after[n].colour for n in fewer.members] == [before[n].colour for n in fewer.members]


def test_many_numbers_are_coloured_by_range_and_rare_values_share_a_colour():
    nodes = [str(number) for number in range(20)]
    ranges = colouring("year", {node: node for node in nodes[:10]}, nodes)
    assert [each["name"] for each in ranges["classes"]][::4] == ["0 to 1", "8 to 9"]
    assert ranges["of"][7:11] == [3, 4, 4, -1]
    words = colouring("town", {node: f"town {node}" for node in nodes}, nodes)
    assert (words["classes"][-1]["name"], words["of"][11:14]) == ("Other values", [11, 12, 12])
