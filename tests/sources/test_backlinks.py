"""The back-link policies and the link index."""

import pytest

from crawler.errors import UsageError
from tests.support.server import page


@pytest.fixture
def web(serve):
    """/fan links to /a, and nothing links to /fan."""
    return serve({"/a": page("/b"), "/b": page("/c"), "/c": page("/a"), "/fan": page("/a", "/b")})


def neighbours(result, web, path):
    return {node.removeprefix(web.url) for node in result.explored.neighbors[web.url + path]}


def test_each_policy_sees_more_than_the_last(web, crawl):
    crawl(web.url + "/fan")
    seen = {
        policy: neighbours(crawl(web.url + "/a", backlinks=policy, method="outwardness"), web, "/a")
        for policy in ("ignore", "discovered", "auto", "cache")
    }
    assert seen == {
        "ignore": {"/b"},
        "discovered": {"/b", "/c"},
        "auto": {"/b", "/c"},
        "cache": {"/b", "/c", "/fan"},
    }


def test_the_web_cannot_list_back_links(web, crawl):
    with pytest.raises(UsageError, match="cannot list back-links"):
        crawl(web.url + "/a", backlinks="source")


def test_a_link_index_adds_links_under_any_spelling(web, crawl, tmp_path):
    index = tmp_path / "index.csv"
    index.write_text(f"source,target\n{web.url}/fan?utm_source=x,{web.url}/a#top\n")
    result = crawl(web.url + "/a", link_index=index)
    assert "/fan" in neighbours(result, web, "/a")
    assert "/fan" in web.targets


def test_a_directed_graph_file_lists_its_back_links(crawl, tmp_path):
    graph = tmp_path / "graph.txt"
    graph.write_text("a b\nb c\nc a\nfan a\n")
    listed = crawl("a", graph=graph, directed=True)
    discovered = crawl("a", graph=graph, directed=True, backlinks="discovered")
    assert "fan" in listed.explored.neighbors["a"]
    assert "fan" not in discovered.explored.neighbors["a"]
