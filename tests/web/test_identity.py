"""Many addresses, one node; and distinct pages stay distinct."""

import itertools
from contextlib import suppress

import pytest
from ada_url import join_url
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.provisional import urls as any_url

from crawler import urls
from crawler.options.exclusions import matcher
from tests.support.server import Answer, page, redirect
from tests.support.webs import as_pages, f1, planted


@pytest.mark.parametrize(
    ("href", "expected"),
    [
        ("HTTP://A.test:80/x/../y#part", "http://a.test/y"),
        (" \t/sp ace\n", "http://a.test/sp%20ace"),
        ("\\\\b.test\\p", "http://b.test/p"),
        ("//bücher.test/", "http://xn--bcher-kva.test/"),
        ("//xn--bcher-kva.test./", "http://xn--bcher-kva.test/"),
        ("/caf%c3%a9/%7Euser", "http://a.test/caf%C3%A9/~user"),
        ("/café", "http://a.test/caf%C3%A9"),
        ("/p;jsessionid=AB12?id=7&utm_source=x", "http://a.test/p?id=7"),
        ("/p?PHPSESSID=ab12&fbclid=x", "http://a.test/p"),
        ("/p?sid=0123456789abcdef0123456789abcdef&t=3", "http://a.test/p?t=3"),
        ("/(X(1)S(lit3py55t21z5v55vlm25s55))/p", "http://a.test/p"),
        ("/url?q=http://[oops", "http://a.test/url?q=http://[oops"),
        ("//user:secret@b.test/", "http://b.test/"),
        ("http://wrap.test/url?q=http://b.test/&sa=D", "http://b.test/"),
        ("https://l.facebook.com/l.php?u=https%3A%2F%2Fb.test%2Fp&h=1", "https://b.test/p"),
        ("mailto:x@a.test", None),
        ("javascript:void(0)", None),
        ("file:///etc/hostname", None),
    ],
)
def test_spellings(href, expected):
    assert urls.resolve("http://a.test/dir/page", href) == expected


def test_distinct_pages_stay_distinct():
    hrefs = ["/Ab", "/ab", "/ab/", "/a%2Fb", "/a/b", "/ab?sid=7", "/ab?sid=8", "/ab?s=tea"]
    hrefs += ["/ab?session=keynote", "/search?q=http://b.test/", "//www.a.test/ab", "//b.test/"]
    assert len({urls.resolve("http://a.test/", href) for href in hrefs}) == len(hrefs)


@given(st.text() | any_url() | st.text("/?&=%;#@:.\\25eEutm_sid[]"))
def test_an_id_is_its_own_id(href):
    try:
        node = urls.resolve("http://a.test/b/", href)
    except ValueError:
        return
    assert node is None or (node.isascii() and urls.normalize(node) == node)


@given(
    st.sampled_from(["http://a.test/", "https://a.test/b/c?d=/e#f/g", "http://me@a.test:81/b/"]),
    st.lists(st.sampled_from([*"/\\.?#a:", "..", "http:", "https://", "http://", " "])).map(
        "".join
    ),
)
def test_remembering_links_changes_none(base, href):
    def outcome(resolve):
        with suppress(ValueError):
            return [resolve()]

    direct = outcome(lambda: urls._identify(join_url(base, href)))
    assert outcome(lambda: urls.resolve(base, href)) == direct


@pytest.mark.parametrize(
    ("path", "trap"),
    [
        ("/more/more/more/more/", True),
        ("/x/a/b/a/b/a/b/a/b", True),
        ("/" + "/".join(map(str, range(40))), True),
        ("/?q=" + "x" * 2000, True),
        ("/2011/11/11/11-things", False),
        ("/docs/docs/index.html", False),
    ],
)
def test_traps(path, trap):
    assert urls.is_trap("http://a.test" + path) == trap


@pytest.mark.parametrize(
    ("pattern", "node", "matches"),
    [
        ("t.co", "t.co", True),
        ("t.co", "blogspot.com", False),
        ("a.test", "https://www.a.test/p", True),
        ("index.html", "http://a.test/bookindex.html", False),
        ("*index*", "http://a.test/bookindex.html", True),
        ("/tag/", "http://a.test/tag/tea", True),
        ("sql-*.html", "http://a.test/sql-select.html", True),
        ("http://A.test", "http://a.test/", True),
        ("http://a.test/", "http://a.test/p", False),
        ("http://a.test/*", "http://a.test/p", True),
        ("1", "10", False),
        ("www.a.test", "a.test", True),
        ("www.a.test", "http://b.a.test/", False),
        ("A.test/", "a.test", True),
        ("bücher.test", "http://xn--bcher-kva.test/p", True),
        ("/café/", "http://a.test/caf%C3%A9/menu", True),
    ],
)
def test_exclusion_patterns(pattern, node, matches):
    assert matcher([pattern], urls.normalize)(node) == matches


ALIASES = {
    "redirect": lambda target, html: redirect(target, 301),
    "meta refresh": lambda target, html: f'<meta http-equiv=Refresh content="0; URL={target}">',
    "refresh header": lambda target, html: Answer(headers={"Refresh": f"1;url='{target}'"}),
    "canonical": lambda target, html: f'<link rel=canonical href="{target}">{html}',
    "link header": lambda target, html: Answer(
        html, headers={"Link": f"<{target}>; rel=canonical"}
    ),
}


@pytest.mark.parametrize("method", ["auto", "outwardness"])
@pytest.mark.parametrize("kind", ALIASES)
def test_an_alias_learned_after_both_were_seen_is_one_node(serve, crawl, kind, method):
    links, communities = planted()
    old = itertools.cycle(["", "", "/old"])
    routes = as_pages({node: [next(old) + each for each in links[node]] for node in links})
    routes |= {f"/old{node}": ALIASES[kind](node, html) for node, html in routes.items()}
    server = serve(routes)
    result = crawl(server.url + "/old/g0/p0", method=method, per_host=4)
    assert result.seeds == [server.url + "/g0/p0"]
    assert f1(result.members, [server.url + path for path in communities[0]]) >= 0.9
    assert len(set(result.members)) == len(result.members)
    assert not any("/old" in member for member in result.members)
    assert len(server.targets) == len(set(server.targets))


def test_www_twins_are_one_node(serve, crawl):
    web = serve(
        {
            "http://a.test/1": page("http://www.a.test/2", "/2"),
            "http://www.a.test/2": redirect("http://a.test/2"),
            "http://a.test/2": page("/1"),
        }
    )
    result = crawl("http://a.test/1", proxy=web.url)
    assert set(result.entries) == {"http://a.test/1", "http://a.test/2"}


def test_a_new_session_token_on_each_visit(serve, read):
    tokens = itertools.count()

    def answer(request):
        if "jsessionid" not in request.target:
            return redirect(f"/p;jsessionid=T{next(tokens)}?id=7")
        return page(f"/p;jsessionid=T{next(tokens)}?id=7&utm_source=x", "/q;jsessionid=T9")

    server = serve({"/robots.txt": ""}, answer)
    entry = read(server.url + "/p?id=7")
    assert (entry.alias_of, list(entry.out)) == ("", [server.url + "/q"])


@pytest.mark.parametrize(
    "head",
    [
        '<link rel=canonical href="/">',
        '<link rel=canonical href="/unlike">',
        '<link rel=canonical href="/missing">',
        '<link rel=canonical href="http://b.test/p">',
        '<noscript><meta http-equiv=refresh content="0;url=/unlike"></noscript>',
        '<meta http-equiv=refresh content="1800;url=/unlike">',
        '<meta http-equiv=refresh content="5">',
    ],
)
def test_claims_that_merge_nothing(serve, read, head):
    same = page("/a", title="Same")
    routes = {
        "/p": page("/a", title="Same", head=head),
        "/": same,
        "/unlike": page("/z", title="Z"),
    }
    web = serve({f"http://a.test{path}": html for path, html in routes.items()})
    web.routes["http://b.test/p"] = same
    entry = read("http://a.test/p", proxy=web.url)
    assert (entry.alias_of, list(entry.out)) == ("", ["http://a.test/a"])


def test_pages_that_name_each_other_canonical_become_one(serve, read):
    routes = {
        f"/{own}": page(title="Same", head=f"<link rel=canonical href=/{other}>")
        for own, other in ("ab", "ba")
    }
    server = serve(routes)
    a, b = read(server.url + "/a", server.url + "/b")
    assert (a.alias_of, b.alias_of) == ("", server.url + "/a")


@pytest.mark.parametrize(
    "location", ["http://", "data:text/html,x", "file:///etc/hostname", None, "/bad", "/loop"]
)
def test_a_bad_redirect_fails_alone(site, crawl, location):
    site.server.routes["/g0/p0"] += page("/bad")
    site.server.routes |= {"/bad": redirect(location), "/loop": redirect("/bad")}
    result = crawl(site.seed, method="outwardness")
    assert result.problems == {"bad-redirect": 1}
    assert f1(result.members, site.truth) >= 0.9


def test_an_endless_chain_of_redirects_is_cut(serve, read):
    server = serve({"/robots.txt": ""}, lambda request: redirect(f"/{int(request.target[1:]) + 1}"))
    assert read(server.url + "/0").problem == "bad-redirect"
    assert len(server.targets) == 11


def test_an_unusable_host_fails_alone(serve, crawl):
    hosts = ["http://😀.test/", "http://a_b..test/", "http://" + "x" * 300 + ".test/"]
    server = serve({"/p": page(*hosts, "/q"), "/q": page("/p")})
    result = crawl(server.url + "/p", scope="web", method="outwardness")
    assert result.problems == {"unreachable": 3}
    assert result.entries[server.url + "/q"].known


def test_self_links_change_nothing(site, crawl):
    plain = crawl(site.seed)
    for path in site.links:
        site.server.routes[path] += page("#top", path + "#top", "")
    assert crawl(site.seed, max_age=0).to_dict()["members"] == plain.to_dict()["members"]


@pytest.mark.parametrize("trap", ["more/", "calendar"])
def test_a_trap_is_not_the_community(site, crawl, trap):
    def endless(request):
        year = request.target.partition("=")[2]
        return page(*(f"/cal?y={int(year) + step}" for step in (-1, 1))) if year else page("more/")

    site.server.routes["/robots.txt"] = ""
    site.server.fallback = endless
    for path in site.links:
        site.server.routes[path] += page("more/" if trap == "more/" else "/cal?y=2026")
    result = crawl(site.seed)
    assert f1(result.members, site.truth) >= 0.85
    assert result.cost.requests < 200


HREF_PIECES = st.sampled_from(
    [
        *(
            "http://",
            "https://",
            "b.test",
            "B",
            "xn--a",
            "0x1",
            "1",
            "/",
            "//",
            ".",
            "..",
            "a",
            "_",
        ),
        *("-", ":", "@", "%C3", "%c3", "%41", "%20", "%2E", ";sid=1", "?", "\\", " ", "é", "\n"),
    ]
)


@given(st.lists(HREF_PIECES, max_size=7).map("".join))
def test_the_quick_way_to_resolve_a_link_gives_what_a_browser_does(href):
    def outcome(work):
        try:
            return work()
        except ValueError:
            return "invalid"

    base = "https://u:p@a.test:8443/x/y?z"
    in_browser = outcome(lambda: urls._identify(join_url(base, href)))
    assert outcome(lambda: urls.resolve(base, href)) == in_browser
    if href.startswith(("http://", "https://")):
        assert outcome(lambda: urls.normalize(href)) == in_browser
