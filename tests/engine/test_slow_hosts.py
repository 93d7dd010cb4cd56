"""Crawls of many hosts, some of them slow or dead, on a clock that does not wait."""

import asyncio
import random
import time
from collections import Counter, defaultdict
from itertools import pairwise
from types import SimpleNamespace

import httpx
import pytest

from crawler.engine import ahead
from crawler.engine.crawl import Crawl
from crawler.engine.session import open_session
from crawler.errors import FinalReadError, ReadError, RefusedError
from crawler.net import connections
from crawler.net.meter import Meter
from crawler.options import Options
from crawler.problems import Problem
from detect.links import UNKNOWN
from tests.support import virtual_time
from tests.support.server import page
from tests.support.webs import f1, planted

LINKS, (TRUTH, *_) = planted(groups=4, size=30, name="s{group}x{member}.test")
SEED = TRUTH[0]
SILENT, REFUSING, ASKS_DELAY = (set(list(LINKS)[first::15]) for first in (3, 7, 11))


class Web(httpx.AsyncBaseTransport):
    """The same hosts are always dead. `luck` draws the latencies, and the failures that pass."""

    def __init__(self, luck=0, address=""):
        self._rng, self._address = random.Random(luck), address
        self._failed = set()
        self.visits = defaultdict(list)  # by host: when each request began and ended
        self.under_way = self.most_under_way = 0

    async def handle_async_request(self, request):
        host, visit = request.url.host, [time.monotonic(), None]
        if host.startswith("www."):
            raise FinalReadError(Problem.UNREACHABLE, "the name was not found")
        self.visits[host].append(visit)
        self.under_way += 1
        self.most_under_way = max(self.most_under_way, self.under_way)
        try:
            status, body = await self._answer(host, request.url.path)
        finally:
            self.under_way -= 1
            visit[1] = time.monotonic()
        stream, extensions = httpx.ByteStream(body.encode()), {"address": self._address}
        return httpx.Response(status, stream=stream, extensions=extensions)

    async def _answer(self, host, path):
        await asyncio.sleep(9999 if host in SILENT else self._rng.choice([0.1, 0.3, 0.5] * 4 + [9]))
        if host in REFUSING:
            raise RefusedError(Problem.UNREACHABLE, "refused")
        if host in LINKS and (host, path) not in self._failed and self._rng.random() < 0.1:
            self._failed.add((host, path))
            if self._rng.random() < 0.5:
                raise ReadError(Problem.UNREACHABLE, "the connection broke")
            return 503, ""
        if path == "/robots.txt":
            return 200, "User-agent: *\nCrawl-delay: 10" * (host in ASKS_DELAY)
        return 200, page(*(f"http://{other}/" for other in LINKS.get(host, ())), title=host)


def crawl_on(web, db, **given):
    async def work():
        options = Options.parse({"db": db, **given})
        async with open_session(options, web) as session:
            return await Crawl([f"http://{SEED}/"], options).run(session)

    return virtual_time.run(work())


def get_all(web, hosts, times=1, **given):
    async def work():
        options = Options.parse(given)
        async with open_session(options, web) as session:
            client = session.context(options, Meter()).client
            for _ in range(times):
                web.most_under_way = 0
                requests = (client.get(f"http://{host}/") for host in hosts)
                await asyncio.gather(*requests, return_exceptions=True)

    virtual_time.run(work())


@pytest.fixture(scope="module")
def patient(tmp_path_factory):
    """The result without reading ahead."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ahead, "PAUSE", 9999)
        return crawl_on(Web(), tmp_path_factory.mktemp("patient") / "cache.db")


@pytest.mark.parametrize(("luck", "concurrency"), [(1, None), (2, None), (3, 16), (4, 2)])
def test_delays_and_passing_failures_never_change_the_result(patient, tmp_path, luck, concurrency):
    web = Web(luck)
    result = crawl_on(web, tmp_path / "cache.db", concurrency=concurrency)
    assert f1(result.members, set(TRUTH) - SILENT - REFUSING) >= 0.9
    for key in ("members", "boundary", "levels", "stop", "problems"):
        assert result.to_dict()[key] == patient.to_dict()[key]
    assert result.cost.nodes == len(web.visits)
    for host, visits in web.visits.items():
        gaps = [later[0] - earlier[1] for earlier, later in pairwise(visits)]
        assert min(gaps, default=1) >= 1
        assert host not in ASKS_DELAY or host not in result.entries or gaps[-1] >= 10
        linking = [other for other in web.visits if host in LINKS[other]]
        assert host == SEED or min(web.visits[other][0][1] for other in linking) < visits[0][0]


def test_reading_ahead_saves_time_for_few_more_reads(patient, tmp_path):
    result = crawl_on(Web(), tmp_path / "cache.db")
    assert result.cost.seconds < 0.5 * patient.cost.seconds
    assert result.cost.nodes <= 1.5 * patient.cost.nodes


def test_reads_made_ahead_count_against_the_budget(tmp_path, monkeypatch):
    monkeypatch.setattr(ahead, "RESERVE", 0)
    web = Web()
    result = crawl_on(web, tmp_path / "cache.db", budget=30)
    assert (len(web.visits), result.cost.nodes, result.stop.reason) == (30, 30, "budget")


def test_a_small_budget_ends_at_the_same_point_whatever_the_delays(tmp_path):
    one, other = (crawl_on(Web(luck), tmp_path / f"{luck}.db", budget=30) for luck in (1, 2))
    assert (one.members, set(one.entries)) == (other.members, set(other.entries))


def test_the_time_limit_returns_what_was_read_ahead_too(tmp_path):
    result = crawl_on(Web(1), tmp_path / "cache.db", max_time=30)
    assert (result.stop.reason, round(result.cost.seconds)) == ("time", 30)
    assert f1(result.members, TRUTH) >= 0.7


@pytest.mark.parametrize(("timeout", "lengths"), [(None, [30, 3]), (120, [120, 12])])
def test_a_host_that_never_answers_gets_one_full_timeout(timeout, lengths):
    web, host = Web(), min(SILENT)
    get_all(web, [host], timeout=timeout)
    assert [round(end - start) for start, end in web.visits[host]] == lengths


def test_a_refused_connection_is_not_tried_again():
    web = Web()
    get_all(web, REFUSING)
    assert Counter(map(len, web.visits.values())) == {1: len(REFUSING)}


@pytest.mark.parametrize(
    ("name", "address", "given", "open_files", "most"),
    [
        ("blog{}.test", "", None, 1024, 128),
        ("blog{}.co.uk", "", None, 1024, 128),
        ("blog{}.test", "", None, 256, 32),
        ("blog{}.blogspot.com", "", None, 1024, 16),
        ("blog{}.test", "192.0.2.1", None, 1024, 16),
        ("blog{}.test", "", 16, 1024, 16),
        ("blog{}.blogspot.com", "192.0.2.1", 140, 256, 140),
    ],
)
def test_requests_at_a_time(monkeypatch, name, address, given, open_files, most):
    monkeypatch.setattr(connections, "open_files", lambda: open_files)
    web = Web(address=address)
    get_all(web, [name.format(number) for number in range(150)], 2, concurrency=given, delay=0)
    assert web.most_under_way == most


def test_a_chosen_concurrency_is_passed_on_even_if_it_equals_the_default():
    assert Options.parse({}).changed() == {}
    assert Options.parse({"concurrency": "16"}).changed() == {"concurrency": 16}


def reading_ahead(budget=1000, pending=(), **given):
    """A `ReadAhead` over a reader that only notes what is started. A node's host is its folder."""
    started = list(pending)
    reader = SimpleNamespace(
        pending=started,
        entries={},
        started=len(started),
        is_started=started.__contains__,
        start=started.append,
        links_of=lambda nodes, entries: dict.fromkeys(nodes, UNKNOWN),
        supply=lambda search, answers: asyncio.sleep(0, search.wanted.clear()),
    )
    pacer = SimpleNamespace(connections=SimpleNamespace(free=10_000))
    client = SimpleNamespace(meter=Meter(), network=SimpleNamespace(pacer=pacer))
    context = SimpleNamespace(client=client, options=Options.parse({"budget": budget, **given}))
    source = SimpleNamespace(host=lambda node: node.partition("/")[0])

    def new_search():
        return SimpleNamespace(wanted=[f"h{n}/" for n in range(10)], is_close_call=False)

    return ahead.ReadAhead(context, source, reader, new_search), started


def test_nothing_is_read_ahead_on_a_host_that_is_busy():
    reading, started = reading_ahead(pending=["a/needed"])
    reading._start(["a/1", "b/1", "b/2", "c/1"])
    assert started == ["a/needed", "b/1", "c/1"]


@pytest.mark.parametrize(
    ("given", "most"),
    [({"budget": 100}, 0), ({"budget": 130}, 30), ({}, 800), ({"max_requests": 600}, 20)],
)
def test_the_end_of_a_budget_is_kept_for_reads_that_are_certain(given, most):
    reading, started = reading_ahead(**given)
    reading._start([f"h{number}/" for number in range(2000)])
    assert len(started) == most


@pytest.mark.parametrize(("in_vain", "forecast"), [(12, 10), (13, 0)])
def test_a_forecast_that_leaves_out_much_of_what_was_read_ahead_is_not_followed(in_vain, forecast):
    reading, _ = reading_ahead()
    reading.nodes = {f"other{number}/" for number in range(in_vain)}
    assert len(asyncio.run(reading._forecast(ahead.Guesses({}, set())))) == forecast
