"""What Mastodon, Bluesky and OpenAlex must all do, each against its stand-in."""

import gzip
import json
import random
import re
import time
from datetime import UTC, datetime
from itertools import pairwise
from statistics import mean

import pytest

from crawler import CoterieError
from tests.support.server import Answer
from tests.support.stand_ins import as_json
from tests.support.webs import f1, planted

NAMES = ["mastodon", "bluesky", "openalex"]
every = pytest.mark.parametrize("name", NAMES)
follows = pytest.mark.parametrize("name", NAMES[:2])
BACK = re.compile("/followers|getFollowers|cites")


def flags(net):
    return ["--delay=0", *(["--allow-private"] if net.name == "mastodon" else [])] + [
        f"--base-url={url}" for url in [net.options.get("base_url")] if url
    ]


@every
def test_a_pasted_address_gives_the_community_and_says_which_source(name, service, cli):
    net = service(name, page_size=4)
    done = cli("crawl", net.seed, *flags(net), "--format=json")
    result = json.loads(done.out)
    assert (done.code, result["source"], result["problems"]) == (0, name, {})
    assert f"the source is {name}" in result["notes"][0]
    assert {each["id"] for each in result["members"]} == net.truth
    assert result["seeds"] == [net.api.node(net.names[0])]
    assert result["cost"]["requests"] == sum(len(server.log) for server in net.servers)


@every
@pytest.mark.parametrize("page_size", [2, 3, 100])
def test_both_lists_are_read_to_their_ends(name, page_size, service):
    net = service(name, page_size=page_size)
    some = net.names[:3]
    for who, entry in zip(some, net.read(*map(net.api.node, some)), strict=True):
        assert set(entry.out) == set(map(net.api.node, net.api.out[who]))
        assert set(entry.back) == set(map(net.api.node, net.api.back[who]))
        assert (entry.problem, entry.unlisted) == ("", 0)


@every
def test_back_links_are_fetched_only_for_a_policy_that_uses_them(name, service):
    net = service(name)
    for policy in ("ignore", "discovered", "cache"):
        net.crawl(net.seed, backlinks=policy)
    before = net.targets()
    assert not any(map(BACK.search, before))
    result = net.crawl(net.seed)
    assert set(result.members) == net.truth
    assert any(map(BACK.search, net.targets()))
    assert len(set(net.targets())) == len(net.targets())  # own links came from the cache


@every
def test_the_cache_answers_again_and_offline(name, service):
    net = service(name)
    first = net.crawl(net.seed)
    for options in ({}, {"offline": True}):
        again = net.crawl(net.seed, **options)
        assert (again.source, again.members, again.cost.requests) == (name, first.members, 0)
        assert again.cost.cache_hits == again.cost.nodes


@every
def test_a_recording_replays_whatever_the_cache_holds(name, service, tmp_path):
    net = service(name, page_size=5)
    recording = tmp_path / "run.warc.gz"
    live = net.crawl(net.seed, record=recording)
    asked = len(net.targets())
    net.crawl(net.seed, replay=recording, budget=4)  # leaves part of a batch in the cache
    for options in ({}, {"db": tmp_path / "new.db"}):
        again = net.crawl(net.seed, replay=recording, **options)
        assert (again.source, again.members, again.problems) == (name, live.members, {})
    assert len(net.targets()) == asked


@every
def test_a_429_is_waited_out_by_the_service_s_own_headers(name, service):
    net = service(name)
    refusal = {"error": "Too many requests"}
    net.api.interfere = lambda answer: (
        as_json(refusal, 429, net.api.rate(0, 0.3)) if net.api.answered == 2 else answer
    )
    assert net.read(net.seed).problem == ""
    refused, repeated = net.servers[0].log[1:3]
    assert (refused.status, repeated.status, repeated.target) == (429, 200, refused.target)
    assert repeated.at - refused.at >= 0.29


@every
def test_no_request_is_sent_while_none_is_left(name, service):
    net = service(name)

    def last_of_the_window(answer):
        answer.headers.update(net.api.rate(0, 0.3) if net.api.answered == 2 else {})
        return answer

    net.api.interfere = last_of_the_window
    assert net.read(net.seed).problem == ""
    assert [b.at - a.at for a, b in pairwise(net.servers[0].log)][1] >= 0.29


@every
def test_a_spent_quota_ends_the_run_and_the_next_goes_on(name, service, cli):
    net = service(name)
    allowed = {"mastodon": 12, "bluesky": 12, "openalex": 5}[name]
    net.api.interfere = lambda answer: (
        as_json({"error": "spent"}, 429, net.api.rate(0, 7200))
        if net.api.answered > allowed
        else answer
    )
    done = cli("crawl", net.seed, *flags(net), "--format=json")
    result = json.loads(done.out)
    assert (done.code, result["stop"]["reason"]) == (0, "quota")
    assert result["cost"]["nodes"] > 1
    assert net.api.answered <= allowed + len(net.servers)
    when = datetime.strptime(re.search(r"after (.*) UTC", done.err)[1], "%Y-%m-%d %H:%M")
    assert when.replace(tzinfo=UTC).timestamp() == pytest.approx(time.time() + 7200, abs=120)
    net.api.interfere = lambda answer: answer
    resumed = net.crawl(net.seed)
    assert set(resumed.members) == net.truth
    assert resumed.cost.cache_hits


@every
@pytest.mark.parametrize(("followers", "listed"), [(45, 20), (150, 10)])
def test_a_long_list_is_cut_and_marked(name, followers, listed, service, monkeypatch):
    monkeypatch.setattr("crawler.sources.services.lists.MAX_LINKS", 20)
    monkeypatch.setattr("crawler.sources.services.lists.ONE_PAGE_ABOVE", 100)
    net = service(name, {"W0": ["W1"]}, page_size=10)
    net.api.add("W0", linked_from=[f"W{number}" for number in range(2, followers + 2)])
    entry = net.read(net.api.node("W0"))
    assert (entry.problem, len(entry.out)) == ("truncated", 1)
    assert (len(entry.back), entry.unlisted) == (listed, followers - listed)


@every
def test_a_count_of_zero_saves_the_list(name, service):
    net = service(name, {"W0": ["W1"]})
    assert net.read(net.api.node("W0")).known
    assert not any(map(BACK.search, net.targets()))


@every
def test_a_failed_list_leaves_a_node_unknown_and_is_not_cached(name, service):
    net = service(name)
    net.servers[0].fallback = lambda request: (
        Answer(status=503) if BACK.search(request.target) else net.api(request)
    )
    entry = net.read(net.seed)
    assert (entry.problem, entry.known) == ("server-error", False)
    net.servers[0].fallback = net.api
    assert net.read(net.seed).back


@every
@pytest.mark.parametrize("body", ["<html>", "null", "[1]", '{"results": 3, "profiles": [{}]}'])
def test_a_reply_of_the_wrong_shape_fails_only_its_reads(name, body, service):
    net = service(name)
    net.read(net.seed)
    net.api.interfere = lambda answer: Answer(body, answer.status, type="application/json")
    result = net.crawl(net.seed)
    assert result.members == [net.api.node(net.names[0])]
    assert set(result.problems) <= {"bad-reply", "no-api"}
    assert result.problems


@every
def test_a_missing_seed_gets_one_message(name, service, cli):
    net = service(name)
    seed = net.seed.replace(net.names[0], "W999")
    done = cli("crawl", seed, *flags(net))
    assert (done.code, done.out) == (1, "")
    assert re.fullmatch(r"coterie: The seed \S+ cannot be read: .*no such .*\n", done.err)


@every
def test_exclusions_take_ids_and_the_names_that_people_use(name, service):
    net = service(name)
    by_id, by_name = net.names[1:3]
    typed = {
        "mastodon": lambda: f"@{net.api.handle(by_name)}",
        "bluesky": lambda: net.api.handle(by_name),
        "openalex": lambda: f"10.1000/{by_name}",
    }[name]()
    result = net.crawl(net.seed, exclude=[net.api.node(by_id), typed])
    left_out = {net.api.node(by_id), net.api.node(by_name)}
    assert set(result.members) == net.truth - left_out
    assert left_out.isdisjoint([*result.boundary, *result.entries])


@every
def test_a_link_index_gives_hints_under_ids_or_names(name, service, tmp_path):
    net = service(name, {"W0": ["W1"], "W2": [], "W3": []})
    index = tmp_path / "index.txt"
    index.write_text(
        f"{net.api.node('W0')} {net.api.node('W2')}\n{net.api.node('W3')} {net.seed}\n"
    )
    seed = net.crawl(net.seed, link_index=index).entries[net.api.node("W0")]
    assert (set(seed.out), set(seed.back)) == ({net.api.node("W1")}, set())
    assert set(seed.hints) == {net.api.node("W3")}


@every
def test_a_key_reaches_its_issuer_and_nothing_else(name, service, tmp_path, monkeypatch):
    net = service(name)
    issuer, *others = net.servers
    net.api.key = key = "s3cr3t=k3y"
    monkeypatch.setenv("COTERIE_KEYS", f"elsewhere.example=other {issuer.url}={key}")
    monkeypatch.setenv("OPENALEX_API_KEY", "for-the-real-one")

    def echo(request):
        answer = net.api(request)
        answer.headers["X-Seen"] = request.headers.get("Authorization")
        return answer

    issuer.fallback = echo
    result = net.crawl(net.seed, record=tmp_path / "run.warc")
    assert {each.headers["Authorization"] for each in issuer.log} == {f"Bearer {key}"}
    assert not any(each.headers["Authorization"] for server in others for each in server.log)
    kept = [path.read_bytes() for path in tmp_path.iterdir()] + [str(result.to_dict()).encode()]
    assert not any(b"s3cr3t" in each for each in kept)


def test_a_refused_key_is_not_repeated_even_if_the_server_does(service, cli, tmp_path, monkeypatch):
    net = service("openalex")
    monkeypatch.setenv("COTERIE_KEYS", f"{net.servers[0].url}=s3cr3t")
    net.api.interfere = lambda answer: Answer(
        gzip.compress(answer.body.encode()), answer.status, {"Content-Encoding": "gzip"}
    )
    done = cli("crawl", net.seed, *flags(net))
    assert (done.code, "COTERIE_KEYS" in done.err, "s3cr3t" in done.err) == (1, True, False)
    net.read(net.seed, record=tmp_path / "run.warc")
    assert b"No such key: Bearer ..." in (tmp_path / "run.warc").read_bytes()


def test_a_key_without_its_issuer_is_refused(service, monkeypatch):
    net = service("bluesky")
    monkeypatch.setenv("COTERIE_KEYS", "s3cr3t")
    with pytest.raises(CoterieError, match="must name the server") as raised:
        net.crawl(net.seed)
    assert "s3cr3t" not in str(raised.value)


@every
def test_a_redirect_meets_the_guard_and_carries_no_key(name, service, serve, monkeypatch):
    net, other = service(name), serve()
    monkeypatch.setenv("COTERIE_KEYS", f"{net.servers[0].url}=s3cr3t")
    net.servers[0].routes["/robots.txt"] = ""
    net.api.interfere = lambda _: Answer(status=302, headers={"Location": f"{other.url}/x"})
    assert net.read(net.seed, source=name, allow_private=False).problem == "private-address"
    assert not other.log
    net.read(net.seed, source=name, allow_private=True)
    assert {each.headers["Authorization"] for each in other.log} == {None}


@follows
def test_mutual_links_leave_out_fans_and_idols(name, service):
    friends = [f"friend{number}" for number in range(6)]
    net = service(name, {who: [each for each in friends if each != who] for who in friends})
    net.api.add("idol", linked_from=friends)
    net.api.add("fan", friends)
    result = net.crawl(net.seed, mutual=True)
    assert set(result.members) == set(result.entries) == set(map(net.api.node, friends))
    assert (result.boundary, result.directed) == ([], False)
    assert net.api.node("fan") in net.crawl(net.seed).entries


@follows
def test_a_profile_s_text_is_kept(name, service):
    net = service(name)
    entry = net.read(net.seed)
    assert (entry.description, entry.words["bread"]) == ("Bakes #bread & more bread", 2)


@follows
def test_a_budget_of_requests_leaves_few_accounts_half_read(name, service):
    net = service(name)
    assert net.crawl(net.seed, max_requests=20).cost.nodes >= 5


@pytest.mark.parametrize("returned", [0.0, 0.03, 0.1])
def test_listed_back_links_beat_discovered_ones_where_links_are_one_way(returned, service):
    """As with citations, links lead from newer nodes to older ones, and few are returned."""
    links, communities = planted(size=20, inside=6, outside=0.3, name="W{group}{member:02}")
    rng = random.Random(1)
    pairs = {
        tuple(sorted((one, other), key=lambda n: n[2:])) for one in links for other in links[one]
    }
    net = service("openalex", {name: [] for name in links})
    for older, newer in sorted(pairs):
        net.api.add(newer, [older], linked_from=[older] * (rng.random() < returned))

    def score(policy):
        return mean(
            f1(net.crawl(members[age], backlinks=policy).members, map(net.api.node, members))
            for members, age in zip(communities, (2, 7, 12, 17), strict=True)
        )

    discovered, listed = score("discovered"), score("source")
    print(f"F1 with discovered back-links {discovered:.2f}, with listed ones {listed:.2f}")
    assert listed >= 0.95
    assert listed > discovered
