"""Writes the answers of a crawl as WARC 1.1, without cookies or credentials."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote_from_bytes

import httpx

from crawler.errors import CoterieError
from crawler.files.outputs import check_writable, is_device, replacing
from crawler.log import logger
from crawler.net.headers import Headers

# Bodies are stored as sent but no longer in chunks, so the framing headers are written anew.
DROPPED = frozenset({"set-cookie", "set-cookie2", "transfer-encoding", "content-length"})
_CREDENTIALS = re.compile(r"(?<=//)[^/@\s]*@")


class Recorder:
    def __init__(self, path: Path, file: BinaryIO, agent: str) -> None:
        from warcio.warcwriter import WARCWriter

        self.has_pages = False
        self._writer = WARCWriter(file, gzip=path.suffix == ".gz", warc_version="1.1")
        about = {"software": agent, "format": "WARC File Format 1.1", "robots": "obey"}
        self._writer.write_record(self._writer.create_warcinfo_record(path.name, about))

    def add(self, url: str, status: int, headers: Headers, body: bytes, whole: bool) -> None:
        from warcio.statusandheaders import StatusAndHeaders

        kept = [
            # Other bytes are escaped as a browser escapes them in an address.
            (name, _CREDENTIALS.sub("", quote_from_bytes(value, safe=bytes(range(128)))))
            for raw_name, value in headers.raw
            if raw_name.isascii() and (name := raw_name.decode().lower()) not in DROPPED
        ]
        self.has_pages |= status == 200 and not url.endswith("/robots.txt")
        status_line = f"{status} {httpx.codes.get_reason_phrase(status)}".strip()
        self._writer.write_record(
            self._writer.create_warc_record(
                url,
                "response",
                payload=BytesIO(body),
                length=len(body),
                http_headers=StatusAndHeaders(
                    status_line, [*kept, ("content-length", str(len(body)))], "HTTP/1.1"
                ),
                warc_headers_dict={} if whole else {"WARC-Truncated": "length"},
            )
        )


@contextmanager
def recording(path: Path, agent: str) -> Iterator[Recorder]:
    """An earlier file of the same name stays until the new recording is complete.

    If the crawl fails, what it recorded is kept, under another name if that one is taken.
    """
    check_writable(path)
    with replacing(path) as file:
        recorder = Recorder(path, file, agent)
        try:
            yield recorder
        except Exception:
            kept = path.with_name(f"unfinished-{path.name}") if path.exists() else path
            if recorder.has_pages and not is_device(path):
                with suppress(CoterieError):  # the file itself may be what failed
                    file.flush()
                    Path(file.name).replace(kept)
                    logger.warning("What was recorded before the failure is in %s.", kept)
            raise
