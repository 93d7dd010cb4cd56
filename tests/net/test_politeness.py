"""What site owners see of a crawl."""

import asyncio
import socket
import threading
import time
from email.utils import formatdate
from itertools import pairwise

import httpx
import pytest
from asyncio_throttle import Throttler

from crawler.errors import CoterieError, ReadError
from crawler.net import politeness, retries
from crawler.sources import robots
from tests.support.server import RESET, Answer, page, redirect


def gaps(server):
    return [later.at - earlier.at for earlier, later in pairwise(server.log)]


def in_turn(*answers):
    """Gives each answer once, and then keeps to the last."""
    queue = list(answers)
    return lambda request: queue.pop(0) if queue[1:] else queue[0]


def test_the_user_agent_is_honest(site, crawl):
    crawl(site.seed, contact="me@a.test", budget=3)
    (agent,) = {request.headers["User-Agent"] for request in site.server.log}
    assert agent.startswith("Coterie/")
    assert "me@a.test" in agent


def test_the_delay_is_kept_between_all_requests(site, crawl):
    site.server.routes[site.links["/g0/p0"][0]] = in_turn(Answer(status=503), redirect("/g0/p0"))
    crawl(site.seed, delay=0.05, budget=9, method="outwardness")
    assert len(site.server.log) == 11
    assert min(gaps(site.server)) >= 0.05


def test_the_delay_is_kept_with_several_requests_at_a_time(site, crawl):
    started = time.monotonic()
    crawl(site.seed, delay=0.05, per_host=8, budget=9)
    assert site.server.log[-1].at - started >= 9 * 0.05


def test_the_throttler_does_the_waiting(site, crawl, monkeypatch):
    waits, acquire = [], Throttler.acquire

    async def timed(throttler):
        started = time.monotonic()
        await acquire(throttler)
        waits.append(time.monotonic() - started)

    monkeypatch.setattr(Throttler, "acquire", timed)
    crawl(site.seed, delay=0.1, budget=4, method="outwardness")
    assert max(waits) > 0.05


def test_crawl_delay_lengthens_the_delay_and_an_endless_one_ends_the_visit(site, crawl):
    site.server.routes["/robots.txt"] = "User-agent: *\nCrawl-delay: 0.1"
    crawl(site.seed, budget=4)
    assert min(gaps(site.server)) >= 0.1
    site.server.routes["/robots.txt"] = "User-agent: *\nCrawl-delay: 86400"
    with pytest.raises(CoterieError, match="86400 s between requests"):
        crawl(site.server.url + "/g3/p3", max_age=0)


@pytest.mark.parametrize(("per_host", "concurrency", "most"), [(1, 16, 1), (3, 16, 3), (8, 2, 2)])
def test_requests_at_a_time(serve, read, per_host, concurrency, most):
    active, seen, full = [], [], threading.Event()

    def answer(request):
        """Answers are held until the limit is reached, and a moment more to let others pass it."""
        active.append(request)
        seen.append(len(active))
        if len(active) >= most:
            full.set()
        full.wait(5)
        time.sleep(0.02)
        active.pop()
        return ""

    server = serve({"/robots.txt": ""}, answer)
    read(*(f"{server.url}/{n}" for n in range(12)), per_host=per_host, concurrency=concurrency)
    assert max(seen) == most


@pytest.mark.parametrize(
    ("text", "path", "allowed"),
    [
        ("User-agent: *\nDisallow: /a\nAllow: /a/b", "/a/b/c", True),
        ("User-agent: *\nAllow: /a\nDisallow: /a/b", "/a/b/c", False),
        ("User-agent: *\nDisallow: /a\nAllow: /a", "/a", True),
        ("User-agent: *\nDisallow: /*.php$", "/x/y.php", False),
        ("User-agent: *\nDisallow: /*.php$", "/x/y.php?z", True),
        ("User-agent: *\nDisallow: /*?print", "/x?print=1", False),
        ("User-agent: *\nDisallow: /A", "/a", True),
        ("User-agent: *\nDisallow: /é", "/%C3%A9", False),
        ("User-agent: *\nDisallow:", "/a", True),
        ("Disallow: /\nUser-agent: other\nDisallow: /", "/a", True),
        ("User-agent: cot\nDisallow: /\nUser-agent: coteriebot\nDisallow: /", "/a", True),
        ("User-agent: *\nDisallow: /\n\nUser-agent: COTERIE/1.0\nAllow: /", "/a", True),
        ("User-agent: *\rDisallow: /a # no", "/a", False),
        ("User-agent: coterie\nUser-agent: x\nSitemap: /s\nDisallow: /a", "/a", False),
        ("User-agent: coterie\nDisallow: /a\nUser-agent: coterie\nDisallow: /b", "/b", False),
    ],
)
def test_robots_rules(text, path, allowed):
    assert robots.parse(text, robots.TOKEN).allow(f"http://a.test{path}") == allowed


CLOSED = "User-agent: *\nDisallow: /\n"


@pytest.mark.parametrize(
    ("answer", "problem"),
    [
        (CLOSED.encode("utf-8-sig"), "robots"),
        (CLOSED.encode("utf-16"), "robots"),
        ("# padding\n" * 50_000 + CLOSED + "# padding\n" * 50_000, "robots"),
        (redirect("/1"), "robots"),
        (Answer(status=503), "robots-unavailable"),
        (Answer(status=429), "robots-unavailable"),
        (RESET, "unreachable"),
        (Answer(CLOSED, 404), ""),
        (Answer(status=403), ""),
        (redirect("/robots.txt"), ""),
    ],
    ids=range(10),
)
def test_robots_file(serve, read, answer, problem):
    hops = {f"/{hop}": redirect(f"/{hop + 1}") for hop in range(1, 5)}
    server = serve({"/robots.txt": answer, "/p": page(), **hops, "/5": CLOSED})
    assert read(server.url + "/p").problem == problem
    assert ("/p" in server.targets) == (not problem)


def test_an_unavailable_robots_file_is_tried_again_by_the_next_run(serve, read):
    server = serve({"/robots.txt": Answer(status=503), "/p": page()})
    assert not read(server.url + "/p").known
    server.routes["/robots.txt"] = ""
    assert read(server.url + "/p").known


def test_a_robots_file_is_kept_for_a_day_at_most(serve, read, monkeypatch):
    server = serve({"/robots.txt": ""}, lambda request: page())
    assert read(server.url + "/1").known
    server.routes["/robots.txt"] = CLOSED
    assert read(server.url + "/2").known
    monkeypatch.setattr(robots, "MAX_AGE", 0)
    assert read(server.url + "/3").problem == "robots"


def test_robots_rules_are_per_origin_and_checked_at_each_hop(serve, read):
    routes = {"http://www.a.test/robots.txt": CLOSED, "http://a.test/p": page()}
    web = serve({**routes, "http://a.test/go": redirect("http://www.a.test/p")})
    allowed, led_on = read("http://a.test/p", "http://a.test/go", proxy=web.url)
    assert (allowed.problem, led_on.problem) == ("", "robots")
    assert "http://www.a.test/p" not in web.targets


def test_retry_after_in_all_its_forms():
    def wait(value, **more):
        return retries.retry_after(httpx.Headers({"Retry-After": value, **more}))

    now = "Sun, 06 Nov 1994 08:49:30 GMT"
    assert wait("120") == 120
    assert wait("Sun, 06 Nov 1994 08:49:37 GMT", date=now) == 7
    assert wait("Sunday, 06-Nov-94 08:49:37 GMT", date=now) == 7
    assert wait("Sun Nov  6 08:49:37 1994", date=now) == 7
    assert wait(formatdate(time.time() + 100, usegmt=True)) == pytest.approx(100, abs=10)
    assert wait(now) == 0
    assert [wait(bad) for bad in ("soon", "-1", "nan", "")] == [None] * 4


def test_backoff_grows_and_varies():
    waits = [[retries.backoff(failures) for _ in range(20)] for failures in (1, 3)]
    assert max(waits[0]) < min(waits[1])
    assert len(set(waits[0])) > 1


def test_a_throttled_host_pauses_while_the_others_go_on(serve, read):
    busy = serve({"/a": in_turn(Answer(status=429, headers={"Retry-After": 1}), page("/b"))})
    idle = serve(fallback=lambda request: "")
    entry, *_ = read(
        busy.url + "/a", busy.url + "/b", *(f"{idle.url}/{n}" for n in range(5)), concurrency=1
    )
    assert list(entry.out) == [busy.url + "/b"]
    assert gaps(busy)[1] >= 1
    assert idle.log[-1].at < busy.log[2].at


def test_a_host_that_asks_for_hours_is_left_alone_and_not_cached_as_empty(serve, read):
    server = serve({"/robots.txt": ""}, lambda _: Answer(status=429, headers={"Retry-After": 9000}))
    entries = read(*(f"{server.url}/{n}" for n in range(5)))
    assert {entry.problem for entry in entries} == {"throttled"}
    assert len(server.targets) == 1
    server.fallback = lambda request: page("/x")
    assert read(server.url + "/0").out


def test_a_dead_host_is_given_up_but_broken_pages_do_not_kill_one(serve, read):
    dead = serve({"/robots.txt": ""}, lambda request: RESET)
    entries = read(*(f"{dead.url}/{n}" for n in range(30)))
    assert {entry.problem for entry in entries} == {"unreachable"}
    assert len(dead.targets) == politeness.DEAD_AFTER * retries.ATTEMPTS

    buggy = serve({"/robots.txt": "", "/good": page()}, lambda request: Answer(status=500))
    *_, good = read(*(f"{buggy.url}/{n}" for n in range(8)), buggy.url + "/good")
    assert good.known


def test_a_slow_drip_meets_the_deadline(serve, read):
    def drip():
        for _ in range(300):
            time.sleep(0.05)
            yield b" "

    server = serve({"/p": lambda request: Answer(drip())})
    assert read(server.url + "/p", timeout=0.4).problem == "timeout"


def test_cancelled_fetches_free_their_connections(serve, with_pages):
    release = threading.Event()
    server = serve({"/quick": "done"}, lambda request: release.wait(60) and "")

    async def work(pages, context):
        slow = [asyncio.create_task(context.client.get(f"{server.url}/{n}")) for n in range(10)]
        while len(server.log) < 2:  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        for task in slow:
            task.cancel()
        return await asyncio.wait_for(context.client.get(server.url + "/quick"), 30)

    assert with_pages(work, concurrency=2, per_host=2).body == b"done"
    release.set()


def test_a_closed_port_is_tried_once(with_pages):
    async def work(_, context):
        with pytest.raises(ReadError, match="connection refused"):
            await context.client.get(f"http://127.0.0.1:{closed.getsockname()[1]}/")
        return context.client.meter.requests

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert with_pages(work) == 1


def test_a_hosts_address_is_learned_from_its_first_answer(serve, with_pages):
    host = f"localhost:{serve().server_port}"

    async def work(_, context):
        await context.client.get(f"http://{host}/")
        return context.client.network.pacer.host(host).address

    assert with_pages(work) == "127.0.0.1"


def test_idle_connections_stay_within_the_limit_on_open_files(serve, with_pages, monkeypatch):
    monkeypatch.setattr("crawler.net.transport.open_files", lambda: 10)
    web = serve()

    async def work(_, context):
        for number in range(20):
            await context.client.get(f"http://h{number}.test/")

    with_pages(work, proxy=web.url)
    assert [each.headers["Connection"] == "close" for each in web.log] == [False] * 5 + [True] * 15
