"""Private addresses, secrets and proxies. Every address that is connected to is on loopback."""

import gzip
import socket
from base64 import b64encode

import pytest

from crawler.errors import CoterieError
from crawler.net import guard
from crawler.results import runs
from tests.support.server import Answer, page, redirect


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.2", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1"),
        *("0.0.0.0", "224.0.0.1", "::1", "::", "fe80::1%lo", "fd00::1", "fec0::1", "ff02::1"),
        *("::ffff:127.0.0.1", "64:ff9b::10.0.0.1", "2002:7f00:1::"),
    ],
)
def test_addresses_that_are_not_public(address):
    assert not guard.is_public(address)


def test_addresses_that_are_public():
    assert all(map(guard.is_public, ["93.184.216.34", "2606:2800::1", "::ffff:93.184.216.34"]))


@pytest.fixture
def inner(serve, monkeypatch):
    """A second server that the user never named. The name inner.test resolves to it."""
    resolve = socket.getaddrinfo
    monkeypatch.setattr(
        socket,
        "getaddrinfo",
        lambda host, *args, **kw: resolve(
            "127.0.0.1" if host == "inner.test" else host, *args, **kw
        ),
    )
    return serve(fallback=lambda request: page())


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "2130706433", "0x7f.1", "inner.test"])
@pytest.mark.parametrize("way", ["link", "redirect", "refresh"])
def test_a_page_cannot_lead_to_another_local_server(serve, crawl, inner, host, way):
    target = f"http://{host}:{inner.server_port}/admin"
    hop = redirect(target) if way == "redirect" else Answer(headers={"Refresh": f"0;{target}"})
    outer = serve({"/p": page(target if way == "link" else "/hop"), "/hop": hop})
    result = crawl(outer.url + "/p", scope="web")
    assert inner.log == []
    assert result.problems == {"private-address": 1}
    assert result.cost.requests == len(outer.log)

    crawl(outer.url + "/p", scope="web", allow_private=True)
    assert inner.targets == ["/admin"]


@pytest.mark.parametrize("path", ["/p", "/robots.txt"])
def test_a_seeds_trust_does_not_pass_through_a_redirect(serve, crawl, inner, path):
    outer = serve({path: redirect(inner.url + "/p")})
    with pytest.raises(CoterieError, match="--allow-private"):
        crawl(outer.url + "/p")
    assert inner.log == []


def test_a_proxy_is_not_asked_for_private_addresses(serve, crawl, inner):
    port = inner.server_port
    targets = [f"http://{host}:{port}/" for host in ("127.0.0.1", "localhost", "[::1]")]
    proxy = serve({"http://a.test/p": page(*targets)})
    result = crawl("http://a.test/p", proxy=proxy.url, scope="web")
    assert proxy.targets == ["http://a.test/p"]
    assert result.problems == {"private-address": 3}


def test_proxies_from_the_environment(serve, crawl, monkeypatch):
    proxy, direct = serve(fallback=lambda request: page()), serve({"/p": page()})
    monkeypatch.setenv("HTTP_PROXY", proxy.url.removeprefix("http://"))
    monkeypatch.setenv("NO_PROXY", "b.test, 127.0.0.1")
    crawl("http://a.test/p", direct.url + "/p")
    assert (proxy.targets, direct.targets) == (["http://a.test/p"], ["/p"])


def test_https_is_tunnelled_through_the_proxy(serve, crawl):
    proxy = serve(fallback=lambda request: Answer(status=403))
    with pytest.raises(CoterieError, match="the proxy answered 403"):
        crawl("https://a.test/p", proxy=proxy.url)
    assert {(each.method, each.target) for each in proxy.log} == {("CONNECT", "a.test:443")}


def test_secrets_reach_only_their_owner_and_are_kept_nowhere(serve, cli, tmp_path):
    login = b64encode(b"me:page-secret").decode()
    web = serve(
        {
            "http://a.test/p": Answer(
                page("/go", "http://you:link-secret@c.test/"),
                headers={"Set-Cookie": "id=cookie-secret"},
            ),
            "http://a.test/go": redirect("http://you:redirect-secret@b.test/"),
        }
    )
    proxy = web.url.replace("//", "//me:proxy-secret@")
    recording = tmp_path / "web.warc.gz"
    flags = ["--proxy", proxy, "--record", recording, "--scope", "web", "--delay", 0]
    outcome = cli("crawl", "http://me:page-secret@a.test/p", *flags, "--format", "json")

    assert {"http://b.test/", "http://c.test/"} <= set(web.targets)
    for request in web.log:
        own = request.target.startswith("http://a.test/")
        assert request.headers["Authorization"] == (f"Basic {login}" if own else None)
        assert request.headers["Cookie"] is None
        assert request.headers["Proxy-Authorization"]
    with runs.open_database(None) as database:
        stored = repr(vars(runs.load(database, "last")))
    files = b"".join(path.read_bytes() for path in tmp_path.glob("coterie.db*"))
    recorded = gzip.decompress(recording.read_bytes()).replace(b"link-secret", b"")  # in a body
    for text in (outcome.out, outcome.err, stored, str(files), str(recorded)):
        assert "-secret" not in text
        assert login not in text


def test_a_password_stays_out_of_error_messages(serve, cli):
    url = serve().url.replace("//", "//me:page-secret@")
    for seed in (url + "/missing", "ftp://me:page-secret@a.test/", "me:page-secret@a.test"):
        outcome = cli("crawl", seed, "--delay", 0)
        assert outcome.code
        assert "secret" not in outcome.err


@pytest.mark.parametrize("format", ["table", "json"])
def test_a_title_cannot_drive_the_terminal(serve, cli, format):
    title = "\x1b[2J\x1b]0;owned\x07\x9b31m\u202e[bold red]x[/nothing]"
    outcome = cli(
        "crawl", serve({"/p": page(title=title)}).url + "/p", "--format", format, "--delay", 0
    )
    assert "[bold red]x[/nothing]" in outcome.out
    assert not set(outcome.out) & set("\x1b\x07\x9b\u202e")
