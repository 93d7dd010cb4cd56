"""What a caller can see of a crawl that is running."""

import asyncio
import threading
import time

from crawler.engine.crawl import Crawl, Progress
from crawler.net.meter import Meter
from crawler.options import Options
from crawler.report.progress import progress_lines


def test_the_answer_so_far_is_a_whole_result_and_an_interruption_returns_it(site):
    pages, release = site.server.routes, threading.Event()
    site.server.routes = {}
    site.server.fallback = lambda request: (
        release.wait(60) and "" if len(site.server.log) == 19 else pages.get(request.target, "")
    )

    async def watch():
        crawl = Crawl([site.seed], Options.parse({"delay": 0}))
        assert await crawl.interim() is None
        running = asyncio.create_task(crawl.run_alone())
        while len(site.server.log) < 19 or crawl.progress().reads < 17:  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        seen = crawl.progress(), await crawl.interim()
        assert await crawl.interim() is seen[1]
        crawl.interrupt()
        return *seen, await running

    progress, interim, result = asyncio.run(watch())
    release.set()
    assert (progress.reads, progress.budget, progress.requests) == (17, 1000, 19)
    assert [wait.host for wait in progress.waits] == [site.server.url.removeprefix("http://")]
    assert (interim.stop.reason, result.stop.reason) == ("running", "interrupted")
    assert len(set(interim.members) & set(site.truth)) >= 7
    assert interim.to_dict()["members"] == result.to_dict()["members"]
    line = progress_lines(progress, interim)[1]
    assert line.startswith(f"{len(interim.members)} members, ")
    assert f"best so far: {interim.label_of(interim.members[0])}, " in line


def test_progress_names_the_budgets_and_the_longest_waits_first(monkeypatch):
    meter = Meter()
    monkeypatch.setattr(time, "monotonic", lambda: 100.0)
    with meter.waiting("a.test", 1), meter.waiting("silent.test"), meter.waiting("a.test", 900):
        monkeypatch.setattr(time, "monotonic", lambda: 112.0)
        assert progress_lines(Progress(72.5, 600, 40, 1000, 7, 50, meter.waits()), None) == [
            "1:12 of 10:00, 40 of at most 1,000 reads, 7 of 50 requests",
            "waiting for 2 hosts: a.test (next request in 888 s), silent.test (no answer for 12 s)",
        ]
    assert meter.waits() == []
