"""A guess about an edge list is stated, and --read-as overrules it."""

import pytest

from crawler.files import read_graph


def arcs(graph):
    return [f"{source}>{target}" for source, targets in graph.links.items() for target in targets]


@pytest.mark.parametrize(
    ("text", "note", "word", "guessed", "told"),
    [
        (
            "root hub\n1 2\n2 3\n",
            "'root hub', was taken for a header",
            "no-header",
            [],
            ["root>hub"],
        ),
        ("from to\n1 2\n2 3\n", "links from 'from' to 'to'", "no-header", [], ["from>to"]),
        (
            "My links\n\n1 2\n2 3\n",
            "'My links', was taken for a header",
            "no-header",
            [],
            ["My>links"],
        ),
        (
            "%rate bob\n1 2\n2 3\n",
            "'%rate bob', was taken for a comment",
            "no-comments",
            [],
            ["%rate>bob"],
        ),
        (
            "1,2\n2,3\n#py,ann\n",
            "Line 3, '#py,ann', was taken for a comment",
            "no-comments",
            [],
            ["#py>ann"],
        ),
        (
            "Hero,Foe\na,b\n1,2\n2,3\n",
            "no other line has its ids",
            "header",
            ["Hero>Foe", "a>b"],
            ["a>b"],
        ),
        ("1 2 4\n2 3\n", "third value was taken for a weight", "adjacency", [], ["1>4"]),
    ],
)
def test_each_guess_names_the_word_that_overrules_it(save, text, note, word, guessed, told):
    graph = read_graph(save(text), directed=True)
    assert set(arcs(graph)) == {"1>2", "2>3", *guessed}
    (said,) = graph.notes
    assert note in said
    assert f"--read-as {word}" in said
    graph = read_graph(save(text), directed=True, read_as=[word])
    assert (set(arcs(graph)), graph.notes) == ({"1>2", "2>3", *told}, [])


@pytest.mark.parametrize(
    "text",
    [
        "a b\nb c\nc d\nd a\n",
        "Source,Target,Weight\na,b,1\n",
        "# my links\n# FromNodeId ToNodeId\n1 2\n3 4\n5 6\n7 8\n",
        "%%MatrixMarket matrix coordinate pattern general\n9 9 1\n1 2\n",
    ],
)
def test_a_plain_file_has_no_note(save, text):
    assert read_graph(save(text)).notes == []


@pytest.mark.parametrize("space", "\u00a0\u202f\u2009\u3000")
def test_every_kind_of_space_is_a_space(save, space):
    graph = read_graph(save(f"Anna Berg,bob\nAnna{space}Berg,cy\n"))
    assert set(graph.links["Anna Berg"]) == {"bob", "cy"}


@pytest.mark.parametrize(
    ("one", "other"),
    [("2", "2.0"), ("Anna Berg", "anna berg"), ("A B", "A  B"), ("Anna", "An\u00adna")],
)
def test_ids_that_look_alike_are_two_nodes_with_a_note(save, one, other):
    graph = read_graph(save(f"source,target\n{one},x\n{other},x\n"))
    assert set(graph.links["x"]) == {one, other}
    assert f"{one!r} and {other!r} are two nodes" in graph.notes[0]
