"""The reproductions of Bagrow, Koopmans and Nahvi run, and read the user's football file."""

import networkx as nx
import pytest

from crawler.bench import Bench, reproduce
from crawler.errors import UsageError

LEAGUE = nx.ring_of_cliques(4, 6)


def football(path):
    return list(reproduce("nahvi", Bench(football=path)))[-1]


def test_bagrows_curves_are_complete_and_equation_8_holds():
    findings = list(reproduce("bagrow", Bench(effort=0.02)))
    assert findings[0].claims[0].holds
    for curves in (curves for finding in findings for curves in finding.curves):
        assert {len(values) for values in curves.series.values()} == {len(curves.x)}


def test_koopmans_shows_what_lookahead_costs():
    (finding,) = reproduce("koopmans", Bench(effort=0.02))
    reads = finding.curves[1].series
    assert sum(reads["clauset, lookahead"]) > sum(reads["clauset"])


def test_football_is_not_tested_without_its_file():
    assert [finding.claims[0].holds for finding in reproduce("nahvi", Bench())] == [True, None]


def test_football_as_gml_with_a_repeated_game(tmp_path):
    teams = [f'node [ id {n} label "É{n}" value {n // 6} ]' for n in LEAGUE]
    games = [f"edge [ source {one} target {other} ]" for one, other in [*LEAGUE.edges, (0, 1)]]
    path = tmp_path / "football.gml"
    path.write_text("\n".join(['Creator "x"', "graph", "[", *teams, *games, "]"]), "utf-8")
    assert football(path).curves[0].series["F1"][0] == 1


def test_football_as_an_edge_list_needs_its_conferences(tmp_path):
    path = tmp_path / "games.txt"
    nx.write_edgelist(LEAGUE, path, data=False)
    with pytest.raises(UsageError, match="no team has a conference"):
        football(path)
    conferences = (" ".join(map(str, range(first, first + 6))) for first in range(0, 24, 6))
    (tmp_path / "communities.txt").write_text("\n".join(conferences))
    assert football(path).curves[0].series["F1"][0] == 1


def test_broken_gml_is_refused(tmp_path):
    path = tmp_path / "football.gml"
    path.write_text("graph [ node [ id 0 ")
    with pytest.raises(UsageError, match="cannot be read"):
        football(path)
