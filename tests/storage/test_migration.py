"""The first released database opens with nothing lost, though a migration of it was killed."""

import shutil
import signal
import subprocess
import sys

import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from crawler.results import runs
from storage import schema
from storage.database import Database, _url
from tests.released.surface import FORMAT_1

TABLES = ("entries", "runs", "attempts", "outcomes", "leases")
KILLED = """
import os, signal, sys
import sqlalchemy as sa
from storage.database import Database

@sa.event.listens_for(sa.Engine, "after_cursor_execute")
def kill(connection, cursor, statement, *_):
    if statement.startswith("ALTER TABLE runs"):
        os.kill(os.getpid(), signal.SIGKILL)

Database(sys.argv[1])
"""


def contents(location):
    """Every table's rows, read without Coterie."""
    engine, found = sa.create_engine(_url(str(location)), poolclass=sa.NullPool), sa.MetaData()
    with engine.connect() as connection:
        found.reflect(connection)
        return {
            name: [row._asdict() for row in connection.execute(table.select().order_by(*table.c))]
            for name, table in found.tables.items()
        }


def as_released(location, folder):
    """Format 1's sample, in a database of either kind."""
    sample = shutil.copy(FORMAT_1 / "coterie.db", folder / "sample.db")
    if "://" not in location:
        return sample
    config = Config()
    config.set_main_option("script_location", "storage:migrations")
    with sa.create_engine(_url(location), poolclass=sa.NullPool).begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        for name, rows in contents(sample).items():
            if rows and name in TABLES:
                connection.execute(sa.table(name, *map(sa.column, rows[0])).insert(), rows)
        connection.exec_driver_sql("SELECT setval('runs_id_seq', (SELECT max(id) FROM runs))")
    return location


def test_a_killed_migration_loses_nothing(cli, location, tmp_path):
    db = as_released(location, tmp_path)
    before = contents(db)
    assert (len(before["runs"]), before["alembic_version"]) == (5, [{"version_num": "0001"}])

    assert subprocess.run([sys.executable, "-c", KILLED, db]).returncode == -signal.SIGKILL
    assert contents(db) == before

    Database(db).close()
    after = contents(db)
    assert after["alembic_version"] == [{"version_num": schema.REVISION}]
    assert [row.pop("study") for row in after["runs"]] == [None] * 5
    assert [after[name] for name in TABLES] == [before[name] for name in TABLES]

    assert cli("refine", 2, "--drop", "s0x1.test", "--name", "old", "--db", db).code == 0
    with runs.open_database(str(db)) as database:
        old, new = runs.load(database, 2), runs.load(database, "old")
    assert (new.run, set(old.members) - set(new.members)) == (6, {"s0x1.test"})
