"""An answer's headers, as plain data.

httpx's own are searched anew for each name, and a process that only reads pages would take twice as
long to start if it had to import httpx.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Self


class Headers(Mapping[str, str]):
    """Names are in lower case. The values of a repeated name are joined by commas."""

    def __init__(self, raw: Iterable[tuple[bytes, bytes]] = ()) -> None:
        self.raw = list(raw)  # as they were sent
        self._values: dict[str, list[str]] = {}
        for name, value in self.raw:
            self._values.setdefault(as_text(name).lower(), []).append(as_text(value))

    @classmethod
    def of(cls, values: Mapping[str, str]) -> Self:
        return cls((name.encode(), value.encode()) for name, value in values.items())

    def __getitem__(self, name: str) -> str:
        return ", ".join(self._values[name.lower()])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def get_list(self, name: str) -> list[str]:
        return self._values.get(name.lower(), [])


def as_text(sent: bytes) -> str:
    try:
        return sent.decode()
    except UnicodeDecodeError:
        return sent.decode("latin-1")
