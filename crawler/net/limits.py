"""Reads a body without letting it grow past a limit, however it was compressed."""

import io
import sys
import zlib
from collections.abc import AsyncIterable

import brotli

from crawler.errors import ReadError
from crawler.net.headers import Headers
from crawler.problems import Problem

if sys.version_info >= (3, 14):
    from compression import zstd as zstd
else:
    from backports import zstd as zstd

MAX_BODY = 20 * 2**20  # bytes, before and after each decompression
MAX_CODINGS = 3
MAX_MEMBERS = 100  # gzip streams joined end to end
GZIP = b"\x1f\x8b"


async def receive(
    stream: AsyncIterable[bytes], headers: Headers, limit: int
) -> tuple[bytes, ReadError | None]:
    """The body as sent, and why it ended early if it did.

    If it is longer than `limit`, only a little more than that is read.
    """
    chunks, size = [], 0
    try:
        async for chunk in stream:
            chunks.append(chunk)
            size += len(chunk)
            if size > limit:
                break
            if chunks[0].startswith(GZIP) and _ends_under_plain_length(chunks, size, headers):
                return b"".join(chunks), ReadError(Problem.BAD_REPLY, "its length is wrong")
    except ReadError as error:
        return b"".join(chunks), error
    return b"".join(chunks), None


def _ends_under_plain_length(chunks: list[bytes], size: int, headers: Headers) -> bool:
    """Some servers announce the length before compression, and then no more ever comes.

    That length is also what the last four bytes of a gzip stream hold.
    """
    plain_length = int.from_bytes(b"".join(chunks[-4:])[-4:], "little")
    return size < plain_length and str(plain_length) == headers.get("content-length")


def decompress(
    body: bytes, content_encoding: str, limit: int, partial: bool = False
) -> tuple[bytes, bool]:
    """Undo Content-Encoding. Returns at most `limit` bytes, and whether there were more."""
    codings = content_encoding.lower().replace(",", " ").split()
    if len(codings) > MAX_CODINGS:
        raise ReadError(Problem.TOO_LARGE, "its body is compressed too many times over")
    cut = len(body) > limit
    for coding in reversed(codings):
        body = _undo(coding, body, limit + 1, whole=not (cut or partial)) if body else body
        cut = cut or len(body) > limit
    return body[:limit], cut


def _undo(coding: str, body: bytes, most: int, whole: bool) -> bytes:
    try:
        if coding in ("gzip", "x-gzip"):
            # Some servers and archives keep the header on a body that they have already decoded.
            return _gunzip(body, most, whole) if body.startswith(GZIP) else body
        if coding == "deflate":
            wrapped = body[0] & 15 == 8 and int.from_bytes(body[:2]) % 31 == 0
            return _inflate(body, zlib.MAX_WBITS if wrapped else -zlib.MAX_WBITS, most, whole)[0]
        if coding == "br":
            decoder = brotli.Decompressor()
            plain = bytes(decoder.process(body, output_buffer_limit=most))
            if whole and len(plain) < most and not decoder.is_finished():
                raise brotli.error("the stream ends early")
            return plain
        if coding == "zstd":
            return _unzstd(body, most, whole)
    except (zlib.error, brotli.error, zstd.ZstdError) as error:
        raise ReadError(Problem.BAD_REPLY, f"its {coding} body is damaged") from error
    if coding in ("compress", "dcb", "dcz"):
        raise ReadError(Problem.BAD_REPLY, f"it came in {coding}, which was not asked for")
    return body  # "identity", or a charset put in the wrong header


def _gunzip(body: bytes, most: int, whole: bool) -> bytes:
    plain = b""
    for _ in range(MAX_MEMBERS):
        member, body = _inflate(body, 16 + zlib.MAX_WBITS, most - len(plain), whole)
        plain += member
        if len(plain) >= most or not body.startswith(GZIP):
            return plain
    raise ReadError(Problem.TOO_LARGE, "its body is compressed in too many pieces")


def _unzstd(body: bytes, most: int, whole: bool) -> bytes:
    if body.lstrip().startswith(b"<"):
        return body  # already decoded, as a gzip body may be
    plain = bytearray()
    try:
        with zstd.ZstdFile(io.BytesIO(body)) as file:
            while len(plain) < most and (part := file.read1(most - len(plain))):
                plain += part
    except EOFError:
        if whole:
            raise zstd.ZstdError("the stream ends early") from None
    return bytes(plain)


def _inflate(body: bytes, window: int, most: int, whole: bool) -> tuple[bytes, bytes]:
    """One stream's content, and what follows the stream."""
    inflater = zlib.decompressobj(window)
    plain = inflater.decompress(body, most)
    if whole and len(plain) < most and not inflater.eof:
        raise zlib.error("the stream ends early")
    return plain, inflater.unused_data
