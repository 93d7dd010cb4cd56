"""What other programs save: graph formats, workbooks and back-link exports."""

import io
import json
import zipfile
from datetime import datetime

import networkx as nx
import openpyxl
import pytest

from crawler.errors import UsageError
from crawler.files import FileOptions, read_graph, read_links, read_seeds, read_table

LINKS = {"Ann B": {"bob": 2, "cy": 1}, "bob": {"cy": 1}, "cy": {}, "lone": {}}
WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gexf": lambda graph: "\n".join(nx.generate_gexf(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "json": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
}


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()  # after the empty one that it starts with
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        '% mine\n*Network x\n*Vertices 4\n1 "Ann B" 0.1 0.2\n2 bob\n3 "cy"\n4 lone\n'
        "*Arcs\n1 2 2 c Blue\n*Arcslist\n1 3\n2 3\n*Edges\n",
        '*vertices 4\n1 "Ann B"\n2 bob\n3 cy\n4 lone\n'
        "*Matrix\n0 2 1 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n",
        "nodedef>name VARCHAR\n'Ann B'\nbob\ncy\nlone\n"
        "edgedef>node1 VARCHAR,node2 VARCHAR, weight DOUBLE,directed BOOLEAN\n"
        '"Ann B",bob,2.0,true\nAnn B,cy,,true\nbob,cy,1,true\n',
        '{"nodes": [{"name": "Ann B"}, {"name": "bob"}, {"name": "cy"}, {"name": "lone"}], "links":'
        '[{"source": 0, "target": 1, "value": 2}, {"source": 0, "target": 2},'
        '{"source": 1, "target": 2}]}',
        '{"options": {"type": "directed"}, "nodes": [{"key": "lone"}], "edges": ['
        '{"source": "Ann B", "target": "bob", "attributes": {"weight": 2}},'
        '{"source": "Ann B", "target": "cy"}, {"source": "bob", "target": "cy"}]}',
        ";Ann B;bob;cy;lone\nAnn B;0;2.0;1;0\nbob;0;0;1;0\ncy;0;0;0;0\nlone;0;0;0;0\n",
        "id,Ann B,bob,cy,lone\nAnn B,,2,1,\nbob,,,1,\ncy,,,,\nlone,,,,\n",
        workbook(
            [
                ["Source", "Target", "Weight"],
                ["Ann B", "bob", 2],
                ["Ann B", "cy"],
                ["bob", "cy", 1.0],
                ["lone"],
            ]
        ),
    ],
    ids=["pajek", "pajek-matrix", "gdf", "d3", "gephi-json", "gephi-matrix", "matrix", "xlsx"],
)
def test_formats(save, text):
    assert read_graph(save(text), directed=True).links == LINKS


def test_what_networkx_writes(save):
    graph = nx.relabel_nodes(nx.karate_club_graph(), str)
    file = io.BytesIO()
    nx.write_adjlist(graph, file)
    gephi = "".join(";".join([node, *graph[node]]) + "\n" for node in graph)
    bare = "\n".join(nx.generate_adjlist(graph))
    assert read_graph(save("a;b;c;d\nb;c\nc;d;a\nd\n"), directed=True).links["c"] == {
        "d": 1,
        "a": 1,
    }
    for content in (file.getvalue(), gephi, bare, "\n".join(nx.generate_pajek(graph))):
        read = read_graph(save(content))
        assert {node: set(ends) for node, ends in read.links.items()} == {
            node: set(graph[node]) for node in graph
        }
        assert not read.directed


@pytest.mark.parametrize("name", ["{}", "P {}"])
def test_an_adjacency_list_whose_rows_are_all_as_long(save, name):
    graph = nx.relabel_nodes(nx.circulant_graph(9, [1, 2]), name.format)
    text = "".join(";".join([node, *graph[node]]) + "\n" for node in graph)
    assert read_graph(save(text)).links == {node: dict.fromkeys(graph[node], 1) for node in graph}


@pytest.mark.parametrize(("header", "names"), [("", "0123"), ("a,b,c,d\n", "abcd")])
def test_a_matrix_whose_rows_have_no_names(save, header, names):
    graph = read_graph(save(header + "0,1,0,0\n1,0,2,0\n0,2,0,0\n0,0,0,0\n"))
    a, b, c, d = names
    assert graph.links == {a: {b: 1}, b: {a: 1, c: 2}, c: {b: 2}, d: {}}
    assert "read as a matrix" in graph.notes[0]


def test_pajek_has_attributes(save):
    text = '*Vertices 2\n1 "Ann B" 0.0 0.5 ellipse party "far left" age 31\n2 bob\n*Edges\n1 2\n'
    assert read_graph(save(text)).attributes == {"Ann B": {"party": "far left", "age": 31}}


@pytest.mark.parametrize("name", WRITERS)
def test_attributes_keep_their_names_and_their_values(save, name):
    about = {
        "a": {"Party": "left", "zip": "007", "age": 31, "score": 0.5, "active": True},
        "b": {"Party": "right", "zip": "12", "age": 4, "score": 2.0, "active": False},
    }
    graph = nx.DiGraph([("a", "b")])
    nx.set_node_attributes(graph, about)
    read = read_graph(save(WRITERS[name](graph)))
    assert (read.attributes, read.directed) == (about, True)
    assert type(read.attributes["a"]["age"]) is int


def test_gdf_has_labels_and_attributes(save):
    text = "nodedef>name,label VARCHAR,n INT\ns1,'Berg, Ann',3\ns2,O'Neil,4\n"
    text += "edgedef>node1,node2\ns1,s2"
    graph = read_graph(save(text))
    assert graph.labels == {"s1": "Berg, Ann", "s2": "O'Neil"}
    assert graph.attributes == {"s1": {"n": 3}, "s2": {"n": 4}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3: there is no vertex '3'"),
        ("*Vertices 2\n*Arcs\n1 2\n*Partition x\n", "line 4: .*Partition"),
        ("nodedef>name\na,b\n", "line 2: .*2 values"),
        ('{"nodes": [{"id": 1}], "links": [{"sou', "JSON is damaged"),
        ('{"a": ["b"]}', "node_link_data"),
        (",a,b,c\na,0,1,0\nb,0,0,1\n", "3 columns and 2 rows"),
        ("a;b;x\nb;a;y\n", "--read-as adjacency"),
        ("Site,Linking pages,Target pages\na.org,12,3\n", "does not say where .* --link-index"),
        ("#x\n# GMT Mon Dec 21\n# \na 1\nb {}\n", "read_multiline_adjlist"),
        (workbook([["a", "b"]])[:-30], "damaged"),
        (workbook(), "empty"),
    ],
    ids=range(11),
)
def test_refusals(save, text, message):
    with pytest.raises(UsageError, match=message):
        read_graph(save(text))


def test_a_workbook_is_not_unpacked_without_limit(save, monkeypatch):
    content = workbook([["url"], *[["https://a.org/"]] * 1000])
    assert read_seeds(save(content)) == ["https://a.org/"]
    unpacked = sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(content)).infolist())
    monkeypatch.setattr("crawler.files.workbook.MAX_UNPACKED", unpacked - 1)
    with pytest.raises(UsageError, match="too large"):
        read_seeds(save(content))


@pytest.mark.parametrize(
    "content",
    [
        'Mine\nId,note,when\n7,"a; b\nc # d",2026-01-02\n#x,,\n',
        'Mine;;\n;;\nId;note;when\n7;"a; b\nc # d";2026-01-02\n#x\n',
        workbook(
            [["Mine"], ["Id", "note", "when"], [7.0, "a; b\nc # d", datetime(2026, 1, 2)], ["#x"]]
        ),
    ],
    ids=["csv", "semicolons", "xlsx"],
)
def test_a_table_keeps_its_text(save, content):
    table = read_table(save(content))
    assert table.header == ["Id", "note", "when"]
    assert [cells for _, cells in table.rows] == [
        ["7", "a; b\nc # d", "2026-01-02"],
        ["#x", "", ""],
    ]
    assert "taken for the header" in table.notes[0]


def test_a_sheet_that_is_not_read_is_mentioned(save):
    table = read_table(save(workbook([["id", "x"], [1, 2]], [["other"]])))
    assert "Only the sheet 'Sheet1'" in table.notes[0]


def links_in(path, nofollow="skip"):
    links = []
    notes = read_links(
        path, FileOptions(nofollow=nofollow), lambda *ends: links.append(ends), links.append
    )
    return links, " ".join(notes)


@pytest.mark.parametrize(
    "text",
    [
        "Site,Linking pages,Target pages\na.org,12,3\nb.org,1,1\n",
        "Linking page,Last crawled\na.org,2026-01-02\nb.org,N/A\n",
        "Linking page\na.org\nb.org\n",
        "a.org\nb.org\n",
        "a.org,12,3\nb.org,1,1\n",
        "Website,Verweisende Seiten,Zielseiten\na.org,12,3\nb.org,1,1\n",
        "Links to\nhttps://seed.org/\n\nLinking page,Last crawled\na.org,2026-01-02\nb.org,\n",
        "Source URL,Anchor text\na.org,seed.org\nb.org,my site\n",
        "Referring domain,Dofollow,Nofollow\na.org,12,1\nc.org,0,3\nb.org,1,0\n",
        "Top sites\n\nRank;Root Domain;DA\n1;a.org;50\n2;b.org;4\nTotal;;54\n",
        "Referring page title\tReferring page URL\tDomain\nThe A\ta.org\tx.org\nB\tb.org\ty.org\n",
    ],
)
def test_an_export_with_no_target_links_to_the_seed(save, text):
    links, notes = links_in(save(text))
    assert links == ["a.org", "b.org"]
    assert "links to the seed" in notes


@pytest.mark.parametrize("ids", [["ann", "7"], ["127.0.0.1:81", "total.org"], ["8", "9"]])
@pytest.mark.parametrize(
    "text",
    [
        "Site,Linking pages,Target pages\n{},12,3\n{},1,1\n",
        "Linking page,Last crawled\n{},2026-01-02\n{},N/A\n",
    ],
)
def test_the_header_tells_an_export_whatever_its_ids(save, text, ids):
    assert links_in(save(text.format(*ids)))[0] == ids


def test_a_target_under_an_unknown_name_is_still_a_target(save):
    assert links_in(save("Referring page,Landing page\na.org,b.org\n"))[0] == [("a.org", "b.org")]


def test_the_first_site_of_an_export_is_not_lost_to_its_accents(save):
    text = "Site,Linking pages,Target pages\nbla\u030a.no,2,1\nb.org,1,1\nc.org,1,1\n"
    assert links_in(save(text))[0] == ["blå.no", "b.org", "c.org"]


@pytest.mark.parametrize(
    ("name", "followed", "marked"),
    [
        ("Nofollow", "false", "TRUE"),
        ("FlagNoFollow", "0", "1"),
        ("Sponsored", "", "yes"),
        ("Follow", "true", "false"),
        ("Link type", "dofollow", "Text, nofollow"),
        ("Rel", "noopener", "ugc"),
    ],
)
def test_a_column_for_nofollow_is_obeyed(save, name, followed, marked):
    text = f"Source\tTarget\t{name}\na.org\tc.org\t{followed}\nb.org\tc.org\t{marked}\n"
    links, notes = links_in(save(text))
    assert links == [("a.org", "c.org")]
    assert "Left out 1 link marked nofollow" in notes
    assert len(links_in(save(text), "count")[0]) == 2
