"""Reads an index piece by piece, so that memory does not grow with its size."""

import json
import struct
from bisect import bisect_left
from contextlib import ExitStack
from pathlib import Path

from crawler.errors import UsageError
from crawler.index.format import ABOUT, FORMAT, LINKS, MARK, NAMES, NODE, NODES, name_of

_TWO_NODES = struct.Struct(NODE.format + NODE.format[1:])


class Index:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.nodes, self.links = self._counts()
        with ExitStack() as stack:
            try:
                self._files = {
                    name: stack.enter_context((folder / name).open("rb", buffering=0))
                    for name in (NAMES, NODES, LINKS)
                }
            except OSError as error:
                raise self._damaged(f"{error.filename}: {error.strerror}") from None
            names, links, _ = NODE.unpack(self._read(NODES, self.nodes * NODE.size, NODE.size))
            for name, size in ((NAMES, names), (LINKS, 4 * links)):
                if (folder / name).stat().st_size != size:
                    raise self._damaged(f"{name} has the wrong size")
            self.close = stack.pop_all().close

    def named(self, key: str) -> range:
        """The numbers of the nodes with this key."""
        return self._between(key, key + "\0")

    def within(self, host: str) -> tuple[range, range]:
        """The numbers of a reversed host with its pages, and of its subdomains with theirs."""
        return self._between(host, host + chr(ord(MARK) + 1)), self._between(host + ".", host + "/")

    def node(self, number: int) -> tuple[str, int]:
        """Its name, and how many links leave it."""
        key, out_degree = self._key(number)
        return name_of(key.decode(errors="replace")), out_degree

    def sources(self, number: int, most: int) -> tuple[tuple[int, ...], int]:
        """At most `most` of the nodes that link to this one, and how many there are in all."""
        _, start, _, _, end, _ = self._records(number)
        count = min(most, end - start)
        numbers = self._read(LINKS, 4 * start, 4 * count)
        return struct.unpack(f"<{count}I", numbers), end - start

    def _between(self, low: str, high: str) -> range:
        def first(key: str, start: int) -> int:
            wanted = key.encode(errors="replace")
            return bisect_left(range(self.nodes), wanted, start, key=lambda at: self._key(at)[0])

        start = first(low, 0)
        return range(start, first(high, start))

    def _key(self, number: int) -> tuple[bytes, int]:
        start, _, out_degree, end, _, _ = self._records(number)
        return self._read(NAMES, start, end - start), out_degree

    def _records(self, number: int) -> tuple[int, ...]:
        return _TWO_NODES.unpack(self._read(NODES, number * NODE.size, _TWO_NODES.size))

    def _read(self, name: str, start: int, size: int) -> bytes:
        # Not mmap: the pages that it touches would count as this process's memory.
        file = self._files[name]
        try:
            file.seek(start)
            content = file.read(size) if 0 <= size < 1 << 24 else b""
        except (OSError, OverflowError) as error:
            raise self._damaged(f"{name}: {error}") from None
        if len(content) != size:
            raise self._damaged(f"{name} is cut short or changed")
        return content

    def _counts(self) -> tuple[int, int]:
        try:
            about = json.loads((self._folder / ABOUT).read_bytes())
            newer = about["format"] > FORMAT
            if not newer:
                return int(about["nodes"]), int(about["links"])
        except FileNotFoundError:
            raise UsageError(
                f"{self._folder} is a folder, but not a link index. "
                "Make one with `coterie index build`, or name a file."
            ) from None
        except (OSError, ValueError, KeyError, TypeError):
            raise self._damaged(f"{ABOUT} cannot be read") from None
        raise UsageError(f"The index {self._folder} was built by a newer version. Upgrade Coterie.")

    def _damaged(self, cause: str) -> UsageError:
        return UsageError(f"The index {self._folder} is damaged ({cause}). Copy or build it again.")
