"""Recording, and replaying our own files and other tools'."""

import gzip
import io
import shutil
import subprocess
import zipfile

import pytest
from warcio.archiveiterator import ArchiveIterator
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from crawler.errors import CoterieError, UsageError
from crawler.net.limits import zstd
from tests.support.server import Answer, page, redirect
from tests.support.services import require


@pytest.fixture
def packed_site(site):
    """Each page is gzipped and chunked, and one link goes through a redirect."""

    def answer(html):
        body = gzip.compress(html.encode())
        return lambda _: Answer(iter([body[:20], body[20:]]), headers={"Content-Encoding": "gzip"})

    site.server.routes["/g0/p0"] += page("/old")
    site.plain = {**site.server.routes, "/old": redirect("/g0/p9")}
    site.server.routes = {path: answer(html) for path, html in site.server.routes.items()}
    site.server.routes["/old"] = site.plain["/old"]
    return site


@pytest.mark.parametrize("name", ["web.warc.gz", "web.warc"])
def test_a_replay_equals_the_live_crawl_even_from_a_warm_cache(packed_site, crawl, tmp_path, name):
    site = packed_site
    crawl(site.seed)
    live = crawl(site.seed, record=tmp_path / name)
    site.server.log.clear()
    replayed = crawl(site.seed, replay=tmp_path / name, delay=60)
    assert site.server.log == []
    assert replayed.to_dict()["members"] == live.to_dict()["members"]
    assert replayed.cost.requests == live.cost.requests

    with (tmp_path / name).open("rb") as file:
        records = ArchiveIterator(file, check_digests="raise")
        kinds = [each.rec_type for each in records if each.content_stream().read() is not None]
    assert kinds == ["warcinfo"] + ["response"] * live.cost.requests


def test_what_a_recording_lacks_is_counted_and_kept_from_the_live_cache(site, crawl, tmp_path):
    recording = tmp_path / "web.warc.gz"
    crawl(site.seed, record=recording, budget=5, db=tmp_path / "other.db")
    result = crawl(site.seed, replay=recording)
    assert result.problems == {"not-recorded": result.cost.nodes - 5}
    assert crawl(site.seed).cost.cache_hits == 0


def test_a_failed_crawl_leaves_the_old_recording(serve, crawl, tmp_path):
    recording = tmp_path / "out" / "web.warc.gz"
    recording.parent.mkdir()
    recording.write_bytes(b"precious")
    with pytest.raises(CoterieError):
        crawl(serve().url + "/missing", record=recording)
    assert [path.read_bytes() for path in recording.parent.iterdir()] == [b"precious"]


def test_a_recording_by_wget(packed_site, crawl, tmp_path):
    require(shutil.which("wget"), "wget")
    site = packed_site
    command = ["wget", "-q", "-r", "-l", "inf", "--compression=gzip", "--warc-file=web", site.seed]
    subprocess.run(command, cwd=tmp_path, check=True)
    replayed = crawl(site.seed, replay=tmp_path / "web.warc.gz")
    assert replayed.to_dict()["members"] == crawl(site.seed).to_dict()["members"]
    assert replayed.problems == {}


def foreign_warc(zipped):
    """A page, a revisit of it under another address, and records that a replay passes over."""
    file = io.BytesIO()
    writer = WARCWriter(file, gzip=zipped)
    head = StatusAndHeaders("200 OK", [("Content-Type", "text/html")], "HTTP/1.1")

    def record(url, kind, body, **more):
        return writer.create_warc_record(url, kind, io.BytesIO(body), len(body), **more)

    original = record("http://a.test/1", "response", page("/2", "/3").encode(), http_headers=head)
    digest = original.rec_headers["WARC-Payload-Digest"]
    busy = StatusAndHeaders("503 Busy", [], "HTTP/1.1")
    for each in (
        record(
            "dns:a.test", "response", b"a.test. 60 IN A 127.0.0.1", warc_content_type="text/dns"
        ),
        writer.create_revisit_record("http://a.test/2", digest, "http://a.test/1", "2026", head),
        original,
        record("http://a.test/1", "response", b"", http_headers=busy),
        record("http://a.test/3", "resource", page("/1").encode(), warc_content_type="text/html"),
    ):
        writer.write_record(each)
    return file.getvalue()


@pytest.mark.parametrize("form", ["plain", "gzipped by record", "gzipped whole", "wacz"])
def test_other_tools_files(crawl, tmp_path, form):
    path = tmp_path / "archive"
    if form == "wacz":
        with zipfile.ZipFile(path, "w") as package:
            package.writestr("datapackage.json", "{}")
            package.writestr("archive/data.warc.gz", foreign_warc(True))
    else:
        data = foreign_warc(form == "gzipped by record")
        path.write_bytes(gzip.compress(data) if form == "gzipped whole" else data)
    result = crawl("http://a.test/1", replay=path, method="outwardness")
    links = {node[-1]: sorted(to[-1] for to in each.out) for node, each in result.entries.items()}
    assert links == {"1": ["2", "3"], "2": ["3"], "3": ["1"]}


@pytest.mark.parametrize(
    "data", [None, b"", b"just text\n", b"PK\x03\x04 no zip", b"\x1f\x8b no gzip"], ids=range(5)
)
def test_a_file_that_is_no_recording(crawl, tmp_path, data):
    path = tmp_path / "web.warc.gz"
    if data is not None:
        path.write_bytes(data)
    with pytest.raises(UsageError, match=r"web\.warc\.gz"):
        crawl("http://a.test/1", replay=path)


@pytest.mark.parametrize(
    ("field", "value"), [("flag_bits", 1), ("compress_type", 9)], ids=["encrypted", "deflate64"]
)
def test_a_wacz_file_that_python_cannot_unpack(crawl, tmp_path, field, value):
    with zipfile.ZipFile(path := tmp_path / "web.wacz", "w") as package:
        package.writestr("archive/data.warc", foreign_warc(False))
        setattr(package.infolist()[0], field, value)
    with pytest.raises(UsageError, match="Unpack it"):
        crawl("http://a.test/1", replay=path)


def test_a_wacz_file_that_has_lost_a_byte_is_called_damaged(crawl, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "web.wacz", "w") as package:
        package.writestr("archive/data.warc", foreign_warc(False))
    path.write_bytes(path.read_bytes().replace(b"WARC/", b"WARC", 1))
    with pytest.raises(UsageError, match="is damaged"):
        crawl("http://a.test/1", replay=path)


def warc_of(*bodies, **fields):
    """Answers for one address, as a plain WARC."""
    file = io.BytesIO()
    writer = WARCWriter(file, gzip=False)
    for body in map(str.encode, bodies):
        head = StatusAndHeaders("200 OK", [("Content-Type", "text/html")], "HTTP/1.1")
        given = {"http_headers": head, "warc_headers_dict": fields}
        writer.write_record(
            writer.create_warc_record(
                "http://a.test/1", "response", io.BytesIO(body), len(body), **given
            )
        )
    return file.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_recording_cut_within_a_page_is_refused(crawl, tmp_path, pack):
    (tmp_path / "cut").write_bytes(pack(warc_of(page("/2", "/3")))[:-30])
    with pytest.raises(UsageError, match="cut short"):
        crawl("http://a.test/1", replay=tmp_path / "cut")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_recording_that_breaks_off_is_used_as_far_as_it_goes(crawl, tmp_path, caplog, pack):
    first, second = pack(warc_of(page("/2"))), pack(warc_of(page("/3", "/4")))
    (tmp_path / "cut").write_bytes(first + second[:-30])
    result = crawl("http://a.test/1", replay=tmp_path / "cut", method="outwardness")
    assert list(result.entries["http://a.test/1"].out) == ["http://a.test/2"]
    assert "is cut short" in caplog.text


def test_a_page_that_the_recorder_cut_is_counted(crawl, tmp_path):
    (tmp_path / "web").write_bytes(warc_of(page("/2"), **{"WARC-Truncated": "time"}))
    result = crawl("http://a.test/1", replay=tmp_path / "web", method="outwardness")
    assert result.problems == {"truncated": 1, "not-recorded": 1}


def test_a_later_answer_without_a_body_does_not_replace_the_page(crawl, tmp_path):
    (tmp_path / "web").write_bytes(warc_of(page("/2"), ""))  # as after HEAD or OPTIONS
    result = crawl("http://a.test/1", replay=tmp_path / "web", method="outwardness")
    assert list(result.entries["http://a.test/1"].out) == ["http://a.test/2"]


def as_sent(body, coding="identity"):
    head = f"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nContent-Encoding: {coding}\r\n\r\n"
    return head.encode() + body


def warc(answer):
    head = "WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: http://a.test/p\r\n"
    return f"{head}Content-Length: {len(answer)}\r\n\r\n".encode() + answer + b"\r\n\r\n"


def arc(answer):
    about = b"1 0 Test\nURL IP-address Archive-date Content-type Archive-length\n"
    return b"filedesc://web.arc 0.0.0.0 20050101000000 text/plain %d\n%b\n" % (
        len(about),
        about,
    ) + b"http://a.test/p 127.0.0.1 20050101000000 text/html %d\n%b\n" % (len(answer), answer)


LINKED = page("/q").encode()
OTHER_FORMS = {
    "zstd body": warc(as_sent(zstd.compress(LINKED), "zstd")),
    "zstd header on a decoded body": warc(as_sent(LINKED, "zstd")),
    "zstd file": zstd.compress(warc(as_sent(LINKED))),
    "arc": arc(as_sent(LINKED)),
    "gzipped arc": gzip.compress(arc(as_sent(LINKED))),
}


@pytest.mark.parametrize("form", OTHER_FORMS)
def test_other_forms_of_recording(read, tmp_path, form):
    (tmp_path / "web").write_bytes(OTHER_FORMS[form])
    assert list(read("http://a.test/p", replay=tmp_path / "web").out) == ["http://a.test/q"]


def test_a_zstd_body_keeps_to_the_size_limit(read, tmp_path):
    (tmp_path / "web").write_bytes(warc(as_sent(zstd.compress(b"a" * 2**25), "zstd")))
    assert read("http://a.test/p", replay=tmp_path / "web").problem == "too-large"
