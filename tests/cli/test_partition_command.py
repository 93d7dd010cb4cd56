import json
from itertools import combinations

import pytest

from detect.partition import METHODS

LEFT, RIGHT = "abcdef", "uvwxyz"


@pytest.fixture
def barbell(tmp_path):
    pairs = [*combinations(LEFT, 2), *combinations(RIGHT, 2), ("f", "z")]
    path = tmp_path / "barbell.txt"
    path.write_text("".join(f"{tail} {head}\n" for tail, head in pairs))
    return path


def run_json(cli, *arguments):
    outcome = cli("partition", *arguments, "--format", "json")
    assert (outcome.code, outcome.err) == (0, "")
    return json.loads(outcome.out)


def groups(document):
    return sorted("".join(sorted(community)) for community in document["communities"])


def test_json_has_the_communities_and_their_quality(cli, barbell):
    document = run_json(cli, barbell, "--method", "potts")
    assert groups(document) == [LEFT, RIGHT]
    assert (document["quality"], document["measure"]) == (-30, "energy")


def test_direction_halves_one_way_links(cli, barbell):
    assert (
        run_json(cli, barbell, "--method", "potts", "--directed", "--gamma", 0)["quality"] == -15.5
    )


def test_the_table_counts_links_and_names_members(cli, barbell):
    lines = [" ".join(line.split()) for line in cli("partition", barbell).out.splitlines()]
    assert lines[0] == "12 nodes in 2 groups"
    assert "1 6 15 1 a, b, c, d, e, f" in lines


def test_the_table_says_when_it_is_shortened_or_the_groups_are_dust(cli, tmp_path):
    path = tmp_path / "star.txt"
    path.write_text("".join(f"hub n{leaf}\n" for leaf in range(60)))
    assert "and 21 more" in cli("partition", path).out
    out = cli("partition", path, "--method", "potts").out
    assert "--format json lists every node" in out
    assert "a lower --gamma" in out


def test_a_files_ending_picks_the_format(cli, barbell, tmp_path):
    assert cli("partition", barbell, "-o", tmp_path / "out.json").out == ""
    assert groups(json.loads((tmp_path / "out.json").read_text())) == [LEFT, RIGHT]


def test_a_sweep_gives_its_scales_and_the_most_stable_partition(cli, barbell):
    document = run_json(cli, barbell, "--method", "potts", "--sweep")
    assert groups(document) == groups(document["scales"][0]) == [LEFT, RIGHT]
    assert "Stable from" in cli("partition", barbell, "--method", "potts", "--sweep").out


def test_missing_links_can_be_weighted(cli, barbell, tmp_path):
    (rivals := tmp_path / "rivals.txt").write_text("a u 1000\n")
    coarse = (barbell, "--method", "potts", "--gamma", 0.01)
    assert groups(run_json(cli, *coarse)) == [LEFT + RIGHT]
    assert groups(run_json(cli, *coarse, "--missing", rivals)) == [LEFT, RIGHT]


@pytest.mark.parametrize(
    ("pair", "cause"), [("a b 2", "links them"), ("a q 2", "not in the graph")]
)
def test_missing_links_must_fit_the_graph(cli, barbell, tmp_path, pair, cause):
    (rivals := tmp_path / "rivals.txt").write_text(pair)
    outcome = cli("partition", barbell, "--method", "potts", "--missing", rivals)
    assert outcome.code == 2
    assert cause in outcome.err


def test_a_run_is_split_without_its_boundary(cli, barbell):
    with barbell.open("a") as file:
        file.writelines(
            f"{tail} {head}\n" for tail, head in [("a", "m"), *combinations("mnopq", 2)]
        )
    crawled = cli("crawl", *LEFT, *RIGHT, "--graph", barbell, "--method", "clauset", "--size", 12)
    assert crawled.code == 0
    assert groups(run_json(cli, "last")) == [LEFT, RIGHT]
    assert run_json(cli, 1, "--method", "potts")["quality"] == -30


def test_of_a_map_only_the_first_community_is_split_and_that_is_said(cli, barbell):
    assert cli("map", "a", "--graph", barbell, "--method", "clauset", "--size", 6).code == 0
    outcome = cli("partition", "last", "--format", "json")
    assert groups(json.loads(outcome.out)) == [LEFT]
    assert "Only its seed's own community is split" in outcome.err


def test_a_run_that_does_not_exist_is_no_result(cli):
    outcome = cli("partition", 7)
    assert outcome.code == 1
    assert "no run 7" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["--method", "louvain"], "use one of"),
        (["--sweep"], "choose one of potts"),
        (["--method", "potts", "--sweep", "--gamma", "1"], "drop one"),
        (["--groups", "13"], "1 to 12"),
        (["--format", "pdf"], "table, json"),
    ],
)
def test_wrong_usage_names_the_remedy(cli, barbell, arguments, remedy):
    outcome = cli("partition", barbell, *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert remedy in outcome.err


def test_help_names_every_method(cli):
    out = cli("partition", "--help").out
    assert [method for method in METHODS if method not in out] == []
