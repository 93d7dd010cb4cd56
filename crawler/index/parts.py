"""Checks the input files before any work is done: their kind, their size, and their end."""

import gzip
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path

from crawler.errors import UsageError
from crawler.text import shown

_BLOCK = 1 << 20  # bytes
_EDGE = re.compile(r"\d+\t\d+")
_VERTEX = re.compile(r"\d+\t(?!\d+(\t|$))[^\t]+(\t\d+)?")


@dataclass(frozen=True)
class Part:
    path: Path
    gzipped: bool
    first: str  # its first line, or nothing if it is empty

    @property
    def is_vertices(self) -> bool:
        return _VERTEX.fullmatch(self.first) is not None

    @property
    def is_edges(self) -> bool:
        return _EDGE.fullmatch(self.first) is not None


@dataclass(frozen=True)
class Size:
    lines: int
    unpacked: int  # bytes
    notes: list[str]


def look_at(paths: Sequence[Path]) -> list[Part]:
    """Each file once. A folder stands for the files in it, less hidden ones and `_SUCCESS`."""
    files: dict[Path, Path] = {}
    for path in paths:
        inside = sorted(path.glob("[!._]*")) if path.is_dir() else [path]
        if not inside:
            raise UsageError(f"The folder {path} is empty. Check the path.")
        files.update((each.resolve(), each) for each in inside)
    return [_look_at(path) for path in files.values()]


def check_kinds(vertices: Sequence[Part], edges: Sequence[Part]) -> None:
    """Common Crawl's files: an id and a reversed host in one, and two ids in the other."""
    for part in vertices:
        if part.is_edges:
            raise UsageError(f"{part.path} holds edges, not vertices. Swap --vertices and --edges.")
    for part in edges:
        # Without other parts, a number and a plain word may well be a link.
        if part.is_vertices and (vertices or "." in part.first):
            raise UsageError(f"{part.path} holds vertices, not edges. Put it after --vertices.")
    for part in (*vertices, *edges) if vertices else ():
        if not part.path.is_file():
            raise UsageError(f"{part.path} is not an ordinary file. Save the download first.")
        if part.first and not (part.is_vertices or part.is_edges):
            raise UsageError(
                f"{part.path} starts with {shown(part.first)}, unlike Common Crawl's files: an id, "
                "a tab, and a reversed host or another id. Check the download. "
                "For an edge list with names, drop --vertices."
            )


def measure(parts: Sequence[Part], progress: Callable[[float], None]) -> Size:
    """Reads every part to its end, since DuckDB does not check gzip's checksum."""
    files = [part.path for part in parts if part.path.is_file()]
    total, done = sum(path.stat().st_size for path in files), 0
    lines, unpacked, notes = 0, 0, []
    for path in files:
        with _opened(path) as (raw, file):
            last = b"\n"
            while block := file.read(_BLOCK):
                lines, unpacked, last = lines + block.count(b"\n"), unpacked + len(block), block
                progress((done + raw.tell()) / total)
            done += raw.tell()
            lines += not last.endswith(b"\n")
            if file is raw and not last.endswith(b"\n"):
                notes.append(f"{path} ends in the middle of a line. Check that it is whole.")
    return Size(lines, unpacked, notes)


def _look_at(path: Path) -> Part:
    if path.exists() and not (path.is_file() or path.is_dir()):
        return Part(path, False, "")  # a pipe can be read only once
    with _opened(path) as (raw, file):
        text = file.read(1000).decode("utf-8-sig", "replace")
        if not raw.tell():
            raise UsageError(f"{path} is empty. Download it again, or leave it out.")
        return Part(path, file is not raw, text.strip().partition("\n")[0].strip())


@contextmanager
def _opened(path: Path) -> Iterator[tuple[BufferedIOBase, BufferedIOBase]]:
    """The file as it is stored, and unpacked."""
    try:
        with path.open("rb") as raw:
            yield raw, gzip.GzipFile(fileobj=raw) if raw.peek().startswith(b"\x1f\x8b") else raw
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise UsageError(f"{path} is damaged or cut short ({error}). Download it again.") from None
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
