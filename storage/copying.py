"""Copies a SQLite database into PostgreSQL."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from storage.database import Database
from storage.errors import StorageError
from storage.schema import attempts, entries, runs, studies

ROWS_AT_ONCE = {entries: 1000, runs: 10, studies: 10, attempts: 1000}  # a run can be megabytes


def copy(source: Database, target: Database) -> dict[str, int]:
    """All or nothing, and runs keep their numbers. Returns the count of rows by table."""
    counts = {table.name: 0 for table in ROWS_AT_ONCE}
    with target.writing() as new:
        new.exec_driver_sql(f"LOCK TABLE {', '.join(counts)} IN EXCLUSIVE MODE")
        if any(new.scalar(sa.select(sa.exists().select_from(table))) for table in ROWS_AT_ONCE):
            raise StorageError(
                f"The database {target.name} holds links or runs already, so nothing was copied. "
                "Copy into a new, empty database."
            )
        for table, rows in _chunks(source):
            new.execute(sa.insert(table), rows)
            counts[table.name] += len(rows)
        for table in (runs, studies, attempts):
            sequence = sa.func.pg_get_serial_sequence(table.name, "id")
            new.execute(sa.select(sa.func.setval(sequence, sa.func.max(table.c.id))))
    return counts


def _chunks(source: Database) -> Iterator[tuple[sa.Table, list[dict[str, Any]]]]:
    """A generator, so that the target's errors are not blamed on the source."""
    with source.reading() as old:
        old.exec_driver_sql("BEGIN")  # one snapshot, though a crawl may be writing
        for table, size in ROWS_AT_ONCE.items():
            for rows in old.execute(sa.select(table)).mappings().partitions(size):
                yield table, [dict(row) for row in rows]
