"""Two crawlers that share nothing but a database."""

import asyncio
import threading
import time
from itertools import pairwise

from crawler.cache.leases import Lease
from crawler.engine.session import open_cache, open_session
from crawler.net.meter import Meter
from crawler.options import Options
from crawler.sources.web.pages import Pages
from tests.support.server import Answer, page


def read_together(location, *shares, **given):
    """Each share of addresses is read by a crawler of its own."""
    options = Options.parse({"allow_private": True, **given})

    async def crawler(addresses):
        async with (
            open_cache(location, shared=True) as cache,
            open_session(options, cache=cache) as session,
        ):
            pages = Pages(session.context(options, Meter()))
            return await asyncio.gather(*map(pages.read, addresses))

    async def main():
        return await asyncio.gather(*map(crawler, shares))

    return asyncio.run(main())


def test_they_keep_one_delay_and_fetch_each_page_once(serve, location):
    server = serve(fallback=lambda request: page("/next"))
    addresses = [f"{server.url}/{number}" for number in range(9)]
    found = read_together(location, addresses[:6], addresses[3:], delay=0.05)
    assert all(entry.out for entries in found for entry in entries)
    assert len(server.log) == 10  # with robots.txt
    assert min(b.at - a.at for a, b in pairwise(server.log)) >= 0.05


def test_they_share_a_hosts_connections(serve, location):
    inside, counts = set(), []

    def answer(request):
        inside.add(request.target)
        counts.append(len(inside))
        time.sleep(0.2)
        inside.remove(request.target)
        return page()

    server = serve({"/robots.txt": ""}, answer)
    shares = [[f"{server.url}/{who}{number}" for number in range(3)] for who in "ab"]
    read_together(location, *shares, delay=0, per_host=2)
    assert max(counts) == 2


def test_a_pause_that_one_is_asked_for_binds_the_other(serve, location):
    server = serve({"/busy": Answer(status=429, headers={"Retry-After": 3600})})
    read_together(location, [f"{server.url}/busy"], delay=0)
    [[entry]] = read_together(location, [f"{server.url}/other"], delay=0)
    assert (entry.problem, server.targets) == ("throttled", ["/busy"])


def test_a_lease_is_renewed_while_the_loop_is_busy_and_its_loss_is_told(location, monkeypatch):
    monkeypatch.setattr("crawler.cache.leases.TERM", 0.6)
    monkeypatch.setattr("crawler.cache.leases.RENEWAL", 0.05)
    lost = threading.Event()

    async def main():
        async with open_cache(location) as one, open_cache(location) as other:
            assert await one.leases.take(Lease("job", on_loss=lost.set))
            assert not lost.wait(0.8)
            assert not await other.leases.take(Lease("job"))
            with one.leases._writing:  # as if the process were frozen
                await asyncio.sleep(0.7)
                assert await other.leases.take(Lease("job"))
            assert lost.wait(60)

    asyncio.run(main())
