"""Who gets a connection when there are too few."""

import asyncio
import time

import httpx
import pytest

from crawler.engine.session import open_session
from crawler.net.connections import Connections
from crawler.net.meter import Meter
from crawler.options import Options
from crawler.sources.web.pages import Pages
from tests.support import virtual_time


class Steady(httpx.AsyncBaseTransport):
    """Every answer takes a second."""

    async def handle_async_request(self, request):
        await asyncio.sleep(1)
        return httpx.Response(200, stream=httpx.ByteStream(b""))


def test_a_host_with_many_pages_does_not_finish_alone_after_the_others():
    single = [f"http://host{number}.test/" for number in range(20)]
    many = [f"http://large.test/{number}" for number in range(7)]

    async def seconds_to_read():
        options = Options.parse({"delay": 0, "concurrency": 4})
        async with open_session(options, Steady()) as session:
            pages, began = Pages(session.context(options, Meter())), time.monotonic()
            await asyncio.gather(*map(pages.read, [*single, *many]))
            return time.monotonic() - began

    # With each host's robots.txt, these are 48 requests. In the order of asking, they take 17 s.
    assert round(virtual_time.run(seconds_to_read())) <= 14


def test_a_head_start_counts_as_time_in_the_line_so_that_nobody_waits_for_ever():
    async def order_of_turns():
        connections, served = Connections(1), []

        async def wait(name, arrives, head_start):
            await asyncio.sleep(arrives)
            give_back = await connections.take(name, head_start=head_start)
            served.append(name)
            give_back()

        asyncio.get_running_loop().call_later(60, await connections.take("first"))
        await asyncio.gather(wait("early", 0, 0), wait("large", 3, 5), wait("late", 30, 20))
        return served

    assert virtual_time.run(order_of_turns()) == ["large", "early", "late"]


@pytest.mark.parametrize("had_its_turn", [False, True])
def test_a_request_that_is_cancelled_in_the_line_keeps_no_connection(had_its_turn):
    async def free_afterwards():
        connections = Connections(1)
        give_back = await connections.take("a")
        cancelled, following = (asyncio.create_task(connections.take(name)) for name in "bc")
        await asyncio.sleep(1)
        if had_its_turn:
            give_back()
        cancelled.cancel()
        give_back()
        (await following)()
        return connections.free

    assert virtual_time.run(free_afterwards()) == 1
