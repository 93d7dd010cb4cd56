"""`runs`, `show`, `why` and `diff`, on real crawls of a site that changes."""

import json
import re
import shlex
from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import pytest

from crawler.report.command import command
from crawler.report.why import write_why
from crawler.results import runs
from detect.protocol import Stop
from tests.report import results
from tests.support.server import Answer, page
from tests.support.webs import as_pages, planted


@pytest.fixture
def site(serve, crawl):
    """A site of four communities, crawled once."""
    links, communities = planted()
    server = serve(as_pages(links))
    result = crawl(server.url + "/g0/p0")
    assert set(result.members) == {server.url + path for path in communities[0]}
    return SimpleNamespace(server=server, url=server.url, links=links, result=result)


@pytest.fixture
def store():
    def save(result):
        with runs.open_database(None) as database:
            runs.save(database, result)

    return save


def as_json(cli, *arguments):
    outcome = cli(*arguments, "--format", "json")
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


def test_runs_lists_the_newest_first(cli, store):
    assert "no run yet" in cli("runs").err
    assert as_json(cli, "runs")["runs"] == []
    store(results.villages())
    store(results.hostile())
    assert [(run["run"], run["members"]) for run in as_json(cli, "runs")["runs"]] == [
        (2, 6),
        (1, 12),
    ]
    assert "12 sites" in cli("runs").out
    assert "12 sites" not in cli("runs", "--limit", 1).out


def test_show_gives_the_stored_run_in_every_format(cli, site, tmp_path):
    assert as_json(cli, "show", "last") == site.result.to_dict()
    for name in ("table", "csv", "gexf", "graphml", "html"):
        printed = cli("show", 1, "--format", name).out
        path = tmp_path / f"run.{name.replace('table', 'txt').upper()}"
        assert cli("show", 1, "-o", path).out == ""
        assert path.read_text("utf-8") == printed
        assert "Page /g0/p7" in printed


def test_why_goes_down_to_the_pages(cli, store):
    store(results.villages())
    out = cli("why", 1, "wren").out
    assert "Wren (site6.test) is in" in out
    assert "https://site0.test/links/ -> https://site6.test/" in out
    answer = as_json(cli, "why", 1, "https://www.site12.test/about")
    assert (answer["id"], answer["member"], answer["role"]) == ("site12.test", False, "boundary")
    assert "coterie show 1 --level 17" in answer["reasons"][-1]
    assert [link for link in answer["links"] if link["inside"]] == [
        {
            "source": "site12.test",
            "target": "site7.test",
            "inside": True,
            "pages": [{"page": "https://site12.test/links/", "address": "https://site7.test/"}],
        }
    ]


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("rye", "It is a seed"),
        ("The Hub", "set aside as a hub"),
        ("dead.test", "the server answered 404"),
        ("Pedal", "No member is linked with it"),
        ("https://ads.test/", "matches --exclude"),
    ],
)
def test_why_gives_each_kind_of_node_its_reason(cli, store, name, reason):
    store(replace(results.villages(), settings={"exclude": ["ads.test"]}))
    assert reason in cli("why", "last", name).out


def test_show_gives_each_level_exactly(cli, store):
    store(result := results.villages())
    for level in result.levels:
        shown = as_json(cli, "show", "--level", len(level.members))
        assert [member["id"] for member in shown["members"]] == level.members
        assert not {node["id"] for node in shown["boundary"]} & set(level.members)
    assert "confidence" not in shown["members"][1]
    assert as_json(cli, "show", "--level", 6)["members"][0]["inside"] == 5
    assert as_json(cli, "show", "--level", 12) == as_json(cli, "show")


def test_why_quotes_anchors_and_knows_the_users_decisions(cli, store, tmp_path):
    store(results.annotated())
    assert 'site6.test  "My friend site6.test"  in the blogroll' in cli("why", 1, "rye").out
    link = as_json(cli, "why", 1, "rye")["links"][0]
    assert (link["anchor"], link["place"]) == ("My friend site1.test", "blogroll")
    assert "You kept it" in cli("why", 1, "swift").out
    assert "You dropped it" in cli("why", 1, "spoke").out
    write_why(results.annotated(), "site1.test", "table", path := tmp_path / "why.txt")
    assert f"tags   {results.HOSTILE[1]}" in path.read_text("utf-8")


def test_a_circle_is_never_said_to_have_a_border(cli, store):
    store(replace(results.villages(), stop=Stop("no-border", "It goes on.")))
    assert "No border was found" in cli("show").out.splitlines()[1]
    html = cli("show", "--format", "html").out
    assert '"warning">No border. It goes on.' in html
    assert not re.search("Sharp|Clear\\.|Soft|A community of", html)


def test_hostile_text_cannot_drive_the_terminal(cli, store):
    store(hostile := results.hostile())
    store(replace(hostile, members=hostile.members[:1]))
    for arguments in (["why", 1, hostile.members[4]], ["diff", 1, 2]):
        out = cli(*arguments).out
        assert "[bold]" in out
        assert "\x1b" not in out


def test_diff_tells_leaving_from_failing(cli, crawl, site, tmp_path):
    links, routes = site.links, site.server.routes
    for path in [path for path in links if path.startswith("/g0/")]:
        routes[path] = page(*("/g0/new" if to == "/g0/p5" else to for to in links[path]))
    routes["/g0/new"] = page(*links["/g0/p5"])
    routes["/g0/p9"] = Answer(status=503)
    crawl(site.url + "/g0/p0", max_age=0, exclude=["/g0/p5"])
    diff = as_json(cli, "diff", 1, "last")
    assert [[node["id"] for node in diff[kind]] for kind in ("joined", "left", "unreachable")] == [
        [f"{site.url}/g0/{name}"] for name in ("new", "p5", "p9")
    ]
    assert {link["target"] for link in diff["links_added"]} == {site.url + "/g0/new"}
    assert "1 joined, 1 left, 1 could not be fetched, 18 stayed" in cli("diff", 1, 2).out
    assert cli("diff", 1, 2, "-o", tmp_path / "changes.html").code == 0
    assert "Could not be fetched" in (tmp_path / "changes.html").read_text("utf-8")


def test_the_reports_command_repeats_the_run(cli, site):
    asked = len(site.server.log)
    again = as_json(cli, *shlex.split(command(site.result))[1:])
    assert [member["id"] for member in again["members"]] == site.result.members
    assert len(site.server.log) == asked


def test_offline_says_how_many_nodes_the_cache_lacked(cli, crawl, serve):
    server = serve(as_pages(planted()[0]))
    crawl(server.url + "/g0/p0", budget=5)
    asked = len(server.log)
    offline = ["crawl", server.url + "/g0/p0", "--offline", "--method", "clauset", "--size", 15]
    outcome = cli(*offline, "--format", "json")
    lacked = json.loads(outcome.out)["problems"]["not-cached"]
    assert f"The cache lacked {lacked} pages." in outcome.err
    assert f"{lacked} missing from the cache" in cli(*offline).out
    assert len(server.log) == asked


def test_a_command_survives_odd_seeds_and_keeps_the_authors_name_out():
    settings = {"graph": "my file.csv", "contact": "me@example.org", "delay": 2.0}
    result = results.result({}, ["-1"], settings=settings)
    assert command(result) == "coterie crawl --graph 'my file.csv' --delay 2 -- -1"


def test_a_report_names_no_folder_of_its_author(cli, store):
    settings = {"graph": "/home/ann lee/a.csv", "link_index": "../ann/b.csv", "proxy": "ann:80"}
    notes = ["Line 1 of /home/ann lee/a.csv is a header.", "3 links read (/home/ann/b.csv)."]
    store(replace(results.villages(), settings=settings, notes=notes))
    html = cli("show", 1, "--format", "html").out
    assert not re.search(r"\bann\b", html)
    assert "--graph a.csv --link-index b.csv" in html
    assert "Line 1 of a.csv is" in html
    assert "read (b.csv)" in html


def test_a_partition_is_exported_with_its_groups(cli, tmp_path):
    nx.write_edgelist(nx.barbell_graph(5, 0), graph := tmp_path / "barbell.txt", data=False)
    assert cli("partition", graph, "-o", tmp_path / "out.graphml").code == 0
    back = nx.read_graphml(tmp_path / "out.graphml")
    assert back.number_of_edges() == 21
    assert [back.nodes[str(node)]["community"] for node in range(10)] == [1] * 5 + [2] * 5
    assert back.nodes["4"] == {"label": "4", "community": 1, "inside": 4, "outside": 1}
    html = cli("partition", graph, "--method", "potts", "--sweep", "--format", "html").out
    assert "barbell.txt --method potts --sweep<" in html


@pytest.mark.parametrize(
    ("arguments", "code", "remedy"),
    [
        (["show", 9], 1, "`coterie runs` lists"),
        (["show", "first"], 2, "or last"),
        (["show", "--level", 7], 2, "give one of 6, 12, 17"),
        (["show", 1, "--format", "pdf"], 2, "gexf, graphml, html"),
        (["show", 1, "-o", "missing/report.html"], 2, "existing, writable folder"),
        (["diff", 1, 1, "-o", "changes.gexf"], 2, "use .txt, .json, .html"),
        (["why", 1, "site"], 2, "Give a whole id"),
        (["why", 1, "haub.test"], 1, "Did you mean hub.test?"),
        (["why", 1, "http://["], 1, "never saw"),
    ],
)
def test_a_mistake_gets_its_remedy(cli, store, tmp_path, monkeypatch, arguments, code, remedy):
    monkeypatch.chdir(tmp_path)
    store(results.villages())
    outcome = cli(*arguments)
    assert (outcome.code, outcome.out) == (code, "")
    assert remedy in outcome.err


def test_a_bad_output_path_is_reported_before_any_request(cli, serve, tmp_path):
    server = serve()
    (tmp_path / "taken.edges.csv").mkdir()
    for name in ("missing/report.html", "taken.csv"):
        assert cli("crawl", server.url, "-o", tmp_path / name).code == 2
    assert server.log == []
