import pytest

from crawler.errors import UsageError
from crawler.files import read_graph

PAGE, OTHER = "https://a.org/wiki/Washington,_D.C.#History", "https://b.org/x;y?q=1,2"


def arcs(graph):
    return {(a, b): weight for a, targets in graph.links.items() for b, weight in targets.items()}


@pytest.mark.parametrize(
    "text",
    [
        "007 7\n7 8",
        "  007 \t 7  \n\n   \n7\t\t8\n",
        "007\t7\n7 8\n",
        "007 7 # first\n#7 9\n7 8 #second\n",
        "007,7 # first\n7,8\n",
        "007, 7,\n7, 8,\n,,\n",
        "007 7;\n7 8;\n",
        "; a remark\n// another\n007 7\n7 8\n",
        "007|7\n7|8\n",
        "sep=,\n% asym unweighted\n007,7\n7,8\n",
        ",007,7\n,7,8\n",
        '"007" "7"\n"7" "8"\n',
        '="007",="7"\n7,8\n',
        "007 7 {}\n7 8 {'colour': 'dark red', 'note': 'no # 1'}\n",
        "007,7,{'a': 1, 'b': 2}\n7,8,{}\n",
        "sep=:\n007:7\n7:8\n",
        "```csv\n007,7\n7,8\n```\n",
        "My friends\n007 7\n7 8\n",
        "Friends\n\n007,7\n7,8\n",
        "Friends of mine\n007 7\n7 8\n",
        "Friends,\n,\nwho,whom\n007,7\n7,8\n",
        "Links from source to target\n\nfrom to\n007 7\n7 8\n",
        "Exported:,2026-01-02\nBy:,me\n\nTarget,Source\n7,007\n8,7\nTotal,\n",
        ",source,target\n0,007,7\n1,7,8\n",
        "#,source,target\n1,007,7\n2,7,8\n",
        "#source,target\n007,7\n7,8\n",
        "source,target\n007,7\n\ufeffsource,target\n7,8\n\x1a",
        "# FromNodeId\tToNodeId\n007\t7\n7\t8\n",
        "# src dst time\n007 7 1082040961\n7 8 1082155839\n",
        "% asym unweighted\n% 2 3 3\n007 7 1 1082040961\n7 8 1 1082155839\n",
        "%%MatrixMarket matrix coordinate pattern general\n9 9 2\n007 7\n7 8\n",
    ],
)
def test_layouts(save, text):
    graph = read_graph(save(text), directed=True)
    assert graph.links == {"007": {"7": 1}, "7": {"8": 1}, "8": {}}


@pytest.mark.parametrize(
    "text",
    [
        f"{PAGE} {OTHER}\n",
        f"{PAGE}\t{OTHER}\n",
        f'"{PAGE}","{OTHER}"\n',
        f"{PAGE},{OTHER}\n",
        f"source,target\n{PAGE},{OTHER}\n",
        f'"{PAGE}","{OTHER}",some anchor,nofollow\n' * 2,
        f'Target URL,Anchor,Referring page title,Referring page URL\n"{OTHER}","a\nb",T,"{PAGE}"',
        f'Source domain\tSource url\tAnchor\tTarget url\na.org\t{PAGE}\t"Best" ever\t{OTHER}\n',
        f'Type,Source,Destination,Link Origin\nHyperlink,"{PAGE}","{OTHER}",HTML\n',
        f'URL,Title,Target URL\n"{PAGE}",#1 of all,"{OTHER}"\n',
        f"Anchor\tSourceURL\tTargetURL\n# 1 of all\t{PAGE}\t{OTHER}\n",
        f"Anchor\tSourceURL\tTargetURL\n#1 of all\t{PAGE}\t{OTHER}\n",
    ],
)
def test_link_indexes(save, text):
    assert read_graph(save(text), directed=True).links == {PAGE: {OTHER: 1}, OTHER: {}}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("New York,Los Angeles\n", [("New York", "Los Angeles")]),
        ("New York\tApt # 5\n", [("New York", "Apt # 5")]),
        ("Smith,J Doe,A\n", [("Smith,J", "Doe,A")]),
        ("node1 node2\nnode3 node4\n", [("node1", "node2"), ("node3", "node4")]),
        ("node1,node2\nann,bob\n", [("ann", "bob")]),
        ("u v\nw x\n", [("u", "v"), ("w", "x")]),
        ("source target\ntarget x\n", [("source", "target"), ("target", "x")]),
        ("source,target\nsource,x\n", [("source", "x")]),
        ("a b\nfrom to\nb c\n", [("a", "b"), ("b", "c"), ("from", "to")]),
        ("#a #b\nc #a\n", [("#a", "#b"), ("c", "#a")]),
        ("source,target\n#python,ann\n", [("#python", "ann")]),
        ("%C3%89ire\tC#\n", [("%C3%89ire", "C#")]),
        ("Zoe\u0308 NA\nZoë null\n", [("Zoë", "NA"), ("Zoë", "null")]),
        ("Total,BP\n", [("Total", "BP")]),
        ("graph theory\n", [("graph", "theory")]),
    ],
)
def test_ids_that_look_like_something_else(save, text, expected):
    assert list(arcs(read_graph(save(text), directed=True))) == expected


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("a b 1.234\nb c\n", [1.234, 1]),
        ("a b 1,5\nb c 2\n", [1.5, 2]),
        ("a b 1,5\nb c\n", [1.5, 1]),
        ("a;b;1,5\nb;c;2.000\n", [1.5, 2000]),
        ("a;b;0,125\nb;c;1,125\n", [0.125, 1.125]),
        ("a;b;1\u00a0234,5\nb;c;1e-3\n", [1234.5, 0.001]),
        ('a,b,"1,234"\nb,c,2.5\n', [1234, 2.5]),
        ("a b {'weight': 2, 'x': 1}\nb c {'weight': np.float64(0.5)}\n", [2, 0.5]),
        ("a b 2\na b 3\nb c\nb c\nc d 0\n", [5, 1]),
        ("Weight,Target,Source\n2,b,a\n,c,b\n", [2, 1]),
        ("who,whom,n\na,b,2\nb,c,3\n", [2, 3]),
        ("source,target,year\na,b,1999\n", [1]),
    ],
)
def test_weights(save, text, weights):
    assert list(arcs(read_graph(save(text), directed=True)).values()) == weights


def test_an_edge_listed_both_ways_counts_once_unless_the_weights_differ(save):
    assert arcs(read_graph(save("a b 2\nb a 2\n"))) == {("a", "b"): 2, ("b", "a"): 2}
    assert arcs(read_graph(save("a b 2\nb a 3\n"))) == {("a", "b"): 5, ("b", "a"): 5}


def test_loops_and_lone_nodes_are_kept(save):
    assert read_graph(save("a,a,2\nb,\n")).links == {"a": {"a": 2}, "b": {}}


@pytest.mark.parametrize(
    ("text", "directed"),
    [
        ("1 2\n", False),
        ("# Directed graph (each unordered pair of nodes is saved once): x.txt\n1 2\n", True),
        ("# Undirected graph: x.txt\n1 2\n", False),
        ("% asym unweighted\n1 2\n", True),
        ("% sym unweighted\n1 2\n", False),
        ("Source,Target,Type\n1,2,Directed\n", True),
        ("Source,Target,Type\n1,2,Undirected\n", False),
    ],
)
def test_declared_direction(save, text, directed):
    graph = read_graph(save(text))
    assert graph.directed is directed
    assert ("1" in graph.links["2"]) is not directed


def test_gephi_mixed_graph(save):
    text = "Source,Target,Type,Id,Label,Weight\na,b,Undirected,0,,2.0\nb,c,Directed,1,,1.0\n"
    assert read_graph(save(text)).links == {"a": {"b": 2}, "b": {"a": 2, "c": 1}, "c": {}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b 1\nb c -1\n", "line 2: .*negative"),
        ("a b 1\nb c nan\n", "line 2: .*'nan'"),
        ("a b 1\nb c 1e999\n", "line 2: .*too large"),
        ("a,b,1\nb,c,#DIV/0!\n", "line 2: .*DIV"),
        ("a,b\n#N/A,c\n", "line 2: .*spreadsheet"),
        ("a;b;2\nb;c;1,234\n", "line 2: .*1234 or as 1.2340"),
        ("a b 1082040961\n", "line 1: .*Unix times"),
        ("a b\nNew York Boston\n", "line 2: .*quote"),
        ("1 2 3 4\n2 1\n", "line 1: .*4 values"),
        ("source,target,weight\na,b,1,5\n", "line 2: .*4 values"),
        ('"from" "to"\n"1" "7" "8"\n"2" "8" "9"\n', "line 2: .*name every column"),
        ("(1, 2)\n(2, 3)\n", "Python"),
        (",a,1.5\n,b,2\n", "line 1: .*first column is empty"),
        ("a,b\nb,c\nc;d\n", "line 3: .*no target"),
        ("source,target\na,b\n,c\n", "line 3: .*no source"),
        ('source,target\na,"b\nb,c\nc,d\n', "line 2: .*quote"),
        ("a b\nb \x1b[31mc\n", r"line 2: .*\\x1b.*control"),
        ("Target,Weight,Label\na,1,x\n", "line 1: .*both ends"),
        ("Id,Label\n0,Ann\n1,Bob\n", "line 1: .*nodes"),
        ("Linking page,Last crawled\nhttps://a.org/,2026-01-02\n", "line 1: .*not say where"),
        ("source,target,target\na,b,c\n", "line 1: .*two columns"),
        ("% bip unweighted\n1 1\n", "line 1: .*bipartite"),
        ("source,target\n", "no links"),
        ("# nothing\n", "no links"),
        ("a\nb\nc\n", "no links"),
        ("digraph G {\na -> b\n}\n", "DOT"),
        ('{"nodes": []}', "JSON"),
    ],
)
def test_refusals_name_the_line_and_the_cause(save, text, message):
    with pytest.raises(UsageError, match=message):
        read_graph(save(text))
