"""Which source a seed gets. Any public address is reached through a proxy on loopback."""

from dataclasses import replace
from itertools import pairwise

import pytest

from crawler import CoterieError
from crawler.net.client import Client
from crawler.sources.services import wikimedia
from tests.support.server import Answer, page
from tests.support.stand_ins import as_json

SITE_INFO = {
    "general": {
        "server": "//en.wikipedia.org",
        "articlepath": "/wiki/$1",
        "mainpage": "Main Page",
        "case": "first-letter",
    },
    "namespaces": {"0": {"id": 0, "name": "", "content": True}},
}


def article(api):
    return page("/wiki/B", head=f'<link rel="EditURI" href="{api}">')


def one_page_wiki(request):
    if "siteinfo" in request.target:
        return as_json({"query": SITE_INFO})
    if "api.php" in request.target:
        return as_json({"query": {"pages": [{"pageid": 1, "ns": 0, "title": "A"}]}})
    return article("//en.wikipedia.org/w/api.php?action=rsd")


@pytest.mark.parametrize(
    ("seed", "options", "host"),
    [
        ("https://bsky.app/profile/ann.example", {}, "public.api.bsky.app"),
        ("https://doi.org/10.1000/xyz", {}, "api.openalex.org"),
        ("pmid:123", {}, "api.openalex.org"),
        ("@ann@example.social", {}, "example.social"),
        ("https://doi.org/10.1000/xyz", {"source": "web"}, "doi.org"),
        ("https://bsky.app/profile/ann.example", {"unit": "site"}, "bsky.app"),
    ],
)
def test_the_seed_s_form_decides_whom_to_ask(seed, options, host, serve, crawl):
    proxy = serve()
    with pytest.raises(CoterieError, match="cannot be read"):
        crawl(seed, proxy=proxy.url, **options)
    assert set(proxy.targets) == {f"{host}:443"}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("https://en.wikipedia.org/wiki/Rye", "Add --contact with your own"),
        ("de.m.wiktionary.org/wiki/Roggen --contact me", "Add --contact with your own"),
        ("Rye --base-url https://en.wikipedia.org/w/api.php", "Add --contact with your own"),
        ("@ann.example 10.1000/xyz", "different sources: bluesky and openalex"),
        ("a.example --source blusky", "use auto, web, mediawiki, mastodon, bluesky or openalex"),
        ("https://a.example/ --source mastodon", "is not a Mastodon account"),
        ("https://openalex.org/A5 --source openalex", "is not a paper's DOI"),
        ("10.1000/xyz --mutual", "--mutual is for accounts"),
        ("@ann.example --mutual --backlinks ignore", "--mutual needs"),
        ("@ann.example --source bluesky --select main", "--select is for web pages"),
        ("@ann.example --base-url localhost:80", "must be a whole address"),
        ("https://a.example/b --base-url https://a.example/api", "add --source"),
    ],
)
def test_wrong_usage_is_explained_before_any_request(arguments, said, serve, cli):
    proxy = serve()
    done = cli("crawl", *arguments.split(), "--proxy", proxy.url, "--delay=0")
    assert (done.code, said in done.err, proxy.log) == (2, True, [])


def test_wikimedia_gets_the_contact_and_its_own_pace(serve, crawl, monkeypatch):
    monkeypatch.setattr(wikimedia, "DELAY", 0.01)
    monkeypatch.setattr(wikimedia, "SLOW", 0)
    monkeypatch.setattr(wikimedia, "REST", 0.1)
    proxy, seed = serve(fallback=one_page_wiki), "http://en.m.wikipedia.org/wiki/A"
    result = crawl(seed, proxy=proxy.url, contact="ann@example.org")
    assert result.members == ["http://en.wikipedia.org/wiki/A"]
    assert all("ann@example.org" in each.headers["User-Agent"] for each in proxy.log)
    calls = [each.at for each in proxy.log if "api.php" in each.target]
    assert min(later - earlier for earlier, later in pairwise(calls)) >= 0.1
    assert crawl(seed, offline=True).members == result.members


def test_a_request_that_met_lag_is_made_again(serve, read):
    lagged = {"MediaWiki-API-Error": "maxlag", "Retry-After": "0.1"}
    answers = iter([as_json({"error": {"code": "maxlag"}}, headers=lagged)])
    server = serve(fallback=lambda request: next(answers, None) or one_page_wiki(request))
    assert read("A", base_url=f"{server.url}/w/api.php").label == "A"
    refused, repeated = server.log[:2]
    assert (repeated.target, repeated.at - refused.at >= 0.1) == (refused.target, True)


def test_an_api_link_meets_the_guard(serve, crawl):
    hidden = serve(fallback=one_page_wiki)
    server = serve({"/wiki/A": article(f"{hidden.url}/w/api.php?action=rsd")})
    result = crawl(f"{server.url}/wiki/A")
    assert (result.source, "is a private address" in result.notes[0]) == ("web", True)
    with pytest.raises(CoterieError, match="--allow-private"):
        crawl(f"{server.url}/wiki/A", source="mediawiki")
    assert not hidden.log


@pytest.mark.parametrize("answer", [Answer(status=403), Answer("<html>"), as_json({"query": {}})])
def test_a_wiki_without_a_working_api_is_read_as_pages(answer, serve, crawl):
    server = serve({"/wiki/A": article("/w/api.php?action=rsd")}, lambda request: answer)
    result = crawl(f"{server.url}/wiki/A")
    assert (result.source, "API cannot be used" in result.notes[0]) == ("web", True)
    assert crawl(f"{server.url}/wiki/A", offline=True).members == result.members


def test_a_blog_s_edit_link_is_no_wiki(serve, crawl):
    server = serve({"/post": article("/xmlrpc.php?rsd")})
    assert crawl(f"{server.url}/post").source == "web"
    with pytest.raises(CoterieError, match="--base-url"):
        crawl(f"{server.url}/post", source="mediawiki")
    with pytest.raises(CoterieError, match="--mutual is for accounts"):
        crawl(f"{server.url}/post", mutual=True)
    assert not any("xmlrpc" in target for target in server.targets)


def test_a_base_url_s_password_is_sent_but_not_kept(service, tmp_path):
    net = service("bluesky")
    result = net.crawl(net.seed, budget=1, base_url=net.servers[0].url.replace("//", "//a:s3cr3t@"))
    assert net.servers[0].log[0].headers["Authorization"].startswith("Basic ")
    assert result.settings["base_url"] == net.servers[0].url
    assert not any(b"s3cr3t" in path.read_bytes() for path in tmp_path.iterdir())


@pytest.mark.parametrize(
    ("contact", "sent", "delay", "warning"),
    [
        ("Ann <ann@uni.example>", "Ann <ann@uni.example>", 0.001, ""),
        ("wikipedia:de; User:Ann", "wikipedia:de; User:Ann", 0.001, ""),
        ("User:Ann Lee", "https://meta.wikimedia.org/wiki/User:Ann_Lee", 0.001, ""),
        ("[[w:de:User:Ann]]", "https://meta.wikimedia.org/wiki/User:Ann", 0.001, ""),
        ("me.example.org", "https://me.example.org", 0.001, ""),
        ("Ann (me.example.org/~ann)", "Ann (https://me.example.org/~ann)", 0.001, ""),
        ("@ann:chat.example", "@ann:chat.example", 0.02, "10 requests a minute"),
        ("ann@localhost", "ann@localhost", 0.02, "10 requests a minute"),
        ("you@example.org", "you@example.org", 0.001, "share one limit"),
    ],
)
def test_a_contact_is_put_as_wikimedia_knows_it_or_else_earns_the_lower_rate(
    contact, sent, delay, warning, serve, crawl, monkeypatch, caplog
):
    delays = []
    monkeypatch.setattr(wikimedia, "DELAY", 0.001)
    monkeypatch.setattr(wikimedia, "UNRECOGNISED_DELAY", 0.02)
    monkeypatch.setattr(Client, "slow_to", lambda _, url, seconds: delays.append(seconds))
    proxy = serve(fallback=one_page_wiki)
    result = crawl("http://en.wikipedia.org/wiki/A", proxy=proxy.url, contact=contact)
    assert all(each.headers["User-Agent"].endswith(f"; {sent})") for each in proxy.log)
    assert delays == [delay]
    noted = [note for note in result.notes if "--contact" in note]
    assert noted == caplog.messages
    assert [warning in note for note in noted] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("path", "api"),
    [
        ("/wiki/A", "/api.php"),
        ("/wiki/A", "/w/api.php"),
        ("/de/wiki/A", "/de/api.php"),
        ("/mw/index.php?title=A", "/mw/api.php"),
    ],
)
def test_an_open_api_is_found_behind_a_bot_check(path, api, serve, crawl, tmp_path):
    wall = Answer("<title>Just a moment...</title>", 403)

    def fandom(request):
        if not request.target.startswith(api):
            return wall
        answer = one_page_wiki(request)
        folder = "/de" if "/de/" in path else ""
        return replace(answer, body=answer.body.replace("/wiki/$1", f"{folder}/wiki/$1"))

    server = serve(fallback=fandom)
    for options in ({}, {"offline": True}):
        result = crawl(server.url + path, source="mediawiki", **options)
        assert result.label_of(result.members[0]) == "A"
    with pytest.raises(CoterieError, match=r"bot check.*--source mediawiki.*--base-url"):
        crawl(server.url + path)
    server.fallback = lambda request: wall
    with pytest.raises(CoterieError, match=r"bot check.*--base-url"):
        crawl(server.url + path, source="mediawiki", db=tmp_path / "new.db")
