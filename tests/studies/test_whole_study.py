"""A study from its crawl to its diff, and the jobs that follow it."""

import json
import threading

import pytest

import coterie
from crawler.jobs.attempt import RUNNING
from crawler.jobs.file import read_jobs
from crawler.jobs.job import Job
from crawler.results.runs import open_database
from storage import leases
from tests.support import process
from tests.support.server import redirect


@pytest.fixture
def job(tmp_path, cli):
    path = tmp_path / "jobs.toml"

    def run_once(*flags, keys='study = "blogs"'):
        path.write_text(f'[jobs.watch]\nschedule = "@yearly"\nformats = ["json"]\n{keys}')
        return cli("jobs", "run", path, "--force", *flags)

    return run_once


@pytest.fixture
def scheduled(job, location, monkeypatch):
    """Runs the job to its end. With PostgreSQL, that takes a worker."""
    monkeypatch.setenv("COTERIE_DB", location)
    if "://" not in location:
        yield job
        return
    with process.start("worker", "--log", "json") as worker:
        events = (json.loads(line)["event"] for line in worker.stderr)

        def run_once():
            queued = job()
            assert next(each for each in events if each in ("finished", "failed")) == "finished"
            with open_database(location) as database:
                process.wait_until(lambda: not leases.held(database, RUNNING))
            return queued

        yield run_once
        worker.kill()


def test_from_a_crawl_to_a_diff(run, web, scheduled, tmp_path):
    first = run("crawl", f"{web.url}/a/0", "--delay", 0, "--exclude", "/b/7")
    run("refine", 1, "--drop", "/a/5", "--keep", f"{web.url}/far", "--name", "blogs")

    sheet = tmp_path / "nodes.csv"
    coterie.load("blogs").save(sheet)
    header, *rows = sheet.read_text().splitlines()
    rows = [f"{row},{'茶' if row.startswith(f'{web.url}/a/6,') else ''}" for row in rows]
    sheet.write_text("\n".join([f"{header},topic", *rows]))
    refined = run("refine", "blogs", "--columns", sheet, "--colour", "topic")

    assert scheduled().code == 0
    assert run("show", "blogs")["ids"] == refined["ids"]

    # A page joins, and the dropped and the annotated ones move.
    web.links["/a/8"] = [f"/a/{number}" for number in range(8)]
    for node in web.links["/a/8"]:
        web.links[node].append("/a/8")
    for node in ("/a/5", "/a/6"):
        web.server.routes[node] = redirect(f"{node}-moved", 301)
        web.links[f"{node}-moved"] = web.links[node]
    web.server.log.clear()
    assert scheduled().code == 0
    assert "/far" in web.server.targets

    newest = coterie.load("blogs")
    assert (newest.kept, newest.dropped) == ([f"{web.url}/far"], [f"{web.url}/a/5-moved"])
    assert (newest.columns, newest.colour_by) == (
        {f"{web.url}/a/6-moved": {"topic": "茶"}},
        "topic",
    )
    assert newest.settings["exclude"] == first["settings"]["exclude"]
    reported = json.loads((tmp_path / "reports/watch/latest.diff.json").read_text())
    for changes in (reported, run("diff", refined["run"], "blogs")):
        assert [each["id"] for each in changes["joined"]] == [f"{web.url}/a/8"]
        assert changes["left"] == []


def test_a_decision_made_while_the_job_crawls_is_kept_and_is_no_news(web, job, tmp_path):
    study = coterie.crawl(f"{web.url}/a/0", delay=0).refine(name="blogs")
    job()
    once = threading.Semaphore()
    web.before = lambda request: once.acquire(blocking=False) and study.refine(drop="/a/5")
    assert job(keys='study = "blogs"\nkeep = 1').code == 0
    newest = coterie.load("blogs")
    assert (newest.run, newest.dropped) == (5, [f"{web.url}/a/5"])
    assert json.loads((tmp_path / "reports/watch/latest.diff.json").read_text())["left"] == []


def test_a_jobs_own_keys_replace_the_studys_options(web, job, tmp_path):
    coterie.crawl(f"{web.url}/a/0", delay=0, budget=50).refine(name="blogs")
    job(keys='study = "blogs"\nbudget = 1000\ncontact = "ann@example.org"')
    assert coterie.load().settings == {"delay": 0, "max_age": 0, "contact": "ann@example.org"}
    (read,) = read_jobs(tmp_path / "jobs.toml").jobs
    travelled = Job.unpack(json.loads(json.dumps(read.pack())))
    assert (travelled.study, travelled.given) == ("blogs", ["budget", "contact"])


def test_pruning_spares_a_run_with_notes(web, job):
    keys = f'seeds = ["{web.url}/a/0"]\ndelay = 0\nkeep = 1'
    job(keys=keys)
    coterie.load().annotate({"/a/1": {"note": "mine"}})
    job(keys=keys)
    assert coterie.load(1).columns == {f"{web.url}/a/1": {"note": "mine"}}


@pytest.mark.parametrize(
    ("keys", "code", "words"),
    [
        ('study = "blogs"', 1, "'blogs' is not a run"),
        ('study = "last"', 2, "taken for a run"),
        ('study = "blogs"\nseeds = ["a.test"]', 2, "do not go together"),
    ],
)
def test_mistakes(job, keys, code, words):
    outcome = job(keys=keys)
    assert (outcome.code, words in outcome.err) == (code, True), outcome.err
