"""Tags, notes and columns from spreadsheets."""

import csv
from pathlib import Path

import networkx as nx
import pytest

import coterie
from crawler.studies.columns import is_own

AWKWARD = ["=1+1", "'quoted", "-3", "- a list", "two\nlines", '# 茶; <b>, "x"', "a # b", "007"]


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = nx.ring_of_cliques(4, 8)
    nx.set_node_attributes(graph, {node: f"Node {node}" for node in graph}, "label")
    return coterie.crawl(2, graph=graph).refine(name="ring")


def test_tags_and_notes_make_no_run_and_carry_over(run, study):
    shown = run("refine", "ring", "--on", 3, "--on", "node 4", "--set", "Tags= b;a,, b ")
    assert shown["run"] == study.run
    run("refine", "ring", "--on", 3, "--set", "note=x=y", "--colour", "TAGS")
    later = coterie.load("ring").refine(drop=3).refine(size=16)
    assert later.columns == {"3": {"tags": "b, a", "note": "x=y"}, "4": {"tags": "b, a"}}
    assert later.colour_by == "tags"
    # `study` is out of date, and must not undo what was written since.
    cleared = study.annotate({3: {"tags": None}, 4: {"tags": []}})
    assert (cleared.columns, cleared.colour_by) == ({"3": {"note": "x=y"}}, "")


def test_a_round_trip_through_the_export(cli, study):
    notes = {str(node): {"note": text} for node, text in enumerate(AWKWARD)}
    study.annotate(notes).save("nodes.csv")
    with Path("nodes.csv").open(newline="") as file:
        header, *rows = csv.reader(file)
    assert [name for name in header if not is_own(name)] == ["note"]
    with Path("nodes.csv").open("w", newline="", encoding="utf-8-sig") as file:
        added = [[*row, "odd" if row[0] in ("1", "3") else ""] for row in reversed(rows)]
        csv.writer(file, delimiter=";").writerows([[*header, "Kind"], *added])
    outcome = cli("refine", "ring", "--columns", "nodes.csv", "--colour", "kind")
    assert "Read note, Kind for" in outcome.err
    for node in "13":
        notes[node]["Kind"] = "odd"
    assert (coterie.load("ring").columns, coterie.load("ring").colour_by) == (notes, "Kind")


def test_a_sheet_of_the_users_own(cli, study):
    Path("own.csv").write_text("Town,Name,Role\nOslo,Node 3,editor\nBern,Node 4,\nRome,Node,x\n")
    outcome = cli("refine", "ring", "--columns", "own.csv")
    assert "as the column Name names them" in outcome.err
    assert "Left out 1 row that the run does not know: Node." in outcome.err
    assert coterie.load().columns == {
        "3": {"Town": "Oslo", "my Role": "editor"},
        "4": {"Town": "Bern"},
    }


def test_a_column_of_numbers_is_not_taken_for_the_ids(study):
    Path("own.csv").write_text("score,Id\n1,3\n2,4\n5,unknown\n")
    assert study.annotate("own.csv").columns == {"3": {"score": "1"}, "4": {"score": "2"}}


def test_sheets_that_will_not_do(cli, study):
    for text, words in [
        ("Id,kind\nx,y\n", "No row"),
        ("3,a\n4,b\n", "no header"),
        ("Id,Label\n3,a\n", "no column of yours"),
        ("Id,kind,Kind\n3,a,b\n", "two columns"),
        ("Id,,kind\n3,a,b\n", "has no name"),
        ("Id,kind\n3,a\n3,b\n", "line 3"),
    ]:
        Path("bad.csv").write_text(text)
        outcome = cli("refine", "ring", "--columns", "bad.csv")
        assert (outcome.code, words in outcome.err) == (2, True), outcome.err
    assert coterie.load().columns == {}
