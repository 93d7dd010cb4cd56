"""Reads an answer's status line and headers as tolerantly as a browser does.

aiohttp's parser is strict, as a server's must be. Each head is written anew before it sees it.
"""

import re
from typing import Any

from aiohttp.client_proto import ResponseHandler

MAX_HEAD = 256 * 1024  # bytes, as in Chromium

_STATUS_LINE = re.compile(rb"(?i).{0,4}?http(?:/(\d)(?:\.(\d))?\S*)?[ \t]*(\d{3})?", re.DOTALL)
_END_OF_HEAD = re.compile(rb"\n\r?\n")
_FOLD = re.compile(rb"\r?\n[ \t]+")
_HEADER = re.compile(rb"(?m)^([!#-'*+.^-`|~\w-]+)[ \t]*:(.*)$")
_CONTROL = re.compile(rb"[\0-\x08\x0a-\x1f\x7f]")
_BARE_PAGE = re.compile(rb"(?i)\s*<(?:!doctype|html)")


class TolerantHandler(ResponseHandler):
    """One connection. `_head` collects bytes while a head is expected, and is None in a body."""

    _head: bytes | None = None
    _last_bytes = b""

    def set_response_params(self, **params: Any) -> None:
        self._head = self._last_bytes = b""
        super().set_response_params(**params)

    def data_received(self, data: bytes) -> None:
        while data and self._head is not None:
            received, data = self._head + data, b""
            if _BARE_PAGE.match(received):  # HTTP/0.9 has no head
                received = b"HTTP/1.0 200\n\n" + received
            status = _STATUS_LINE.match(received)
            end = _END_OF_HEAD.search(received, status.end()) if status else None
            if status and end:
                interim = (status[3] or b"").startswith(b"1")
                self._head, data = b"" if interim else None, received[end.end() :]
                # Apart from the body, so that junk after the body cannot undo the whole answer.
                super().data_received(_tidy(status, received[status.end() : end.start()]))
            elif len(received) < (MAX_HEAD if status else len(b"junkHTTP")):
                self._head = received
            else:
                self._head, data = None, received  # not HTTP, as the parser will say
        if self._head is None:
            self._last_bytes = (self._last_bytes + data[-64:])[-64:]
            super().data_received(data)

    def connection_lost(self, exc: BaseException | None) -> None:
        # A page that reaches its end tag is whole, whatever length was announced.
        body = self._payload
        if body and not body.is_eof() and self._last_bytes.rstrip().lower().endswith(b"</html>"):
            self._parser = None
            body.feed_eof()
        super().connection_lost(exc)


def _tidy(status: re.Match[bytes], rest: bytes) -> bytes:
    """Lines that are no headers are dropped, and the body's length is stated in one way only."""
    lines, chunked = [], False
    lengths: set[bytes] = set()
    for name, given in _HEADER.findall(_FOLD.sub(b" ", rest).partition(b"\n")[2]):
        value = _CONTROL.sub(b" ", given).strip()
        if name.lower() == b"content-length":
            lengths.update(each.strip() for each in value.split(b","))
        elif name.lower() == b"transfer-encoding":
            chunked = chunked or b"chunked" in value.lower()
        else:
            lines.append(b"%b: %b" % (name, value))
    if chunked:
        lines.append(b"Transfer-Encoding: chunked")
    else:
        # Lengths that differ stay, and the parser refuses them, as a browser does.
        numbers = {int(each) for each in lengths if each.isdigit() and len(each) < 19}
        lines += [b"Content-Length: %d" % number for number in numbers]
    version = b"1.1" if (status[1] or b"1", status[2] or b"0") >= (b"1", b"1") else b"1.0"
    return b"\r\n".join([b"HTTP/%b %b -" % (version, status[3] or b"200"), *lines, b"", b""])
