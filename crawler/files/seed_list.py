"""What a file of seeds says: the seeds, the user's other columns, and the status of each row."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self
from unicodedata import normalize

from crawler import files
from crawler.errors import FileError
from crawler.files.rows import squash
from crawler.files.text import TextFile, require_decoded
from crawler.log import logger
from crawler.text import counted, shown

# The values of a column called status, as Hyphe writes them, that keep a row from being a seed.
OUT = "OUT"
NOT_SEEDS = (OUT, "UNDECIDED", "DISCOVERED")


@dataclass(frozen=True, slots=True)
class SeedRow:
    line: int
    name: str  # of the node, as it was typed
    cells: Mapping[str, str]  # the filled ones, by the name of their column


@dataclass(frozen=True, slots=True)
class SeedList:
    seeds: list[str] = field(default_factory=list)  # in order, and each once
    out: list[str] = field(default_factory=list)  # that the user has ruled out
    rows: list[SeedRow] = field(default_factory=list)  # that have other cells, seeds or not
    notes: list[str] = field(default_factory=list)  # what was guessed or left out

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(name for row in self.rows for name in row.cells))

    def after(self, typed: Sequence[str]) -> Self:
        """With these seeds in front. What the user types outranks the file's status."""
        seeds = list(dict.fromkeys([*typed, *self.seeds]))
        return replace(self, seeds=seeds, out=[name for name in self.out if name not in typed])

    def with_cells(self, cells: Mapping[str, Mapping[str, str]]) -> Self:
        """With what the user typed about some of its seeds."""
        typed = [SeedRow(0, seed, cells[seed]) for seed in self.seeds if seed in cells]
        return replace(self, rows=[*self.rows, *typed])

    def logged(self) -> Self:
        for note in self.notes:
            logger.warning("%s", note)
        return self


def seed_list(rows: Sequence[SeedRow], file: TextFile) -> SeedList:
    """Raises FileError if there is no seed."""
    if not rows:
        raise FileError("the file holds no seeds", "Write one seed a line")
    seeds = dict.fromkeys(row.name for row in rows if _status(row) not in NOT_SEEDS)
    if not seeds:
        raise FileError(
            "every row has the status OUT, UNDECIDED or DISCOVERED",
            "Give the seeds the status IN, or rename the column",
        )
    out = dict.fromkeys(row.name for row in rows if _status(row) == OUT and row.name not in seeds)
    if skipped := Counter(_status(row) for row in rows if _status(row) in NOT_SEEDS):
        counts = ", ".join(f"{count:,} {status}" for status, count in skipped.items())
        file.note(
            f"By the column status, {counted(skipped.total(), 'row')} gave no seed: {counts}. "
            "To use every row, rename that column."
        )
        if odd := [row for row in rows if _status(row) not in ("", "IN", *NOT_SEEDS)]:
            file.note(f"The status in line {odd[0].line} is not known, so that row gave a seed.")
    return SeedList(list(seeds), list(out), _readable(rows, file), file.notes)


def _status(row: SeedRow) -> str:
    text = next((text for name, text in row.cells.items() if squash(name) == "status"), "")
    return squash(normalize("NFKC", text)).upper()


def _readable(rows: Sequence[SeedRow], file: TextFile) -> list[SeedRow]:
    """Less the columns that do not decode. The seeds are of use without them."""
    faults: dict[str, FileError] = {}
    for row in rows:
        for name, text in row.cells.items():
            try:
                require_decoded(f"{name} {text}")
            except FileError as fault:
                faults.setdefault(name, fault.at(row.line))
    if faults:
        first, names = next(iter(faults.values())), ", ".join(map(shown, faults))
        file.note(f"Left out: the text of {names}. In line {first.line}, {first}")
    kept = (
        replace(row, cells={name: text for name, text in row.cells.items() if name not in faults})
        for row in rows
    )
    return [row for row in kept if row.cells]


def seeds_of(
    typed: Sequence[str] | None,
    path: Path | None,
    encoding: str | None = None,
    read_as: Sequence[str] = (),
) -> SeedList:
    """The seeds that were typed, and then those of a file, if there is one."""
    listed = SeedList()
    if path:
        listed = files.read_seed_list(path, encoding=encoding, read_as=read_as)
    return listed.logged().after(typed or ())
