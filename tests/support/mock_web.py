"""A web of many hosts inside the test's process, under http and https alike."""

import asyncio
import time

import httpx

from crawler.engine.crawl import Crawl
from crawler.engine.session import open_session
from crawler.errors import FinalReadError
from crawler.options import Options
from crawler.problems import Problem
from tests.support.server import Answer, page
from tests.support.webs import planted


class MockWeb(httpx.AsyncBaseTransport):
    """`routes` is as for `Server`, by whole address. An origin without any route is unreachable."""

    def __init__(self, routes):
        self.routes, self.log = dict(routes), []

    async def handle_async_request(self, request):
        url = str(request.url)
        self.log.append(url)
        origin = "/".join(url.split("/")[:3]) + "/"
        if url not in self.routes and not any(each.startswith(origin) for each in self.routes):
            raise FinalReadError(Problem.UNREACHABLE, "the name was not found")
        answer = self.routes.get(url, Answer(status=404))
        answer = answer(request) if callable(answer) else answer
        answer = answer if isinstance(answer, Answer) else Answer(answer)
        body = answer.body.encode() if isinstance(answer.body, str) else answer.body
        headers = {"Content-Type": answer.type, **answer.headers}
        return httpx.Response(answer.status, headers=headers, stream=httpx.ByteStream(body))

    def crawl(self, *seeds, later=0.0, **given):
        """The result of a crawl that starts so many seconds from now. `log` has its requests."""

        async def run():
            options = Options.parse({"delay": 0, "source": "web", **given})
            async with open_session(options, self, as_of=time.time() + later) as session:
                return await Crawl(seeds, options).run(session)

        self.log.clear()
        return asyncio.run(run())


def blogs(address="http://{}.test/".format):
    """Two groups of ten blogs, named ann0 to ann9 and bob0 to bob9, and the first group."""
    links, communities = planted(2, 10, 6, 0.3, name="{group}-{member}")

    def name(node):
        return ("ann", "bob")[int(node[0])] + node[2:]

    routes = {
        address(name(node)): page(*map(address, map(name, targets)), title=f"By {name(node)}")
        for node, targets in links.items()
    }
    return MockWeb(routes), list(map(name, communities[0]))
