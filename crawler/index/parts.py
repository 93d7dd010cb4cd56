"""What the start of each input file shows, before any work is done: its kind and its size."""

import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from crawler.errors import UsageError
from crawler.text import shown

_SAMPLE = 1 << 18  # bytes
_EDGE = re.compile(r"\d+\t\d+")
_VERTEX = re.compile(r"\d+\t(?!\d+(\t|$))[^\t]+(\t\d+)?")


@dataclass(frozen=True)
class Part:
    path: Path
    gzipped: bool
    first: str  # its first line, or nothing if it is empty
    lines: int  # estimated
    size: int  # when unpacked, estimated

    @property
    def is_vertices(self) -> bool:
        return _VERTEX.fullmatch(self.first) is not None

    @property
    def is_edges(self) -> bool:
        return _EDGE.fullmatch(self.first) is not None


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
        if part.is_vertices:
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


def _look_at(path: Path) -> Part:
    try:
        size = path.stat().st_size
        if not (path.is_file() or path.is_dir()):
            return Part(path, False, "", 0, 0)  # a pipe can be read only once
        with path.open("rb") as file:
            sample = file.read(_SAMPLE)
        text, used = sample, len(sample)
        if gzipped := sample.startswith(b"\x1f\x8b"):
            unpacker = zlib.decompressobj(wbits=31)
            text = unpacker.decompress(sample, 16 * _SAMPLE)
            used -= len(unpacker.unused_data) + len(unpacker.unconsumed_tail)
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    except zlib.error as error:
        raise UsageError(f"{path} is damaged ({error}). Download it again.") from None
    first = text[:1000].decode("utf-8-sig", "replace").strip().partition("\n")[0].strip()
    scale = size / max(1, used)
    return Part(path, gzipped, first, round(text.count(b"\n") * scale), round(len(text) * scale))
