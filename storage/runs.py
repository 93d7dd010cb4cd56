"""Stored runs. Each is one self-contained document, so it outlives the cache it came from."""

import json
import zlib
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from storage.database import Database
from storage.listing import LARGEST_NUMBER, QUERY, bounds, of_row
from storage.listing import Listing as Listing
from storage.schema import runs


def save(
    database: Database, created_at: float, summary: dict[str, Any], document: dict[str, Any]
) -> int:
    """Store a run, and return its number."""
    insert = sa.insert(runs).values(
        created_at=created_at, summary=json.dumps(summary), document=_packed(document)
    )
    with database.writing() as connection:
        number: int = connection.execute(insert.returning(runs.c.id)).scalar_one()
    return number


def load(database: Database, number: int) -> dict[str, Any] | None:
    query = sa.select(runs.c.document).where(runs.c.id == min(number, LARGEST_NUMBER))
    with database.reading() as connection:
        packed = connection.scalar(query)
    try:
        return None if packed is None else json.loads(zlib.decompress(packed))
    except (zlib.error, TypeError, ValueError) as error:
        raise database.damaged() from error


def amend(database: Database, number: int, changes: dict[str, Any]) -> None:
    """Set some keys of a run's document, unless the run has been deleted."""
    with database.writing() as connection:
        if (document := load(database, number)) is not None:
            packed = _packed({**document, **changes})
            connection.execute(sa.update(runs).where(runs.c.id == number).values(document=packed))


def requests_before(database: Database, number: int) -> int:
    """Those of the earlier runs of a run's study. A run that repeats another made none."""
    own, *before = (each for each in listings(database) if each.number <= number)
    listed = [each for each in before if own.study is not None and each.study == own.study]
    return sum(each.summary["requests"] for each in listed if each.origin == each.number)


def exists(database: Database, number: int) -> bool:
    return listing(database, number) is not None


def describe(database: Database, number: int, action: str, origin: int) -> None:
    """Say what a run did. Call it in the transaction that stores the run."""
    this = runs.c.id == number
    with database.writing() as connection:
        summary = json.loads(connection.execute(sa.select(runs.c.summary).where(this)).scalar_one())
        summary.update(action=action, origin=origin)
        connection.execute(sa.update(runs).where(this).values(summary=json.dumps(summary)))


def listing(database: Database, number: int) -> Listing | None:
    return next(iter(_listed(database, bounds(number=number))), None)


def listings(database: Database, limit: int | None = None) -> list[Listing]:
    """The newest first."""
    return _listed(database, bounds(limit))


def _packed(document: dict[str, Any]) -> bytes:
    packer = zlib.compressobj(level=3)
    packed = [packer.compress(piece.encode()) for piece in _in_pieces(document, depth=2)]
    return b"".join([*packed, packer.flush()])


def _in_pieces(value: Any, depth: int) -> Iterator[str]:
    """As JSON. To hold the whole text of a large run would take much memory."""
    if not (depth and value and isinstance(value, dict)):
        yield json.dumps(value, separators=(",", ":"))
        return
    for number, (key, inner) in enumerate(value.items()):
        yield f"{',' if number else '{'}{json.dumps(str(key))}:"
        yield from _in_pieces(inner, depth - 1)
    yield "}"


def _listed(database: Database, wanted: dict[str, int]) -> list[Listing]:
    with database.reading() as connection:
        return list(map(of_row, connection.execute(sa.text(QUERY), wanted)))
