"""`import coterie`."""

import asyncio
import json
import os
import signal
import threading
from pathlib import Path

import nbformat
import networkx as nx
import pytest
from nbclient import NotebookClient

import coterie
import crawler

ROOT = Path(__file__).parents[2]


def test_crawl_explain_refine_compare_and_save(web, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = coterie.crawl(f"{web.url}/a/0", delay=0, db=Path("own.db"))
    assert isinstance(result, crawler.Result)
    assert (result.why("/a/1")["member"], result.why("/b/1")["member"]) == (True, False)
    os.chdir("/")
    refined = result.refine(drop="/a/1", keep=[f"{web.url}/far"], name="mine")
    assert result.diff(refined) == result.diff("mine")
    assert [each["id"] for each in result.diff(refined)["left"]] == [f"{web.url}/a/1"]
    assert coterie.load("mine", db=tmp_path / "own.db").to_dict() == refined.to_dict()
    refined.save(tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text()) == refined.to_dict()
    assert sorted(sum(coterie.partition(refined).communities, [])) == sorted(refined.members)  # noqa: RUF017
    for wrong in (lambda: coterie.load("mine"), lambda: refined.save(tmp_path / "out.what")):
        with pytest.raises(coterie.CoterieError):
            wrong()


def test_inside_a_running_loop(web):
    async def cell():
        return coterie.crawl([f"{web.url}/a/0"], delay=0).refine(size=16)

    assert len(asyncio.run(cell()).members) == 16


def test_ctrl_c_ends_the_crawl_and_keeps_what_it_fetched(web):
    main, over = threading.get_ident(), threading.Event()

    def interrupt(request):
        if request.target.startswith("/a/") and request.target != "/a/0" and not over.is_set():
            signal.pthread_kill(main, signal.SIGINT)
            over.wait(60)

    web.before = interrupt
    with pytest.raises(KeyboardInterrupt):
        coterie.crawl(f"{web.url}/a/0", delay=0)
    over.set()
    assert not [each for each in threading.enumerate() if each.name.startswith("coterie")]
    assert coterie.crawl(f"{web.url}/a/0", delay=0).run == 1
    assert web.server.targets.count("/a/0") == 1


def test_a_graphs_attributes_carry_over_and_a_tuple_can_be_a_seed(tmp_path):
    graph = nx.complete_graph([(0, 0), (0, 1), (1, 0), (1, 1)])
    graph.nodes[0, 0].update(club="Hi", age=31, place=[1, 2])
    graph.nodes[0, 1].update(age="unknown")
    result = coterie.crawl((0, 0), graph=graph)
    assert result.seeds == ["(0, 0)"]
    exported = result.to_networkx().nodes
    assert (exported["(0, 0)"]["club"], exported["(0, 1)"]["age"]) == ("Hi", "unknown")
    result.save(tmp_path / "graph.gexf")
    assert nx.read_gexf(tmp_path / "graph.gexf").nodes["(0, 0)"]["club"] == "Hi"


def test_a_date_that_names_the_same_run_is_pointed_out():
    result = coterie.crawl(0, graph=nx.complete_graph(4))
    assert result.diff("2999-01-01")["notes"][0].startswith("Both names mean run 1.")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs(kind):
    graph = kind(nx.ring_of_cliques(4, 8))
    graph.add_node(99)
    clique = list(range(8))
    assert sorted(coterie.find_community(graph, [3]).members) == clique
    assert sorted(coterie.find_community(graph, 3, method="clauset", size=8).members) == clique
    groups = sorted(map(sorted, coterie.partition(graph).communities))
    assert (groups[0], groups[-1], len(groups)) == (clique, [99], 5)
    result = coterie.crawl(3, graph=graph).refine(keep=99)
    assert sorted(map(int, result.members)) == [*clique, 99]
    assert result.to_networkx().is_directed() == graph.is_directed()


def test_weights_count_and_other_forms_pass_through():
    graph = nx.complete_graph(12)
    nx.set_edge_attributes(
        graph, {(a, b): 50 for a, b in graph.edges if a // 6 == b // 6}, "weight"
    )
    halves = coterie.partition(graph, "rb-config").communities
    assert sorted(map(sorted, halves)) == [list(range(6)), list(range(6, 12))]
    assert len(coterie.partition(graph.edges, "rb-config").communities) == 1
    assert coterie.crawl(0, graph=graph).to_networkx()["0"]["1"]["weight"] == 50
    assert coterie.find_community({1: [2], 2: [1]}.get, [1]).reads == 2
    with pytest.raises(ValueError, match="no node '0'"):
        coterie.find_community(graph, ["0"])


def test_the_example_notebook_runs_in_a_real_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    (tmp_path / "fixtures").symlink_to(ROOT / "fixtures")
    (folder := tmp_path / "docs").mkdir()
    notebook = nbformat.read(ROOT / "docs/study.ipynb", as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()
    outputs = [each for cell in notebook.cells for each in cell.get("outputs", ())]
    assert not [each for each in outputs if each.get("name") == "stderr"]
    shown = [each.data for each in outputs if each.output_type == "execute_result"]
    assert "<svg" in shown[0].get("image/svg+xml", "") + shown[0].get("text/html", "")
    assert coterie.load("bread", db=folder / "bread.db").dropped
    assert "<svg" in (folder / "bread.svg").read_text()
