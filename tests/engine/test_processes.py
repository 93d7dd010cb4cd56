"""Pages are observed in further processes, and nobody notices but for the time."""

import asyncio
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from nbclient import NotebookClient

from crawler.sources.web import observing
from crawler.sources.web.processes import DiedError, NotDoneError, Process
from tests.support.mock_web import MockWeb
from tests.support.webs import as_pages, planted

ROOT = Path(__file__).parents[2]
SEED = "http://m.test/g0/p0"


def manual():
    links, _ = planted(3, 24, 10, name="http://m.test/g{group}/p{member}")
    return MockWeb(as_pages(links))


def observe_or_die(url, *rest):
    if url.endswith("/g0/p5"):
        os.kill(os.getpid(), signal.SIGKILL)
    return observing.work_on(url, *rest)


@pytest.fixture
def started(monkeypatch):
    return start_at_once(monkeypatch)


def start_at_once(monkeypatch):
    """The processes of a crawl on two cores, which starts one at once and waits until it is ready.

    Each has `calls`. They run `started.function` if that is set.
    """

    class Started(list):
        function = None

    class Counted(Process):
        def __init__(self, function):
            super().__init__(processes.function or function)
            self.calls = 0
            processes.append(self)

        def call(self, *arguments):
            self.calls += 1
            return super().call(*arguments)

    async def page_when_ready(self, url, reply):
        for each in processes:
            await settled(each)
        self._pacer.expected += 100  # so that even the last page of a round is sent
        return await page(self, url, reply)

    processes, page = Started(), observing.Observer.page
    monkeypatch.setattr(observing.Observer, "page", page_when_ready)
    monkeypatch.setattr(observing, "Process", Counted)
    monkeypatch.setattr(observing, "spare_cores", lambda: 1)
    monkeypatch.setattr(observing, "START_AFTER", 0)
    monkeypatch.setattr(observing, "BUSY_SHARE", 0)
    monkeypatch.setattr(observing, "LAST_PAGES", 1)
    return processes


async def settled(process):
    while not (process.is_ready or process.has_ended):  # noqa: ASYNC110
        await asyncio.sleep(0.01)


def answer_of(result):
    said = {node: (entry.out, entry.anchors, entry.words) for node, entry in result.entries.items()}
    return result.members, result.confidence, result.stop, result.keywords, said


def is_running(pid):
    """A process that has ended may stay listed until somebody asks for its exit code."""
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and status.read_text().rpartition(")")[2].split()[0] != "Z"


def test_the_result_is_the_same_with_one_process_and_with_several(started, monkeypatch, tmp_path):
    several = manual().crawl(SEED, per_host=8)
    (process,) = started
    assert process.calls >= len(several.entries) - 1
    assert process._process.returncode is not None
    monkeypatch.setattr(observing, "spare_cores", lambda: 0)
    one = manual().crawl(SEED, per_host=8, db=str(tmp_path / "other.db"))
    assert (len(started), answer_of(one)) == (1, answer_of(several))


def test_a_small_crawl_starts_no_process(monkeypatch):
    started = []
    monkeypatch.setattr(observing, "spare_cores", lambda: 1)
    monkeypatch.setattr(observing, "Process", started.append)
    assert (len(manual().crawl(SEED, budget=9).entries), started) == (9, [])


@pytest.mark.parametrize(
    ("seconds_between", "expected", "starts"),
    [(0.004, 1000, 1), (0.004, 20, 0), (1.0, 1000, 0)],
    ids=["busy with many to come", "busy with few to come", "mostly waiting"],
)
def test_a_process_starts_only_if_it_will_repay_its_start(
    monkeypatch, seconds_between, expected, starts
):
    started, now = [], 0.0
    monkeypatch.setattr(observing, "spare_cores", lambda: 1)
    monkeypatch.setattr(observing, "Process", started.append)
    monkeypatch.setattr(observing, "time", SimpleNamespace(monotonic=lambda: now))
    pool = observing._Pool()
    for number in range(observing.LAST_PAGES):
        now += seconds_between
        pool.note_work(0.002 if number else 0.5, expected)  # the first page loads tables
    assert len(started) == starts


def test_the_last_pages_of_a_round_are_not_put_in_line_for_a_busy_process():
    pool, process = observing._Pool(), SimpleNamespace(is_ready=True, has_ended=False, backlog=3)
    pool._processes.append(process)
    assert [pool.free_process(expected) for expected in (4, 3)] == [process, None]


def test_a_process_loads_no_library_for_requests_or_databases():
    code = "import sys, crawler.sources.web.page_work; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "selectolax" in loaded
    assert {"httpx", "sqlalchemy", "numpy"}.isdisjoint(loaded)


def test_a_process_that_dies_costs_one_page_and_is_replaced(started):
    started.function = observe_or_die
    web = manual()
    result = web.crawl(SEED, per_host=8)
    unread = [node for node, entry in result.entries.items() if not entry.known]
    assert (unread, len(started)) == (["http://m.test/g0/p5"], 2)
    started.function = None
    assert web.crawl(SEED).problems == {}  # the failure was not cached


def test_a_process_that_cannot_start_costs_nothing(started, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/bin/false")
    assert (manual().crawl(SEED).problems, len(started)) == ({}, 1)


def test_only_the_call_under_way_is_blamed_and_an_error_is_left_to_the_caller():
    async def outcomes():
        process = Process(os.kill)
        await settled(process)
        pid = process._process.pid
        calls = [(pid, 0), ("no number", 0), (pid, signal.SIGKILL), (pid, 0)]
        answers = [process.call(*each) for each in calls]
        return await asyncio.gather(*answers, return_exceptions=True)

    kinds = [type(each) for each in asyncio.run(outcomes())]
    assert kinds == [type(None), NotDoneError, DiedError, NotDoneError]


CELL = """
import coterie, pytest
from tests.engine.test_processes import start_at_once

def members(db):
    seed = "https://docs.lantern.example/queries/joins.html"
    return coterie.crawl(seed, replay="fixtures/manual/web.warc.gz", subject="words", db=db).members

alone = members({one!r})
processes = start_at_once(pytest.MonkeyPatch())
print(members({several!r}) == alone, [each.calls > 10 for each in processes])
"""


def test_a_notebook_gets_a_process_too(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    code = CELL.format(one=str(tmp_path / "one.db"), several=str(tmp_path / "several.db"))
    cell = nbformat.v4.new_code_cell(code)
    notebook = nbformat.v4.new_notebook(cells=[cell])
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": ROOT}}).execute()
    assert "".join(each.text for each in cell.outputs) == "True [True]\n"


SCRIPT = """
import asyncio, os
from crawler.sources.web.processes import Process

print("The script has begun.", flush=True)

async def main():
    process = Process(os.getpid)
    while not process.is_ready:
        await asyncio.sleep(0.01)
    print(await process.call(), flush=True)
    await asyncio.sleep(60)

asyncio.run(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="It reads /proc.")
def test_a_script_needs_no_main_guard_and_leaves_no_process_when_it_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, tmp_path / "script.py"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as script:
        try:
            _, pid = script.stdout.readline(), int(script.stdout.readline())
            assert pid != script.pid
            assert is_running(pid)
        finally:
            script.kill()
    deadline = time.monotonic() + 30
    while is_running(pid) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not is_running(pid)
