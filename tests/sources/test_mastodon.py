import asyncio
import json
from urllib.parse import urlsplit

import pytest

from crawler import CoterieError
from crawler.engine.crawl import Crawl
from crawler.options import Options
from crawler.sources.services import mastodon_api
from tests.support.process import wait_until
from tests.support.server import Answer, page, redirect
from tests.support.stand_ins import as_json


@pytest.fixture
def net(service):
    return service("mastodon")


@pytest.mark.parametrize(
    "form",
    [
        "{home}/@G0M0",
        "{home}/users/g0m0",
        "{home}/@g0m0/109876543210?utm_source=x",
        "{home}/deck/@g0m0/followers",
        "{other}/@g0m0@{host}",
        "@g0m0@{host}",
        " g0m0@{host}",
    ],
)
def test_each_way_to_name_an_account_gives_one_id(form, net):
    home, other = (server.url for server in net.servers)
    seed = form.format(home=home, other=other, host=urlsplit(home).netloc)
    result = net.crawl(seed, budget=1)
    assert (result.source, result.seeds) == ("mastodon", [f"{home}/@g0m0"])
    assert net.crawl(seed, budget=1, offline=True).seeds == result.seeds


def test_a_handle_s_domain_may_point_to_another_server(net, serve):
    home = net.servers[0].url
    domain = serve(fallback=lambda request: redirect(home + request.target, 301))
    net.api.domains[home] = urlsplit(domain.url).netloc
    result = net.crawl(f"@{net.api.handle('g0m0')}")
    assert set(result.members) == net.truth
    assert len(domain.targets) == 1


@pytest.mark.parametrize(
    "host_meta",
    [
        '<XRD><Link rel="lrdd" type="application/xrd+xml" template="FINGER"/></XRD>',
        '{"links": [{"rel": "lrdd", "template": "FINGER"}]}',
    ],
)
@pytest.mark.parametrize("other_pages", [Answer(status=404), Answer("<h1>Welcome</h1>")])
def test_pleroma_s_domain_points_to_its_server_by_host_meta(host_meta, other_pages, net, serve):
    home = net.servers[0]
    finger = f"{home.url}/.well-known/webfinger?resource={{uri}}"
    home.routes["/.well-known/host-meta"] = host_meta.replace("FINGER", finger)
    routes = {"/.well-known/host-meta": redirect(f"{home.url}/.well-known/host-meta", 301)}
    net.api.domains[home.url] = urlsplit(serve(routes, lambda request: other_pages).url).netloc
    assert net.crawl(f"@{net.api.handle('g0m0')}", budget=1).seeds == [net.seed]


@pytest.mark.parametrize("form", ["@g0m0@{host}", "http://{host}/@g0m0", "@g0m0@{domain}"])
def test_gotosocial_is_asked_for_its_robots_file_and_nothing_else(form, net, serve):
    rules = "Crawl-delay: 500\nDisallow: /api/\nDisallow: /users/\nDisallow: /.well-known/webfinger"
    home = net.servers[0]
    home.routes["/robots.txt"] = f"User-agent: *\n{rules}"
    domain = serve({"/robots.txt": ""}, lambda request: redirect(home.url + request.target, 301))
    with pytest.raises(CoterieError, match=r"robots.txt forbids.*on another server\.$"):
        net.crawl(form.format(host=urlsplit(home.url).netloc, domain=urlsplit(domain.url).netloc))
    assert not net.targets()


@pytest.mark.parametrize("spent", [290, 300])
def test_the_limit_on_paging_is_waited_out(spent, service, monkeypatch, caplog):
    net = service("mastodon", page_size=5)
    home = net.servers[0]
    net.api.used[home.url, net.api.PAGED_WINDOW, 0] = spent  # by an earlier run
    monkeypatch.setattr(mastodon_api, "sleep", net.api.wait)
    result = net.crawl(net.seed)
    assert (set(result.members), result.stop.reason) == (net.truth, "boundary")
    assert [request.status for request in home.log].count(429) == (spent == net.api.LIMIT)
    assert net.api.clock > net.api.PAGED_WINDOW
    assert f"minutes for the rate limit of {urlsplit(home.url).netloc}" in caplog.text


def test_the_command_announces_a_wait_once_for_all_who_share_it(service, cli, monkeypatch):
    net = service("mastodon", page_size=2)
    net.api.home = lambda name: net.servers[0].url
    net.api.used[net.servers[0].url, net.api.PAGED_WINDOW, 0] = net.api.LIMIT
    waiting, two_wait = [], asyncio.Event()

    async def until_two_wait(seconds):
        waiting.append(seconds)
        if len(waiting) == 2:
            two_wait.set()
        await two_wait.wait()
        net.api.used.clear()

    monkeypatch.setattr(mastodon_api, "sleep", until_two_wait)
    seeds = map(net.api.node, net.names[:2])
    done = cli("crawl", *seeds, "--source=mastodon", "--delay=0", "--budget=2", "--per-host=2")
    assert (done.code, done.err.count("Waiting 15 minutes for the rate limit")) == (0, 1)


def test_other_servers_are_read_while_the_wait_for_one_is_shown(service):
    net = service("mastodon", page_size=2)
    home, other = net.servers
    net.api.PER_REQUEST = 0
    net.api.used[other.url, net.api.PAGED_WINDOW, 0] = net.api.LIMIT  # spent by an earlier run

    def after_the_refusal(request):
        wait_until(lambda: any(each.status == 429 for each in other.log))
        return net.api(request)

    home.fallback = after_the_refusal

    async def watch():
        options = Options.parse({"delay": 0, "source": "mastodon", **net.options})
        crawl = Crawl([net.api.node("g0m1"), net.seed], options)
        running = asyncio.create_task(crawl.run_alone())
        while not any("followers" in target and "max_id" in target for target in home.targets):
            assert not running.done()
            await asyncio.sleep(0.01)
        waits = [wait for wait in crawl.progress().waits if wait.seconds > 800]
        crawl.interrupt()
        return waits, await running

    [wait], result = asyncio.run(watch())
    assert (wait.host, result.stop.reason) == (urlsplit(other.url).netloc, "interrupted")
    assert [request.status for request in other.log].count(429) == 1


def test_many_followers_take_one_page_unless_they_are_needed(service):
    net = service("mastodon", {"a0": ["b0"], "b0": ["a0"]})
    fans = [f"fan{number}" for number in range(200)]
    net.api.add("a0", linked_from=fans)
    net.api.add("b0", linked_from=fans)
    seed, other = net.api.node("a0"), net.api.node("b0")

    def entries(**options):
        return net.crawl(seed, budget=2, **options).entries

    assert (len(entries()[seed].back), entries()[other].unlisted) == (201, 121)
    assert len(entries(backlinks="source")[other].back) == 201
    assert entries(mutual=True)[other].problem == ""


def test_old_and_new_servers_agree_on_ids_and_lists_save_lookups(net):
    net.api.old_servers.add(net.servers[1].url)
    result = net.crawl(net.seed)
    assert set(result.members) == net.truth
    assert 0 < sum("lookup" in target for target in net.targets()) < result.cost.nodes * 0.7


@pytest.mark.parametrize("old", [False, True])
def test_hidden_lists_are_unknown_and_not_empty(old, net):
    net.api.flags["g0m1"]["hide_collections"] = True
    net.api.old_servers.update(server.url for server in net.servers if old)
    result = net.crawl(net.seed)
    described = result.describe(net.api.node("g0m1"))
    assert (described["problem"], described["outside"]) == ("hidden", None)
    with pytest.raises(CoterieError, match="hides whom it follows"):
        net.crawl(net.api.node("g0m1"))


def test_followers_hidden_alone_count_as_unlisted(net):
    net.servers[0].fallback = lambda request: (
        as_json([]) if "/followers" in request.target else net.api(request)
    )
    entry = net.read(net.seed)
    assert (entry.problem, entry.unlisted) == ("truncated", len(net.api.back["g0m0"]))


def test_pleroma_s_hidden_counts_are_not_taken_for_zero(net):
    net.api.flags["g0m2"] = {"following_count": 0, "pleroma": {"hide_follows": True}}
    net.api.flags["g0m0"] = {"followers_count": 0, "pleroma": {"hide_followers": True}}
    net.api.back["g0m0"] = []
    entries = net.read(net.api.node("g0m2"), net.seed)
    assert [entry.problem for entry in entries] == ["hidden", "truncated"]


def test_a_moved_account_is_its_new_self(net):
    net.api.add("old", linked_from=["g0m0", "g0m2"])
    net.api.flags["old"]["moved"] = "g0m1"
    result = net.crawl(net.api.node("old"))
    assert result.seeds == [net.api.node("g0m1")]
    assert set(result.members) == net.truth
    assert net.api.node("old") not in [*result.boundary, *result.entries]


def test_deleted_and_suspended_accounts_are_gone(net):
    net.api.deleted.add("g0m1")
    net.api.flags["g0m2"]["suspended"] = True
    net.servers[1].routes["/api/v1/accounts/lookup?acct=g0m3"] = Answer(status=410)
    entries = net.read(*map(net.api.node, ["g0m1", "g0m2", "g0m3"]))
    assert [entry.problem for entry in entries] == ["gone"] * 3
    result = net.crawl(net.seed)
    assert net.api.node("g0m1") not in result.members
    assert net.api.node("g0m2") not in [*result.members, *result.boundary]


def test_an_account_that_opted_out_is_neither_read_nor_shown(net):
    net.api.flags["g0m1"]["noindex"] = True
    result = net.crawl(net.seed)
    assert set(result.members) == net.truth - {net.api.node("g0m1")}
    assert f'"{net.api.node("g0m1")}"' not in json.dumps(result.to_dict())
    assert result.problems["opted-out"] == 1
    own_id = net.api._id("g0m1", net.servers[1].url)
    assert not any(f"/{own_id}/" in target for target in net.servers[1].targets)


@pytest.mark.parametrize(
    ("answer", "problem"),
    [
        (as_json({"error": "This method requires an authenticated user"}, 401), "needs-key"),
        (Answer("<h1>Not found</h1>", 404), "no-api"),
        (Answer("<div id=app></div>"), "no-api"),
        (as_json({"error": "Too many requests"}, 429, {"Retry-After": 7200}), "throttled"),
    ],
)
def test_one_server_s_refusal_leaves_the_others_to_be_read(answer, problem, net):
    net.servers[1].fallback = lambda request: answer
    net.servers[1].routes["/robots.txt"] = ""
    result = net.crawl(net.seed)
    assert set(result.problems) == {problem}
    assert result.stop.reason != "quota"
    assert problem == "no-api" or len(net.servers[1].targets) == 1


def test_a_server_s_robots_file_is_obeyed(net):
    net.servers[1].routes["/robots.txt"] = "User-agent: *\nDisallow: /api/\n"
    assert set(net.crawl(net.seed).problems) == {"robots"}
    assert not net.servers[1].targets


def test_a_home_server_that_only_a_reply_names_meets_the_guard(net):
    assert set(net.crawl(net.seed, allow_private=False).problems) == {"private-address"}
    seen_from_afar = f"{net.servers[0].url}/@{net.api.handle('g0m1')}"
    with pytest.raises(CoterieError, match="--allow-private"):
        net.crawl(seen_from_afar, allow_private=False)
    assert not net.servers[1].log


def test_a_next_link_cannot_lead_to_another_server(service, serve):
    net, other = service("mastodon", page_size=2), serve()

    def mislead(answer):
        link = answer.headers.get("Link", "").replace(net.servers[0].url, other.url)
        return Answer(answer.body, answer.status, {"Link": link})

    net.api.interfere = mislead
    assert len(net.read(net.seed).out) == len(net.api.out["g0m0"])
    assert not other.log


@pytest.mark.parametrize("seed", ["http://social.example/@g0m0", "@g0m0@example.org"])
def test_the_seed_s_server_can_be_reached_at_a_base_url(seed, net):
    net.api.home = lambda name: "http://social.example"
    net.api.domains["http://social.example"] = "example.org"

    def behind_a_proxy(request):
        request.headers.replace_header("Host", "social.example")
        return net.api(request)

    net.servers[0].fallback = behind_a_proxy
    result = net.crawl(seed, base_url=net.servers[0].url, allow_private=False)
    assert set(result.members) == set(map(net.api.node, net.names))


@pytest.mark.parametrize(
    "refusal",
    [
        Answer(status=404),
        Answer(status=500),
        as_json({"status": 404, "error": "Not Found"}, 404),
        as_json({"error": "Unauthorized"}, 401),
    ],
)
def test_a_blog_with_an_address_like_a_profile_s_is_a_web_page(refusal, serve, crawl):
    pages = {"/robots.txt": "", "/@ann": page("/@ann/post"), "/@ann/post": page("/@ann")}
    server = serve(pages, lambda request: refusal)
    for options in ({}, {"offline": True}):
        result = crawl(f"{server.url}/@ann", **options)
        assert (result.source, len(result.members)) == ("web", 2)
