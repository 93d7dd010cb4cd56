import csv
import json
import xml.etree.ElementTree as ET
from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest
from selectolax.lexbor import LexborHTMLParser

from crawler.entry import Entry
from crawler.errors import CoterieError, UsageError
from crawler.files import read_graph
from crawler.report import formats
from crawler.report.picture import atlas
from crawler.report.picture.atlas import spots
from detect.protocol import Stop
from tests.report import results

READERS = {"gexf": nx.read_gexf, "graphml": nx.read_graphml}


def exported(result, path):
    formats.write(result, formats.choose_format(None, path), path)
    return path


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def weights(graph):
    ends = tuple if graph.is_directed() else frozenset
    return {ends((tail, head)): weight for tail, head, weight in graph.edges(data="weight")}


def undirected():
    links = {"a": {"b": 2.0, "c": 1.0}, "b": {"a": 2.0}, "c": {"a": 1.0, "far": 1.0}}
    entries = {node: Entry(out) for node, out in links.items()}
    return results.result(entries, ["a", "b"], boundary=["c"], directed=False)


def mapped():
    result = results.villages()
    order = [step.node for step in result.trace]
    return replace(result, members=order[:6], communities=[order[:6], order[5:12]])


def test_the_graph_has_direction_weights_and_attributes():
    graph = results.villages().to_networkx()
    assert len(graph) == 15
    assert graph.nodes["site0.test"] == {
        "label": "Rye",
        "role": "member",
        "seed": True,
        "rank": 1,
        "subgroup": graph.nodes["site5.test"]["subgroup"],
        "inside": 6,
        "outside": 2,
        "confidence": 1.0,
        "url": "https://site0.test/",
        "centrality": results.villages().centrality["site0.test"],
    }
    assert graph.nodes["site0.test"]["subgroup"] != graph.nodes["site6.test"]["subgroup"]
    assert graph.nodes["hub.test"]["role"] == "hub"
    assert "outside" not in graph.nodes["dead.test"]
    assert graph["site0.test"]["site1.test"] == {"weight": 2.5}
    assert graph["site1.test"]["site0.test"] == {"weight": 1.0}
    assert not graph.has_edge("site6.test", "site0.test")


def test_undirected_links_stand_once_and_listed_back_links_count():
    assert weights(undirected().to_networkx()) == {frozenset("ab"): 2, frozenset("ac"): 1}
    followed = results.result({"a": Entry(back={"fan": 1.0})}, ["a"])
    assert list(followed.to_networkx().edges) == [("fan", "a")]


def test_a_map_numbers_its_communities():
    nodes = mapped().to_networkx().nodes
    assert (nodes["site5.test"]["community"], nodes["site5.test"]["also_in"]) == (1, "2")
    assert (nodes["site7.test"]["community"], nodes["site7.test"]["role"]) == (2, "neighbour")
    assert nodes["site12.test"]["role"] == "boundary"


@pytest.mark.parametrize("ending", READERS)
@pytest.mark.parametrize("make", [results.villages, undirected, mapped])
def test_networkx_reads_back_the_same_graph(tmp_path, make, ending):
    graph = make().to_networkx()
    back = READERS[ending](exported(make(), tmp_path / f"out.{ending}"))
    assert type(back) is type(graph)
    for _, about in back.nodes(data=True):
        about.pop("viz", None)
    assert dict(back.nodes(data=True)) == dict(graph.nodes(data=True))
    assert weights(back) == weights(graph)


@pytest.mark.parametrize("make", [results.villages, undirected, mapped])
def test_the_two_tables_hold_the_same_graph(tmp_path, make):
    graph = make().to_networkx()
    table = rows(exported(make(), tmp_path / "out.csv"))
    assert {
        row.pop("Id"): {name.lower(): cell for name, cell in row.items() if cell} for row in table
    } == {
        node: {k: v if isinstance(v, str) else json.dumps(v) for k, v in about.items()}
        for node, about in graph.nodes(data=True)
    }
    edges = rows(tmp_path / "out.edges.csv")
    assert {row["Type"] for row in edges} == {"Directed" if make().directed else "Undirected"}
    back = type(graph)()
    back.add_weighted_edges_from((r["Source"], r["Target"], float(r["Weight"])) for r in edges)
    assert weights(back) == weights(graph)


@pytest.mark.parametrize("name", ["out.gexf", "out.graphml", "out.csv"])
def test_coterie_reads_its_own_exports(tmp_path, name):
    exported(results.villages(), tmp_path / name)
    graph = read_graph(tmp_path / name.replace(".csv", ".edges.csv"))
    assert graph.directed
    assert graph.links["site0.test"]["site1.test"] == 2.5


@pytest.mark.parametrize("ending", READERS)
def test_hostile_text_leaves_the_xml_well_formed(tmp_path, ending):
    back = READERS[ending](exported(results.hostile(), tmp_path / f"out.{ending}"))
    assert (len(back), back.number_of_edges()) == (7, 36)
    assert [label for _, label in back.nodes(data="label")][:3] == results.HOSTILE[:3]
    assert nx.get_node_attributes(back, "url") == {}


def test_no_cell_is_a_formula_and_the_tables_still_join(tmp_path):
    nodes = rows(exported(results.hostile(), tmp_path / "out.csv"))
    edges = rows(tmp_path / "out.edges.csv")
    assert [c for row in nodes + edges for c in row.values() if c.startswith(tuple("=+-@"))] == []
    assert nodes[2]["Label"] == "'" + results.HOSTILE[2]
    assert {row["Target"] for row in edges} == {row["Id"] for row in nodes}


def test_the_edge_table_replaces_only_an_edge_table(tmp_path):
    exported(undirected(), exported(undirected(), tmp_path / "again.csv"))
    (precious := tmp_path / "club.edges.csv").write_text("a,b\n")
    with pytest.raises(UsageError, match=r"would replace .*club\.edges\.csv"):
        formats.choose_format(None, tmp_path / "club.csv")
    assert precious.read_text() == "a,b\n"


def test_a_failed_node_table_leaves_no_edge_table(tmp_path):
    (tmp_path / "out.csv").symlink_to(tmp_path / "missing" / "out.csv")
    with pytest.raises(CoterieError, match="could not be written"):
        formats.write(undirected(), "csv", tmp_path / "out.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["out.csv"]


@pytest.mark.parametrize("ending", ["csv", "gexf", "graphml", "svg", "opml"])
def test_no_export_holds_a_character_that_reorders_text(tmp_path, ending):
    hostile = results.hostile()
    feeds = {n: replace(e, feed=f"http://{n}") for n, e in hostile.entries.items()}
    text = exported(replace(hostile, entries=feeds), tmp_path / f"out.{ending}").read_text("utf-8")
    assert "7 * 7" in text
    assert "\u202e" not in text
    if ending != "csv":
        assert not [each for each in ET.fromstring(text).iter() if each.tag.endswith("script")]


def test_users_columns_stay_text(tmp_path):
    note = f"{results.HOSTILE[2]}\n{results.HOSTILE[0]}\\u202e"
    row = rows(exported(results.annotated(), tmp_path / "out.csv"))[1]
    assert (row["note"], row["tags"], row["'=x"]) == (f"'{note}", results.HOSTILE[1], "'@y")
    for ending, start in (("gexf", "start_"), ("graphml", "start")):
        back = READERS[ending](exported(results.annotated(), tmp_path / f"out.{ending}")).nodes
        assert (back["site1.test"]["note"], back["site1.test"][start]) == (note, "1")
        assert back["site11.test"]["decision"] == "kept"


def test_a_graph_files_attributes_reach_the_exports(cli, tmp_path):
    about = {"age": 25, "role": "cook"}
    graph = nx.barbell_graph(5, 0)
    nx.set_node_attributes(graph, {4: about})
    nx.write_graphml(graph, source := tmp_path / "in.graphml")
    assert cli("partition", source, "-o", tmp_path / "split.gexf").code == 0
    crawled = results.result({"a": results.linked("4")}, ["a"], attributes={"4": about})
    for path in (tmp_path / "split.gexf", exported(crawled, tmp_path / "crawled.gexf")):
        back = nx.read_gexf(path).nodes["4"]
        assert (back["age"], back["file_role"]) == (25, "cook")


@pytest.mark.parametrize("make", [results.villages, results.annotated])
def test_gexf_and_the_figure_have_the_reports_places_colours_and_sizes(tmp_path, make):
    html = exported(make(), tmp_path / "out.html").read_text("utf-8")
    document = json.loads(LexborHTMLParser(html).css_first("#data").text())
    drawn = spots(document, by_column=True)
    back = dict(nx.read_gexf(exported(make(), tmp_path / "out.gexf")).nodes(data="viz"))
    figure = ET.parse(exported(make(), tmp_path / "out.svg"))
    fills = Counter(dot.get("fill") for dot in figure.find("*[@id='nodes']"))
    for node in make().members:
        spot, viz = drawn[node], back[node]
        assert (viz["position"]["x"], viz["position"]["y"], viz["size"]) == pytest.approx(
            (20 * spot.x, -20 * spot.y, 18 * spot.size), abs=0.1
        )
        colour = "#{r:02x}{g:02x}{b:02x}".format(**viz["color"])
        assert f"--{spot.colour}: light-dark({colour}" in html
        assert fills[colour] == sum(each.colour == spot.colour for each in drawn.values()) - (
            spot.colour == "faint"  # the hub is a diamond
        )
    alike = drawn["site0.test"].colour == drawn["site5.test"].colour
    assert alike == (not make().colour_by)


def test_gexf_places_the_nodes_that_the_map_leaves_out(tmp_path, monkeypatch):
    monkeypatch.setattr(atlas, "MOST_OUTSIDERS", 1)
    back = nx.read_gexf(exported(results.villages(), tmp_path / "out.gexf"))
    assert len({tuple(viz["position"].values()) for _, viz in back.nodes(data="viz")}) == 15


def test_the_figure_names_the_groups_and_warns(tmp_path):
    result = replace(results.annotated(), stop=Stop("no-border", "It goes on."))
    texts = list(ET.parse(exported(result, tmp_path / "out.svg")).getroot().itertext())
    assert {"bread", "birds", "Rye", "tags: old, good (4)"} <= set(texts)
    assert "No border. It goes on." in " ".join(texts)


def test_opml_lists_the_feeds_by_group(tmp_path, caplog):
    body = ET.parse(exported(results.annotated(), tmp_path / "out.opml")).find("body")
    assert {folder.get("text"): len(folder) for folder in body} == {"bread": 5, "birds": 6}
    assert body.find("*/*[@text='Rye']").get("xmlUrl") == "https://site0.test/feed?a&b"
    assert not caplog.text
    exported(results.villages(), tmp_path / "none.opml")
    assert "No member names a feed" in caplog.text
