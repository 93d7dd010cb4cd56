"""The history of scheduled jobs: one attempt for each time that a job fell due."""

from collections.abc import Callable
from dataclasses import dataclass

import sqlalchemy as sa

from storage.database import Database
from storage.schema import attempts, runs


@dataclass(frozen=True, slots=True)
class Attempt:
    id: int
    job: str
    started_at: float
    ended_at: float | None
    run: int | None
    failed: bool
    detail: str

    @property
    def good(self) -> bool:
        return self.ended_at is not None and not self.failed


def history(database: Database, job: str) -> list[Attempt]:
    """The newest first."""
    query = sa.select(attempts).where(attempts.c.job == job).order_by(attempts.c.id.desc())
    with database.reading() as connection:
        return [Attempt(*row) for row in connection.execute(query)]


def last_ended(database: Database) -> dict[str, Attempt]:
    """By job."""
    newest = sa.select(sa.func.max(attempts.c.id)).where(attempts.c.ended_at.is_not(None))
    query = sa.select(attempts).where(attempts.c.id.in_(newest.group_by(attempts.c.job)))
    with database.reading() as connection:
        return {row.job: Attempt(*row) for row in connection.execute(query)}


def begin(database: Database, job: str, now: float) -> Attempt:
    insert = sa.insert(attempts).values(job=job, started_at=now, failed=False, detail="")
    with database.writing() as connection:
        return Attempt(**connection.execute(insert.returning(attempts)).one()._asdict())


def store_run(database: Database, attempt: int, save: Callable[[], int | None]) -> int | None:
    """The attempt's run. `save` stores one, in the same transaction, unless it has one already."""
    this = attempts.c.id == attempt
    with database.writing() as connection:
        run: int | None = connection.scalar(sa.select(attempts.c.run).where(this).with_for_update())
        if run is None:
            run = save()
            connection.execute(sa.update(attempts).where(this).values(run=run))
    return run


def end(database: Database, attempt: int, now: float, failed: bool, detail: str) -> None:
    update = sa.update(attempts).where(attempts.c.id == attempt)
    with database.writing() as connection:
        connection.execute(update.values(ended_at=now, failed=failed, detail=detail))


def prune(database: Database, job: str, keep: int | None) -> list[Attempt]:
    """Delete all but the job's newest `keep` runs and its last good one. Returns what went."""
    past = history(database, job)
    stored = [each for each in past if each.run is not None]
    kept = {*past[:1], *stored[:keep], *[each for each in past if each.good][:1]}
    dropped = [each for each in past if each not in kept]
    # A study's newest run stays too, since the user's notes are found through it.
    newest = sa.select(sa.func.max(runs.c.id)).where(runs.c.study.is_not(None))
    spare = runs.c.id.not_in(newest.group_by(runs.c.study).correlate(None))
    with database.writing() as connection:
        for each in dropped:
            connection.execute(sa.delete(attempts).where(attempts.c.id == each.id))
            connection.execute(sa.delete(runs).where(runs.c.id == each.run, spare))
    return dropped
