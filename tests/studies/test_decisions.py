"""What keeping and dropping do to a method's answer."""

from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crawler.entry import Entry
from crawler.results.result import Cost, Result
from crawler.studies.decisions import decide, undecided
from detect.protocol import Level, Stop


def found(links, members, directed=True, **more):
    """Nodes are letters, and the seed is s."""
    entries = {node: Entry(dict.fromkeys(targets, 1.0)) for node, targets in links.items()}
    about = ["s"], "auto", "graph", "node", list(members), Stop("boundary", "."), Cost(), 0.0
    return Result(*about, entries=entries, directed=directed, **more)


CORE = {"s": "abd", "a": "sb", "b": "sa"}


@pytest.mark.parametrize(
    ("others", "detached"),
    [
        ({"d": "sx", "x": "y", "y": "x"}, "xy"),  # a tail
        ({"d": "sxyz", "x": "yzs", "y": "xzs", "z": "xys"}, "xyz"),  # though each links to the seed
        ({"d": "sx", "x": "sab"}, ""),  # only d links to x, but all x's own links are with members
        ({"d": "sx", "x": "", "b": "sax"}, ""),  # a member links to it too
        ({"d": "s", "x": "d"}, "x"),  # its one link leads to d
    ],
)
def test_what_was_in_only_through_a_dropped_node_leaves(others, detached):
    links = CORE | others
    result = decide(found(links, links), [], ["d"], {})
    assert result.detached == list(detached)
    assert result.members == [node for node in links if node not in {"d", *detached}]
    assert "d" in result.boundary


def test_a_kept_node_brings_nobody_with_it():
    links = CORE | {"d": "sx", "x": "y", "y": "x"}
    result = decide(found(links, links), ["x", "k"], ["d"], {"k": Entry({"y": 1.0, "q": 1.0})})
    assert (result.members, result.detached, result.seeds) == (list("sabxk"), ["y"], ["s"])
    assert set(result.boundary) == set("dyq")


def test_levels_hubs_and_a_map_obey_too():
    links = CORE | {"d": "sxh", "x": "", "h": "sm", "m": "n", "n": "m"}
    levels = [Level(list("sab"), 0.5), Level(list("sabdx"), 0.6), Level(list("sabdxmn"), 0.4)]
    communities = [list("sabdx"), list("mn")]
    confidence = dict.fromkeys("sabdx", 0.9)
    before = found(links, "sabdx", levels=levels, communities=communities, confidence=confidence)
    result = decide(replace(before, hubs=["h"]), ["h", "m"], ["d"], {})
    assert result.communities == [list("sabhm"), ["n"]]
    assert [level.members for level in result.levels] == [list("sabhm"), list("sabmnh")]
    assert (result.hubs, list(result.confidence)) == ([], list("sab"))


@given(st.integers(0, 1000), st.sets(st.sampled_from("abcdefghijk"), max_size=3))
def test_in_an_undirected_graph_exactly_the_cut_off_leave_and_all_can_be_taken_back(seed, dropped):
    graph = nx.relabel_nodes(nx.gnm_random_graph(12, 15, seed), dict(enumerate("sabcdefghijk")))
    members = sorted(nx.node_connected_component(graph, "s"))
    before = found(graph.adj, members, directed=False, notes=["A note."])
    result = decide(before, ["new"], sorted(dropped), {"new": Entry({"s": 1.0})})
    staying = nx.node_connected_component(graph.subgraph(set(members) - dropped), "s")
    assert result.members == [*sorted(staying), "new"]
    assert undecided(result) == before
