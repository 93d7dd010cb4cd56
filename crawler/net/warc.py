"""Cuts a WARC or ARC stream into its records.

A whole recording is read before a replay's first request. warcio, which writes ours, takes twice as
long for that. FastWARC is quick, but reads no ARC files.
"""

import re
from collections.abc import Iterator
from typing import IO, NamedTuple, TypeAlias

from crawler.net.headers import as_text

MAX_LINE = 2**20  # bytes

Fields: TypeAlias = list[tuple[str, str]]  # names are in lower case

_END_OF_HEAD = re.compile(rb"\n[ \t\r]*\n")
_FOLD = re.compile(r"[ \t\r]*\n(?=[ \t])")


class Record(NamedTuple):
    fields: dict[str, str]
    block: bytes  # for a response, the answer as it was sent
    is_whole: bool  # False: the block is only the start of a longer one


class DamagedError(Exception):
    """Something else stands where a record should begin."""


def records(stream: IO[bytes], most: int) -> Iterator[Record]:
    """Keeps up to `most` bytes of a block. Raises EOFError if the stream ends within a record."""
    while line := stream.readline(MAX_LINE):
        if line.isspace():
            continue
        fields = _warc_fields(stream) if line[:5].upper() == b"WARC/" else _arc_fields(line)
        if not (length := fields.get("content-length", "")).isdecimal() or len(length) > 18:
            raise DamagedError
        block = stream.read(min(int(length), most))
        _skip(stream, int(length) - len(block))
        yield Record(fields, block, len(block) == int(length))
        stream.readline(MAX_LINE)  # it is blank, unless the length was a little too small


def split_answer(block: bytes) -> tuple[str, Fields, bytes]:
    """The status line, the headers and the body of an HTTP answer."""
    end = _END_OF_HEAD.search(block)
    head, body = (block[: end.start()], block[end.end() :]) if end else (block, b"")
    status_line, _, rest = _text(head).partition("\n")
    return status_line.rstrip(), _fields(rest), body


def _warc_fields(stream: IO[bytes]) -> dict[str, str]:
    """Of a repeated field, the first counts."""
    lines = []
    while (line := stream.readline(MAX_LINE)).strip():
        lines.append(line)
    if not line.endswith(b"\n"):
        raise EOFError
    return dict(reversed(_fields(_text(b"".join(lines)))))


def _arc_fields(line: bytes) -> dict[str, str]:
    """Its one line has an address, an IP address, a time, a media type and a length."""
    if not line.endswith(b"\n"):
        raise EOFError
    values = _text(line).rstrip().rsplit(" ", 4)
    if len(values) < 5:
        raise DamagedError
    return {"warc-type": "response", "warc-target-uri": values[0], "content-length": values[4]}


def _fields(lines: str) -> Fields:
    if "\n " in lines or "\n\t" in lines:
        lines = _FOLD.sub("", lines)
    pairs = [line.partition(":") for line in lines.split("\n")]
    return [(name.rstrip().lower(), value.strip()) for name, colon, value in pairs if colon]


def _text(head: bytes) -> str:
    try:
        return head.decode()
    except UnicodeDecodeError:  # one line in Latin-1 must not spoil another in UTF-8
        return "\n".join(map(as_text, head.split(b"\n")))


def _skip(stream: IO[bytes], size: int) -> None:
    while size:
        if not (skipped := len(stream.read(min(size, 2**20)))):
            raise EOFError
        size -= skipped
