"""Stored runs. Each is one self-contained document, so it outlives the cache it came from."""

import json
import zlib
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from storage.database import Database
from storage.schema import runs, studies

LARGEST_NUMBER = 2**31 - 1


@dataclass(frozen=True, slots=True)
class Listing:
    number: int
    created_at: float
    summary: dict[str, Any]
    study: int | None
    name: str  # the study's, if it has one


def save(
    database: Database, created_at: float, summary: dict[str, Any], document: dict[str, Any]
) -> int:
    """Store a run, and return its number."""
    packed = zlib.compress(json.dumps(document, separators=(",", ":")).encode(), level=3)
    insert = sa.insert(runs).values(
        created_at=created_at, summary=json.dumps(summary), document=packed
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


def listings(database: Database, limit: int | None = None) -> list[Listing]:
    """The newest first."""
    query = (
        sa.select(runs.c.id, runs.c.created_at, runs.c.summary, runs.c.study, studies.c.name)
        .outerjoin_from(runs, studies, runs.c.study == studies.c.id)
        .order_by(runs.c.id.desc())
    )
    with database.reading() as connection:
        rows = connection.execute(query.limit(limit)).all()
    return [
        Listing(row.id, row.created_at, json.loads(row.summary), row.study, row.name or "")
        for row in rows
    ]
