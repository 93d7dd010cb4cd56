"""Stores results as runs, and brings them back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from typing import Any

from crawler import entry
from crawler.errors import CoterieError, UsageError
from crawler.options import database_location
from crawler.results.result import Cost, Result
from detect.protocol import Level, Step, Stop
from detect.settings import Backlinks
from storage import runs
from storage.database import Database
from storage.errors import StorageError

VERSION = 1  # of the stored document; every later version reads all the earlier ones


@contextmanager
def open_database(location: str | None) -> Iterator[Database]:
    try:
        with Database(database_location(location)) as database:
            yield database
    except StorageError as error:
        raise CoterieError(str(error)) from error


def save(database: Database, result: Result) -> Result:
    """Store the result, and return it with its run's number."""
    summary = {
        "seeds": result.seeds,
        "method": result.method,
        "unit": result.unit,
        "members": len(result.members),
        "stop": result.stop.reason,
        "requests": result.cost.requests,
    }
    return replace(result, run=runs.save(database, result.created_at, summary, _encode(result)))


def load(database: Database, run: str) -> Result:
    """`run` is a number or "last"."""
    if run != "last" and not (run.isascii() and run.isdigit()):
        raise UsageError(f"{run!r} is not a run. Give a number from `coterie runs`, or last.")
    stored = runs.load(database, None if run == "last" else int(run))
    if stored is None and run == "last":
        raise CoterieError(f"{database.name} holds no run yet. Crawl first, or check --db.")
    if stored is None:
        raise CoterieError(f"{database.name} holds no run {run}. `coterie runs` lists its runs.")
    number, document = stored
    if document.pop("version") > VERSION:
        raise CoterieError(f"Run {number} was stored by a newer version. Upgrade Coterie.")
    return _decode({**document, "run": number})


def _encode(result: Result) -> dict[str, Any]:
    return {
        "version": VERSION,
        **{each.name: getattr(result, each.name) for each in fields(result)},
        "stop": asdict(result.stop),
        "cost": asdict(result.cost),
        "levels": [[list(level.members), level.score] for level in result.levels],
        "trace": [[step.node, step.score, step.removed] for step in result.trace],
        "entries": {node: entry.encode(each) for node, each in result.entries.items()},
    }


def _decode(document: dict[str, Any]) -> Result:
    typed = {
        "stop": Stop(**document["stop"]),
        "cost": Cost(**document["cost"]),
        "levels": [Level(*level) for level in document["levels"]],
        "trace": [Step(*step) for step in document["trace"]],
        "backlinks": Backlinks(document["backlinks"]),
        "entries": {node: entry.decode(body) for node, body in document["entries"].items()},
    }
    return Result(**{**document, **typed})
