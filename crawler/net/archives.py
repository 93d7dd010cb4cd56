"""Reads the records of a WARC, WACZ or ARC file, whichever tool wrote it."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote

from crawler import urls
from crawler.errors import UsageError
from crawler.log import logger
from crawler.net import warc
from crawler.net.limits import GZIP, MAX_BODY, zstd

DAMAGE = (
    warc.DamagedError,
    EOFError,
    gzip.BadGzipFile,
    zipfile.BadZipFile,
    NotImplementedError,  # zipfile's, for a version number that does not exist
    zlib.error,
    zstd.ZstdError,
)
ZSTD = b"\x28\xb5\x2f\xfd"  # how such a file starts
LINKLESS = ("image/", "video/", "audio/", "font/", "application/pdf", "application/zip")
MAX_BLOCK = 2 * MAX_BODY  # with room for the headers and the marks between chunks

_STATUS = re.compile(r"\S* +([0-9]{1,9})(?!\S)")


@dataclass(frozen=True, slots=True)
class Capture:
    url: str
    status: int | None  # None: a revisit that repeats the original's status and headers
    headers: warc.Fields  # most of a recording is never asked for, so nothing more is made of them
    body: bytes | None  # still compressed; None: a revisit, whose body is the original's
    keys: list[str]  # what revisits call this record, or what this revisit calls its original
    partial: bool = False  # the recorder kept only the start of the body


def captures(path: Path) -> Iterator[Capture]:
    """A recording that breaks off, as when its tool was killed, is used as far as it goes."""
    whole = 0
    try:
        for stream in _warc_streams(path):
            try:
                for capture in filter(None, map(_capture, warc.records(stream, MAX_BLOCK))):
                    whole += 1
                    yield capture
            except EOFError:
                if not whole:
                    raise
                logger.warning(
                    "%s is cut short. What it lacks is counted as missing from the recording.", path
                )
    except DAMAGE as error:
        raise UsageError(
            f"{path} is not a WARC or WACZ file, or is damaged or cut short. "
            "Copy it again, or make one with --record."
        ) from error
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}. Check the path.") from error


def _warc_streams(path: Path) -> Iterator[Any]:
    with path.open("rb") as file:
        if file.peek(4)[:4] != b"PK\x03\x04":
            yield _unzipped(file)
            return
        with zipfile.ZipFile(file) as package:
            for name in sorted(package.namelist()):
                if name.endswith((".warc", ".warc.gz", ".warc.zst", ".arc", ".arc.gz")):
                    with _opened(package, name, path) as member:
                        yield _unzipped(member)


def _opened(package: zipfile.ZipFile, name: str, path: Path) -> IO[bytes]:
    try:
        return package.open(name)
    except OSError as error:  # its listing points to before the start of the file
        raise zipfile.BadZipFile from error
    except RuntimeError as error:
        raise UsageError(
            f"{path} is encrypted, or packed in an unusual way. "
            "Unpack it, and give the WARC file that it holds."
        ) from error


class _Gunzipped(gzip.GzipFile):
    def readinto(self, buffer: Any) -> int:
        """Hands over all that comes before a break, which a full read would lose."""
        return self.readinto1(buffer)


def _unzipped(stream: Any) -> Any:
    """A file may be compressed whole, or record by record."""
    start = stream.peek(4)[:4]
    if start == ZSTD:
        return zstd.ZstdFile(stream)
    return io.BufferedReader(_Gunzipped(fileobj=stream)) if start.startswith(GZIP) else stream


def _capture(record: warc.Record) -> Capture | None:
    def field(name: str) -> str:
        return record.fields.get(name, "").strip("<>")

    kind = field("warc-type")
    if kind not in ("response", "revisit", "resource"):
        return None
    if not (url := _identity(field("warc-target-uri"))):
        return None
    if kind == "resource":
        status, headers, body = 200, [("content-type", field("content-type"))], record.block
    else:
        status, headers, body = _answer(record.block)
    digest = field("warc-payload-digest")
    if kind == "revisit":
        original = _identity(field("warc-refers-to-target-uri")) or url
        keys = [field("warc-refers-to"), digest, original]
        return Capture(url, None if status in (0, 304) else status, headers, None, keys)
    if not status:
        return None
    if _value(headers, "content-type").startswith(LINKLESS):
        body = b""
    elif "chunked" in _value(headers, "transfer-encoding"):
        body = _without_chunks(body)
    is_partial = bool(field("warc-truncated")) or not record.is_whole
    keys = [field("warc-record-id"), digest, url]
    return Capture(url, status, headers, body[: MAX_BODY + 1], keys, is_partial)


def _answer(block: bytes) -> tuple[int, warc.Fields, bytes]:
    """The status is zero if the block is no HTTP answer."""
    status_line, headers, body = warc.split_answer(block)
    status = _STATUS.match(status_line)
    if status is None:
        return 0, [], b""
    return int(status[1]), [_unescaped(*header) for header in headers], body


def _unescaped(name: str, value: str) -> tuple[str, str]:
    """warcio escapes the whole of a header that is not ASCII, the colon of an address included."""
    is_escaped = name == "location" and value.startswith(("http%3A//", "https%3A//"))
    return name, unquote(value) if is_escaped else value


def _without_chunks(body: bytes) -> bytes:
    from warcio.bufferedreaders import ChunkedDataReader

    joined: bytes = ChunkedDataReader(io.BytesIO(body)).read(MAX_BODY + 1)
    return joined


def _value(headers: warc.Fields, wanted: str) -> str:
    return ", ".join([value for name, value in headers if name == wanted]).lower()


def _identity(target: str) -> str | None:
    try:
        return urls.normalize(target)
    except ValueError:
        return None
