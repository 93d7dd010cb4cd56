"""Pages that need JavaScript, in real Chromium."""

import json
import shutil
import socket

import pytest

from crawler.errors import CoterieError
from tests.support.server import Answer, page, redirect
from tests.support.services import require

SHELL = '<!doctype html><title>App</title><div id="app"></div><script src="/app.js"></script>'
# The links come from an API, at an address that no one could find without running the script.
APP = """
const name = location.pathname.split("/").pop();
const data = fetch(["", "api", name].join("/") + "?_=" + Date.now()).then((each) => each.json());
data.then(({ next }) => setTimeout(() => {
  app.innerHTML = next.map((number) => `<a href="p${number}">Page ${number}</a>`).join("");
}, 150));
"""


def script(code):
    return Answer(code, type="text/javascript")


def shell(code):
    return f'<!doctype html><title>App</title><div id="app"></div><script>{code}</script>'


def shows(*numbers):
    """Code that adds links to these pages."""
    return f"""{list(numbers)}.forEach((n) => app.innerHTML += '<a hr' + `ef="/p${{n}}">x</a>`);"""


@pytest.fixture(autouse=True)
def chromium():
    require(shutil.which("chromium"), "chromium on PATH")


@pytest.fixture
def app(serve):
    """Four pages that all link to each other."""
    routes = {"/app.js": script(APP)}
    for number in range(4):
        routes[f"/w/p{number}"] = SHELL
        routes[f"/api/p{number}"] = Answer(json.dumps({"next": range(4)}, default=list), type=None)
    return serve(routes)


def test_an_app_gives_its_community_live_and_from_its_recording(app, crawl, tmp_path):
    live = crawl(app.url + "/w/p0", record=tmp_path / "web.warc.gz")
    assert sorted(live.members) == [f"{app.url}/w/p{number}" for number in range(4)]
    assert live.cost.requests == len(app.log)
    assert app.targets.count("/app.js") == 1
    app.log.clear()
    assert crawl(app.url + "/w/p0", replay=tmp_path / "web.warc.gz").members == live.members
    assert app.log == []
    assert crawl(app.url + "/w/p0").members == live.members
    assert app.targets == ["/w/p0"]  # only a seed that was empty is looked at again
    with pytest.raises(CoterieError, match="without JavaScript"):
        crawl(app.url + "/w/p0", render="never")


def test_a_script_reaches_no_server_that_the_user_never_named(serve, crawl):
    other = serve(fallback=lambda request: "")
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        udp.setblocking(False)
        calls = f"""
        const there = "{other.url}/x", add = (html) => document.head.innerHTML += html;
        fetch(there); fetch("/bounce"); fetch(there, {{ method: "POST", mode: "no-cors" }});
        import(there); navigator.sendBeacon(there); new Image().src = there; new EventSource(there);
        new WebSocket(there.replace("http", "ws")); window.open(there);
        add(`<link rel=preconnect href=${{there}}><link rel=prefetch href=${{there}}>`);
        document.body.append(Object.assign(document.createElement("iframe"), {{ src: there }}));
        new Worker(URL.createObjectURL(new Blob([`fetch("${{there}}")`])));
        const peer = new RTCPeerConnection(
          {{ iceServers: [{{ urls: "stun:127.0.0.1:{udp.getsockname()[1]}" }}] }});
        peer.createDataChannel(""); peer.setLocalDescription();
        fetch("/closed/data"); fetch("/photo.png"); new Image().src = "/photo"; new Audio("/song");
        setTimeout(() => {{ {shows(1)} }}, 300);
        """
        connections = []
        other.verify_request = lambda request, address: connections.append(address) or True
        site = serve(
            {
                "/robots.txt": "User-agent: *\nDisallow: /closed",
                "/p0": SHELL,
                "/app.js": script(calls),
                "/bounce": redirect(other.url + "/x"),
                "/p1": page("/p0"),
            }
        )
        result = crawl(site.url + "/p0")
        with pytest.raises(BlockingIOError):
            udp.recv(100)
    assert site.url + "/p1" in result.entries[site.url + "/p0"].out
    assert (other.log, connections) == ([], [])
    assert set(site.targets) == {"/p0", "/app.js", "/bounce", "/p1"}


def test_a_hang_or_a_crash_costs_one_page_and_other_kinds_of_app_are_read(serve, with_pages):
    routed = """
    const show = () => { app.innerHTML = '<a hr' + 'ef="#/friends">Friends</a>';
                         if (location.hash) { %s } };
    onhashchange = show; show();
    """
    pages = {
        "/crash": shell("const all = []; for (;;) all.push(new Array(1e7).fill(0.5));"),
        "/routed": shell(routed % shows(1)),
        "/shadow": shell(
            "{ const app = document.all.app.attachShadow({mode: 'open'});" + shows(2) + "}"
        ),
        "/moved": shell("location = ['', 'p' + 3].join('/')"),
        "/hang": shell("for (;;);"),
    }
    site = serve({**pages, "/p3": page("/p4")})

    async def work(source, context):
        entries = [await source.read(site.url + path) for path in list(pages)[:-1]]
        context.client.timeout = 1
        return await source.read(site.url + "/hang"), *entries

    hang, crash, *others = with_pages(work)
    assert (hang.problem, crash.problem) == ("render-failed", "render-failed")
    assert [list(entry.out) for entry in others] == [[f"{site.url}/p{n}"] for n in (1, 2, 4)]


def test_scripts_keep_to_the_budget_of_requests(app, crawl):
    result = crawl(app.url + "/w/p0", max_requests=3)
    assert (result.stop.reason, len(app.log)) == ("requests", 3)


def test_without_a_browser_such_pages_are_counted_with_the_remedy(serve, crawl, monkeypatch):
    monkeypatch.setattr("crawler.sources.browser.chromium.PROGRAMS", ())
    site = serve({"/p0": page("/p1", "/app"), "/p1": page("/p0"), "/app": shell(shows(0))})
    result = crawl(site.url + "/p0")
    assert result.problems == {"script-shell": 1}
    assert any("install Chromium or Chrome" in note for note in result.notes)
