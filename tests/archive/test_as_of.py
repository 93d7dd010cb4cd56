"""--as-of, on a real pywb and on a stand-in for the Wayback Machine."""

import csv
import io
import json
from unittest.mock import Mock

import pytest

from crawler import CoterieError
from crawler.net.web_archive import Archive
from crawler.report.changes import compare
from crawler.report.methods import methods
from crawler.sources.archive.dated import context_at
from crawler.sources.base import Source
from crawler.sources.web.pages import Pages
from crawler.sources.wrapping import Wrapper
from tests.archive.past_web import LATER, PARKED, SEED, THEN, WEB_2020, sites
from tests.support.archives import captured, ring
from tests.support.server import page

ODD = "http://www.odd.test"


@pytest.fixture
def past(crawl, archive):
    return lambda date, seed=SEED, **more: crawl(seed, as_of=date, archive=archive.prefix, **more)


def test_each_year_has_its_own_community_and_no_live_site_is_asked(past, archive):
    then, later = past("2016-11"), past("2020")
    assert set(then.members) == sites(THEN)
    assert set(later.members) == sites(LATER) - {"ann5.test"}
    assert later.entries["ann5.test"].detail == "its nearest capture is of 2016-11-08"
    assert later.unread == ["ann5.test"]
    assert archive.live.log == []

    again = past("2016-11")
    assert (again.members, again.cost.requests) == (then.members, 0)
    with pytest.raises(CoterieError, match="not in the cache"):
        past("2016-10", offline=True)


def test_a_node_keeps_its_address_and_links_to_its_capture(past, archive, cli):
    past("2016-11")
    capture = f"{archive.prefix}/20161108120000/{SEED}"
    seed = json.loads(cli("show", "--format", "json").out)["members"][0]
    assert (seed["id"], seed["url"]) == ("ann0.test", SEED)
    assert (seed["capture_date"], seed["capture_url"]) == ("2016-11-08", capture)
    row = next(csv.DictReader(io.StringIO(cli("show", "--format", "csv").out)))
    assert (row["url"], row["capture_date"], row["capture_url"]) == (SEED, "2016-11-08", capture)
    assert "By ann0   2016-11-08" in cli("show").out
    assert capture in cli("why", "last", "ann0.test").out


def test_the_diff_of_two_dates(past, cli):
    past("2020-11")
    past("2016-11")
    diff = json.loads(cli("diff", "2016-11", "2020-11", "--format", "json").out)
    kinds = ("joined", "left", "unreachable", "uncertain")
    assert [[node["id"] for node in diff[kind]] for kind in kinds] == [
        *(["new0.test"], ["ann9.test"], ["ann5.test"], [])
    ]
    assert diff["unreachable"][0]["problem"] == "not-archived"
    assert (diff["old"]["as_of"], diff["new"]["as_of"], diff["notes"]) == ("2016-11", "2020-11", [])
    assert "ann5.test" not in {link["source"] for link in diff["links_removed"]}
    assert cli("diff", 2, 1).out.startswith("1 joined, 1 left, 1 not archived, 8 stayed")

    back = json.loads(cli("diff", "2020-11", "2016-11", "--format", "json").out)
    assert [node["id"] for node in back["joined"]] == ["ann9.test"]
    assert [node["id"] for node in back["uncertain"]] == ["ann5.test"]


def test_what_a_capture_means(with_pages, archive):
    async def read_all(_, context):
        pages = Pages(context_at(context, Archive(context.client, archive.prefix, 1), "2016-11-01"))
        return {url: await pages.read(url) for url in expected}

    expected = {
        # The id that it leads to, and its problem.
        "https://odd.test/": (f"{ODD}/", ""),
        f"{ODD}/folder": (f"{ODD}/folder/", ""),
        f"{ODD}/moved": (f"{ODD}/folder/", ""),
        f"{ODD}/relative": (f"{ODD}/folder/", ""),
        f"{ODD}/search?q=a&page=2": ("", ""),
        f"{ODD}/fresh": ("", ""),
        f"{ODD}/gone": ("", "gone"),
        f"{ODD}/never": ("", "not-archived"),
        f"{ODD}/busy": ("", "not-archived"),
        f"{ODD}/hidden": ("", "noindex"),
        f"{ODD}/private/a": ("", "robots"),
        "http://secure.test/": ("https://secure.test/", ""),
    }
    read = with_pages(read_all)
    assert {url: (entry.alias_of, entry.problem) for url, entry in read.items()} == expected
    assert list(read[f"{ODD}/folder"].out) == [f"{ODD}/folder/inner"]
    assert not read[f"{ODD}/fresh"].temporary
    assert archive.live.log == []


def test_dead_nodes_come_back_from_their_last_living_capture(crawl, archive, cli):
    archive.live.routes = {**WEB_2020, "http://ann3.test/": PARKED}
    del archive.live.routes["http://ann4.test/"]
    assert set(crawl(SEED).members) == sites(LATER) - {"ann3.test", "ann4.test"}

    result = crawl(SEED, dead="archive", archive=archive.prefix)
    assert set(result.members) == sites(LATER)
    marked = {node["id"]: node for node in result.to_dict()["members"] if "capture_date" in node}
    assert {(node, each["capture_date"], each["was_dead"]) for node, each in marked.items()} == {
        ("ann3.test", "2020-11-03", True),
        ("ann4.test", "2020-11-03", True),
    }
    assert "gave the links of 2 dead sites" in result.notes[-1]
    assert "2020-11-03, dead" in cli("show").out
    assert "Dead, read from an archive" in cli("show", "--format", "svg").out
    offline = crawl(SEED, dead="archive", archive=archive.prefix, offline=True)
    assert offline.members == result.members


def test_it_is_said_if_no_dead_node_came_back(crawl, archive):
    archive.live.routes = {**WEB_2020, "http://new.test/": PARKED}
    archive.live.routes["http://ann3.test/"] += '<p><a href="http://new.test/">New</a>'
    result = crawl(SEED, dead="archive", archive=archive.prefix)
    assert "The archive gave no links for 1 dead site." in result.notes


def test_a_node_that_was_dead_at_the_date_is_read_from_before_it(past, archive):
    with pytest.raises(CoterieError, match="for sale"):
        past("2024-05", "http://ann3.test/")
    entry = past("2024-05", "http://ann3.test/", dead="archive").entries["ann3.test"]
    assert (entry.was_dead, entry.capture_date, len(entry.out)) == (True, "2020-11-03", 5)
    assert archive.live.log == []


def test_a_recording_of_a_crawl_in_an_archive_replays(crawl, archive, tmp_path):
    archive.live.routes = {**WEB_2020, "http://ann3.test/": PARKED}
    for given in ({"as_of": "2016"}, {"dead": "archive"}):
        given["archive"] = archive.prefix
        recorded = crawl(SEED, record=tmp_path / "web.warc.gz", **given)
        assert "ann3.test" in recorded.members
        assert crawl(SEED, replay=tmp_path / "web.warc.gz", **given).members == recorded.members


def test_a_study_of_the_past_gives_its_members_offline(stand_in, cli, crawl, tmp_path):
    given = {"as_of": "2020", "archive": stand_in().prefix}
    members = crawl(SEED, **given).members
    assert cli("show", "-o", tmp_path / "study.zip").err == ""
    cli("import", tmp_path / "study.zip", "--db", tmp_path / "other.db")
    again = crawl(SEED, offline=True, db=tmp_path / "other.db", **given)
    assert (again.members, again.entries["ann1.test"].capture_date) == (members, "2020-11-03")
    assert "as of 2020. A capture more than 183 days" in methods(again)


def test_a_wrapper_passes_on_all_that_a_source_does():
    assert {name for name in vars(Source) if not name.startswith("_")} <= {
        *vars(Wrapper),
        *vars(Wrapper(Mock())),
    }


@pytest.mark.parametrize("is_archived", [True, False])
def test_a_page_that_was_not_archived_is_no_lost_link(stand_in, crawl, is_archived):
    """Each blog lists ann9 on a page of its own, and has another page that was never captured."""

    def web(friends):
        routes = {
            url: f"{text}{page('/friends', '/never')}" for url, text in ring(THEN[:9]).items()
        }
        routes |= {f"{url}friends": friends for url in list(routes) if friends}
        return routes | {"http://ann9.test/": page(*list(routes)[:5], "http://bob0.test/")}

    later = page("http://bob0.test/") if is_archived else None
    then = page("http://ann9.test/", "http://bob0.test/")
    captures = [*captured("2016-11-08", web(then)), *captured("2020-11-03", web(later))]
    prefix = stand_in(captures).prefix
    old, new = (crawl(SEED, as_of=date, archive=prefix) for date in ("2016", "2020"))
    assert ("ann9.test" in old.members, "ann9.test" in new.members) == (True, False)
    diff = compare(old, new)
    expected = (["ann9.test"], [], 9) if is_archived else ([], ["ann9.test"], 0)
    assert (diff.left, diff.uncertain, len(diff.links_removed)) == expected
