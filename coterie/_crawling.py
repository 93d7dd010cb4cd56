"""Crawling, and all that can be done with a stored result."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import networkx as nx

import crawler
from coterie._graphs import stored
from coterie._waiting import wait_for
from crawler.api import fields_of
from crawler.files.seed_list import seeds_of
from crawler.log import logger
from crawler.options import Options, database_location
from crawler.report import diff, formats, why
from crawler.results import naming, runs
from crawler.results import result as plain
from crawler.studies import columns, deleting, nodes, renaming, saving
from crawler.studies.nodes import Names
from crawler.studies.refining import Changes, Refinement, those_given
from crawler.studies.seeding import FirstCrawl
from crawler.studies.spreadsheet import read_sheet

Place: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Result(crawler.Result):
    """A stored run. It never changes: each method that makes a change returns a new one."""

    _db: str = field(default="", repr=False, compare=False)

    def why(self, node: str | int) -> dict[str, Any]:
        """Why the node is in or out, as `coterie why --format json` gives it."""
        return why.explain(self, why.find_node(self, str(node)))

    def diff(self, newer: "Result | str | int") -> dict[str, Any]:
        """The changes from this run to another, as `coterie diff --format json` gives them."""
        if not isinstance(newer, crawler.Result):
            with runs.open_database(self._db) as database:
                number = naming.number_of(database, str(newer), like=self.run)
            newer = load(number, self._db)
        return diff.compare(self, newer).to_dict()

    def refine(
        self,
        *,
        keep: Names = (),
        drop: Names = (),
        reset: Names = (),
        name: str | None = None,
        size: int | str | None = None,
        budget: int | None = None,
        proxy: str | None = None,
        contact: str | None = None,
        learn: bool = False,
        add_seed: Names = (),
        seeds_file: Place | None = None,
        encoding: str | None = None,
    ) -> "Result":
        """A new run with this one's seeds, options and decisions, as `coterie refine` makes it."""
        options = those_given(size=size, budget=budget, proxy=proxy, contact=contact)
        added = seeds_of(nodes.listed(add_seed), _path(seeds_file), encoding)
        changes = Changes(keep, drop, reset, name, options, added, learn=learn)
        return _from(wait_for(lambda: Refinement(self, changes, self._db).run_alone()), self._db)

    def annotate(
        self,
        cells: Mapping[Any, Mapping[str, Any]] | Place | None = None,
        *,
        colour: str | None = None,
        encoding: str | None = None,
    ) -> "Result":
        """Write in the study's columns, from `{node: {column: text}}` or from a spreadsheet."""
        if isinstance(cells, str | os.PathLike):
            texts, remarks = read_sheet(Path(cells).expanduser(), encoding).cells_for(self)
            for remark in remarks:
                logger.warning("%s", remark)
        else:
            texts = {
                str(node): {str(column): _text(value) for column, value in row.items()}
                for node, row in (cells or {}).items()
            }
        with runs.open_database(self._db) as database:
            return _from(columns.annotate(database, self, texts, colour), self._db)

    def rename_groups(self, names: Mapping[Any, str]) -> "Result":
        """From `{old: new}`, where `old` is a group's name or one of its members."""
        texts = {str(old): _text(new) for old, new in names.items()}
        with runs.open_database(self._db) as database:
            return _from(renaming.rename_groups(database, self, texts), self._db)

    def delete(self) -> None:
        """Delete this run's whole study, without asking."""
        with runs.open_database(self._db) as database:
            deleting.delete(database, self)

    def save(self, path: Place, format: str | None = None, *, notes: bool = True) -> None:
        """Write a report, a figure, an export or the study. The file's ending picks the format."""
        output = Path(path).expanduser()
        saving.write(self, formats.choose_format(format, output), output, self._db, notes)


def crawl(seeds: Names, *, seeds_file: Place | None = None, **options: Any) -> Result:
    """Find the one community that holds all the seeds, and store the run.

    The options are those of `coterie crawl`, with underscores: `max_time="10m"`, `per_host=2`.
    `graph` may be a NetworkX graph too. Raises CoterieError if there is no result.
    """
    db = _location(options.pop("db", None))
    if isinstance(options.get("graph"), nx.Graph):
        seeds = [str(seeds)] if seeds in options["graph"] else seeds  # a node may be a tuple
        options["graph"] = stored(options["graph"], db)
    parsed = Options.parse({**options, "db": db})
    listed = seeds_of(nodes.listed(seeds), _path(seeds_file), parsed.encoding, parsed.read_as)
    return _from(wait_for(lambda: FirstCrawl(listed, parsed).run_alone()), db)


def load(run: str | int = "last", db: Place | None = None) -> Result:
    """A stored run, by its number, its study's name, a date, or as "last"."""
    location = _location(db)
    with runs.open_database(location) as database:
        return _from(runs.load(database, run), location)


def _from(result: plain.Result, db: str) -> Result:
    return Result(**fields_of(result), _db=db)


def _location(db: Place | None) -> str:
    """Whole, so that a result finds its database after a change of folder."""
    location = database_location(None if db is None else os.fspath(db))
    return location if "://" in location else str(Path(location).expanduser().absolute())


def _path(place: Place | None) -> Path | None:
    return None if place is None else Path(place).expanduser()


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return "" if value is None or value != value else str(value)  # pandas has NaN for nothing
