"""`coterie index build`, and what it says of bad input."""

import gzip
import random
import resource
from collections import defaultdict
from types import SimpleNamespace

import pytest

from crawler.errors import UsageError
from crawler.index.format import key_of
from crawler.index.lookup import Index

VERTICES = "0\tcom.a\n1\tcom.a.blog\n2\tno.b\n3\tno.c\n4\tnow.d\n"
EDGES = "0\t2\n1\t2\n2\t3\n3\t0\n4\t3\n"


def pack(text):
    return gzip.compress(text.encode(), mtime=0)


@pytest.fixture
def build(cli, tmp_path, monkeypatch):
    """Builds the folder `out` from one file for each part."""
    monkeypatch.chdir(tmp_path)

    def run(vertices, edges, *flags):
        words = []
        for kind, parts in (("vertices", vertices), ("edges", edges)):
            words += [f"--{kind}"] * bool(parts)
            for number, part in enumerate(parts):
                words.append(f"{kind}[{number}]'s")
                (tmp_path / words[-1]).write_bytes(part.encode() if isinstance(part, str) else part)
        return cli("index", "build", *words, "-o", "out", *flags)

    return run


def back_links(folder):
    index = Index(folder)
    try:
        lists = {index.node(at)[0]: index.sources(at, 1000)[0] for at in range(index.nodes)}
        return {
            name: sorted(index.node(at)[0] for at in each) for name, each in lists.items() if each
        }
    finally:
        index.close()


def test_many_parts_in_any_order_give_every_link_once(build, tmp_path, monkeypatch):
    monkeypatch.setattr("crawler.index.sorting.CHUNK", 64)
    rng = random.Random(1)
    names = {3 * number: f"h{number}.example" for number in range(100)}  # ids with gaps
    pairs = [(rng.choice(list(names)), 3 * int(100 * rng.random() ** 3)) for _ in range(1000)]
    vertices = [f"{id}\texample.{name.partition('.')[0]}\t1\n" for id, name in names.items()]
    edges = [f"{source}\t{target}\n" for source, target in pairs]
    ran = build(
        [pack("".join(vertices[50:])), pack(""), "".join(vertices[:50])],
        [
            pack("".join(edges[:10])) + pack("".join(edges[10:500])),
            "".join(edges[500:]).replace("\n", "\r\n"),
        ],
    )
    links = {(names[source], names[target]) for source, target in pairs if source != target}
    expected = defaultdict(list)
    for source, target in sorted(links):
        expected[target].append(source)
    assert back_links(tmp_path / "out") == expected
    assert f"Read 1,000 links. Indexed {len(links)} links among 100 nodes" in ran.out
    assert "Sorting the links" in ran.err
    index = Index(tmp_path / "out")
    (number,) = index.named(key_of("h7.example"))
    assert index.node(number)[1] == sum(source == "h7.example" for source, _ in links)
    index.close()


def test_suffixes_keep_whole_labels_and_a_second_build_replaces_the_first(build, tmp_path):
    named = "a.com b.no\nblog.a.com b.no\nb.no c.no\nc.no a.com\nd.now c.no\n"
    build([VERTICES], [EDGES], "--suffix", ".no")
    assert back_links(tmp_path / "out") == {"c.no": ["b.no"]}
    build([], [named], "--suffix", "B.no", "*.a.com")
    assert back_links(tmp_path / "out") == {"b.no": ["a.com", "blog.a.com"]}
    assert not list(tmp_path.glob("*.part"))


def test_an_edge_list_keeps_any_name(build, tmp_path):
    text = 'Source,Target,Nofollow\nZoë,"A, ""b""",0\nhttps://www.a.org/x?utm_source=y,7,0\nx,7,1\n'
    ran = build([], [text.encode("cp1252")], "--encoding", "cp1252")
    assert back_links(tmp_path / "out") == {'A, "b"': ["Zoë"], "7": ["https://www.a.org/x"]}
    assert "Left out 1 link marked nofollow" in ran.err


@pytest.mark.parametrize(
    ("vertices", "edges", "flags", "message"),
    [
        ([EDGES], [VERTICES], [], "holds edges, not vertices. Swap"),
        ([VERTICES], [EDGES, VERTICES], [], "edges[1]'s holds vertices"),
        ([], [VERTICES, EDGES], [], "Put it after --vertices"),
        ([VERTICES], ["<html>Not found"], [], "unlike Common Crawl's files"),
        ([VERTICES], [EDGES, pack(EDGES * 999)[:-12]], [], "edges[1]'s is damaged or cut short"),
        ([VERTICES], [pack(EDGES)[:-8] + b"0000" + pack(EDGES)[-4:]], [], "CRC check failed"),
        ([VERTICES], [EDGES, ""], [], "edges[1]'s is empty"),
        ([], [VERTICES], [], "Put it after --vertices"),
        ([], ["Site,Linking pages,Target pages\na.org,12,3\n"], [], "add a column called target"),
        ([pack(VERTICES)[:-5]], [EDGES], [], "damaged or cut short"),
        ([VERTICES], [EDGES + "4\t"], [], "edges[0]'s, line 6"),
        ([VERTICES], [EDGES + "5\t1\n"], ["--suffix", "no"], "id 5, which no vertex has"),
        ([VERTICES + "9\tno.e\n"], [EDGES + "1\t7\n"], [], "id 7, which no vertex has"),
        ([VERTICES, "2\torg.x\n"], [EDGES], [], "Two vertices have the id 2"),
        ([VERTICES], [EDGES], ["--suffix", ".se"], "no link to keep"),
        ([VERTICES], [EDGES], ["--suffix", "n o"], "such as .no"),
        ([VERTICES], [EDGES], ["--edges", "absent"], "absent cannot be read"),
    ],
    ids=range(17),
)
def test_bad_input_is_named_and_leaves_nothing(build, tmp_path, vertices, edges, flags, message):
    ran = build(vertices, edges, *flags)
    assert (ran.code, message in ran.err) == (2, True), ran.err
    assert not list(tmp_path.glob("out*"))


def test_what_may_be_wrong_gets_a_note(build, tmp_path):
    (tmp_path / "out.0a1b2c3d.part").mkdir()
    ran = build([VERTICES], [EDGES.strip()])
    assert "edges[0]'s ends in the middle of a line" in ran.err
    assert "out.0a1b2c3d.part is left from another build" in ran.err


def test_the_disk_space_is_checked_first(build, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda path: SimpleNamespace(free=100_000))
    ran = build([VERTICES], [pack(EDGES * 10_000)])
    assert (ran.code, "100.0 kB is free" in ran.err, "Reading" in ran.err) == (1, True, False)


def test_a_failed_write_leaves_the_older_index(build, tmp_path):
    build([VERTICES], [EDGES])
    before = back_links(tmp_path / "out")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, limits[1]))
    try:
        ran = build([VERTICES], [EDGES + "0\t4\n"])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (ran.code, "No space left on device. Free some" in ran.err) == (1, True), ran.err
    assert (back_links(tmp_path / "out"), list(tmp_path.glob("*.part"))) == (before, [])


def test_another_folder_is_never_replaced(build, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "index.json").write_text("mine")
    assert "not an index" in build([VERTICES], [EDGES]).err
    assert (tmp_path / "out" / "index.json").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("links.bin", b"1234", "damaged .links.bin"),
        ("nodes.bin", b"", "damaged .nodes.bin"),
        ("index.json", b"[", "damaged .index.json"),
        ("index.json", b'{"format": 2}', "newer version"),
    ],
)
def test_a_damaged_or_newer_index_is_refused(build, tmp_path, name, content, message):
    build([VERTICES], [EDGES])
    (tmp_path / "out" / name).write_bytes(content)
    with pytest.raises(UsageError, match=message):
        Index(tmp_path / "out")
