"""The pages of a WARC file or a folder, for the benchmarks that make no request."""

import gzip
from pathlib import Path
from urllib.parse import quote

from warcio.archiveiterator import ArchiveIterator

from crawler.net.headers import Headers
from crawler.net.reply import Reply


def saved_pages(place):
    """Each page's address and the reply for it."""
    path = Path(place)
    if path.is_dir():
        for file in sorted(path.rglob("*.html")):
            url = f"https://manual.example/{quote(file.relative_to(path).as_posix())}"
            yield url, _reply("text/html", file.read_bytes())
        return
    # warcio itself cannot unpack a file that was compressed whole.
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as stream:
        for record in ArchiveIterator(stream):
            if record.rec_type == "response" and record.http_headers.get_statuscode() == "200":
                kind = record.http_headers.get_header("Content-Type", "")
                url = record.rec_headers["WARC-Target-URI"]
                yield url, _reply(kind, record.content_stream().read())


def _reply(kind, body):
    return Reply(200, Headers.of({"content-type": kind}), body)
