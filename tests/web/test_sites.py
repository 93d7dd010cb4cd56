"""Sites as nodes."""

import pytest

from crawler.errors import UsageError
from crawler.sources.web.platforms import Platforms
from tests.support.server import Answer, page, redirect
from tests.support.webs import as_pages, f1, planted


@pytest.mark.parametrize(
    ("url", "site"),
    [
        ("https://www.a.co.uk/p", "a.co.uk"),
        ("http://blog.a.example:8080/", "a.example"),
        ("https://tea.blogspot.com/2026/", "tea.blogspot.com"),
        ("https://www.tea.wordpress.com/", "tea.wordpress.com"),
        ("https://medium.com/@tea/post", "medium.com/@tea"),
        ("https://medium.com/about", "medium.com"),
        ("https://cs.uni.example/~tea/notes", "cs.uni.example/~tea"),
        ("http://127.0.0.1:8000/p", "127.0.0.1:8000"),
        ("http://[::1]:8000/p", "[::1]:8000"),
        ("https://host.test/users/tea/p?q", "host.test/users/tea"),
        ("https://x.tea.pages.test/", "tea.pages.test"),
    ],
)
def test_the_site_of_an_address(url, site):
    assert Platforms(["host.test/users/*", "*.pages.test"]).site(url) == site


def test_a_rule_without_a_star_is_refused():
    with pytest.raises(UsageError, match="Put \\* where"):
        Platforms(["host.test"])


def test_finds_a_community_of_sites_and_reads_it_once(serve, crawl):
    links, communities = planted(name="http://s{group}x{member}.test/")
    web = serve(as_pages(links))
    result = crawl(communities[0][0], proxy=web.url)
    assert result.unit == "site"
    assert "front page" in result.notes[0]
    assert f1(result.members, [url[7:-1] for url in communities[0]]) >= 0.9
    assert len(web.log) == len({request.target for request in web.log})
    again = crawl(communities[0][0], proxy=web.url)
    assert (again.members, again.cost.requests) == (result.members, 0)


def test_a_site_that_stands_alone_gets_a_hint(serve, crawl):
    result = crawl(serve({"/": page("/about")}).url)
    assert "--unit page" in result.notes[-1]


def test_users_of_one_host_are_sites_by_a_rule(serve, crawl):
    links, communities = planted(name="/u/{group}x{member}/")
    server = serve(as_pages(links))
    host = server.url.removeprefix("http://")
    result = crawl(server.url + communities[0][0], platform=f"{host}/u/*")
    assert f1(result.members, [host + path[:-1] for path in communities[0]]) >= 0.9


def test_link_lists_are_sampled_first_and_the_page_links_kept(serve, crawl):
    posts = [f"/post{number}" for number in range(9)]
    front = page("/login", *posts, "/about", "/links.html") + "<a href=/p9>Our friends</a>"
    web = serve(
        {
            "http://a.test/": front,
            "http://a.test/links.html": page("http://www.b.test/deep", "/"),
            "http://a.test/p9": page("http://b.test/paper.pdf"),
        }
    )
    result = crawl("http://a.test/", proxy=web.url, budget=1)
    assert web.targets == [f"http://a.test/{path}" for path in ("", "links.html", "p9", "about")]
    assert result.entries["a.test"].evidence == {
        "b.test": [
            ["http://a.test/links.html", "http://www.b.test/deep"],
            ["http://a.test/p9", "http://b.test/paper.pdf"],
        ]
    }


def test_moved_sites_short_links_and_missing_front_pages(serve, crawl):
    web = serve(
        {
            "http://a.test/": page("http://old.test/", "http://bit.ly/x", "http://c.test/blog"),
            "http://old.test/": redirect("http://new.test/"),
            "http://new.test/": page("http://a.test/"),
            "http://bit.ly/x": redirect("http://b.test/post"),
            "http://b.test/": page("http://a.test/"),
            "http://c.test/blog": page("http://a.test/"),
        }
    )
    result = crawl("http://a.test/", proxy=web.url, method="outwardness")
    assert set(result.entries["a.test"].out) == {"new.test", "b.test", "c.test"}
    assert result.entries["a.test"].evidence["new.test"] == [["http://a.test/", "http://old.test/"]]
    assert result.problems == {}
    assert "http://b.test/post" not in web.targets


def test_a_site_that_was_read_in_part_is_completed_by_a_later_run(serve, crawl):
    web = serve({"http://a.test/": page("/links"), "http://a.test/links": Answer(status=503)})
    assert crawl("http://a.test/", proxy=web.url).problems == {"truncated": 1}
    web.routes["http://a.test/links"] = page("http://b.test/")
    assert list(crawl("http://a.test/", proxy=web.url, max_age=0).entries["a.test"].out) == [
        "b.test"
    ]

    web.routes["http://a.test/links"] = Answer(status=503)
    stale = crawl("http://a.test/", proxy=web.url, max_age=0).entries["a.test"]
    assert (stale.problem, list(stale.out)) == ("stale", ["b.test"])


def test_junk_hubs_are_no_members_and_join_no_communities(serve, crawl):
    links, communities = planted(name="http://s{group}x{member}.test/", inside=6)
    junk = [f"http://{name}.test/" for name in ("social", "licence", "software")]
    pages = as_pages({node: [*targets, *junk] for node, targets in links.items()})
    web = serve(
        {**pages, junk[0]: page(*list(links)[::2]), junk[1]: page(), junk[2]: page(junk[1])}
    )
    result = crawl(communities[0][0], proxy=web.url)
    assert f1(result.members, [url[7:-1] for url in communities[0]]) >= 0.9
    assert not {url[7:-1] for url in junk} & set(result.members)
