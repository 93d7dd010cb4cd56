"""Opens a database, brings its schema up to date, and explains its failures."""

import re
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import Any, Self

import sqlalchemy as sa

from storage import schema
from storage.errors import OutageError, StorageError

LOCK_WAIT = 60  # seconds that a writer waits for another process's transaction
MIGRATION_LOCK = 0x636F7465  # any number that other programs are unlikely to lock
# SQLSTATEs: a lost connection, a shutdown or start-up, a deadlock, too many connections.
PASSING = ("08", "57P", "40", "53300")

ANOTHER = "or name another with --db"
EXPLANATIONS = {
    "SQLITE_FULL": "cannot grow: the disk is full. What it held is intact. Free some space",
    "SQLITE_IOERR": "could not be written: the disk is full or failing. Free some space",
    "SQLITE_NOTADB": "is damaged, or is not a database. Restore it, move it away",
    "SQLITE_CORRUPT": "is damaged. Restore it, move it away",
    "SQLITE_READONLY": "is not writable. Change its permissions and its folder's",
    "SQLITE_CANTOPEN": "cannot be opened. Check that it is a file in a writable folder",
    "SQLITE_BUSY": "is locked by another program. Close that program",
}

# As Alembic makes it.
_REVISION = sa.Table(
    "alembic_version",
    sa.MetaData(),
    sa.Column("version_num", sa.String(32), nullable=False),
    sa.PrimaryKeyConstraint("version_num", name="alembic_version_pkc"),
)


class Database:
    """A SQLite file, or a PostgreSQL database named by its URL. Safe to share between threads."""

    def __init__(self, location: str | Path) -> None:
        url = _url(str(location))
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.name = str(url.database) if self.is_sqlite else _without_password(url)
        self.engine = _sqlite_engine(url, LOCK_WAIT) if self.is_sqlite else _postgresql_engine(url)
        self._local = threading.local()
        try:
            self._migrate()
        except StorageError:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.engine.dispose()

    def without_waiting(self) -> Self | None:
        """The same SQLite file, which fails at once where this one would wait for a lock.

        It must be closed too. A server has no such form, since each of its answers is a wait.
        """
        if not self.is_sqlite:
            return None
        other = copy(self)
        other.engine = _sqlite_engine(self.engine.url, lock_wait=0)
        return other

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Inside a transaction, it sees what that has written."""
        if (outer := getattr(self._local, "transaction", None)) is not None:
            yield outer
            return
        try:
            with self.engine.connect() as connection:
                yield connection
        except sa.exc.DBAPIError as error:
            # A connection that breaks or is refused has no SQLSTATE.
            state = getattr(error.orig, "sqlstate", None) or "08"
            away = isinstance(error, sa.exc.OperationalError) and state.startswith(PASSING)
            kind = OutageError if away and not self.is_sqlite else StorageError
            raise kind(self._explain(error.orig)) from error

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction, committed if the block ends without an error. An inner one joins it."""
        if (outer := getattr(self._local, "transaction", None)) is not None:
            yield outer
            return
        with self.reading() as connection:
            if self.is_sqlite:
                # A reader that turns into a writer fails at once if another has written since.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            self._local.transaction = connection
            try:
                yield connection
            finally:
                self._local.transaction = None
            connection.commit()

    @contextmanager
    def changing_schema(self) -> Iterator[sa.Connection]:
        """A transaction that no other process has at the same time."""
        with self.writing() as connection:
            if not self.is_sqlite:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(MIGRATION_LOCK)))
            yield connection

    def damaged(self) -> StorageError:
        """For stored values that do not decode."""
        advice = EXPLANATIONS["SQLITE_CORRUPT"]
        return StorageError(f"The database {self.name} {advice}, {ANOTHER}.")

    def _explain(self, error: BaseException | None) -> str:
        code = getattr(error, "sqlite_errorname", "")
        for prefix, advice in EXPLANATIONS.items():
            if code.startswith(prefix):
                return f"The database {self.name} {advice}, {ANOTHER}."
        cause = str(error).partition("\n")[0]
        return f"The database {self.name} cannot be used: {cause}. Mend that, {ANOTHER}."

    def _migrate(self) -> None:
        with self.reading() as connection:
            revision = self._revision(connection)
        if revision is None:
            revision = self._create()
        if revision != schema.REVISION:
            self._upgrade(revision)
        if self.is_sqlite:
            self._use_write_ahead_log()

    def _revision(self, connection: sa.Connection) -> str | None:
        tables = sa.inspect(connection).get_table_names()
        if "alembic_version" in tables and "entries" in tables:
            revision: str | None = connection.scalar(sa.select(_REVISION))
            return revision
        if "alembic_version" in tables or (tables and self.is_sqlite):
            raise StorageError(
                f"The database {self.name} belongs to another program. Name another with --db."
            )
        return None

    def _create(self) -> str:
        """Make the tables, unless another process has just done so. Returns their revision."""
        with self.changing_schema() as connection:
            if (revision := self._revision(connection)) is not None:
                return revision
            schema.metadata.create_all(connection, checkfirst=False)
            _REVISION.create(connection)
            connection.execute(sa.insert(_REVISION).values(version_num=schema.REVISION))
        return schema.REVISION

    def _upgrade(self, revision: str) -> None:
        # Alembic takes a quarter of a second to import, and is seldom needed.
        from alembic import command
        from alembic.config import Config
        from alembic.script import ScriptDirectory

        config = Config()
        config.set_main_option("script_location", "storage:migrations")
        known = {each.revision for each in ScriptDirectory.from_config(config).walk_revisions()}
        if revision not in known:
            raise StorageError(
                f"The database {self.name} was written by a newer version of Coterie. "
                f"Upgrade Coterie, {ANOTHER}."
            )
        with self.changing_schema() as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")

    def _use_write_ahead_log(self) -> None:
        """Lets crawls share the file. Set last, so that another program's file is never changed."""
        deadline = time.monotonic() + LOCK_WAIT
        with self.reading() as connection:
            while True:
                try:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                    return
                except sa.exc.OperationalError as error:
                    # This one statement does not wait for locks by itself.
                    busy = getattr(error.orig, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY
                    if not busy or time.monotonic() > deadline:
                        raise
                    time.sleep(0.05)


def is_postgresql(location: str) -> bool:
    return re.match(r"postgres(ql)?(\+\w+)?://", location) is not None


def _url(location: str) -> sa.URL:
    if "://" not in location:
        return sa.URL.create("sqlite", database=str(Path(location).expanduser().absolute()))
    try:
        url = sa.make_url(location)
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("unknown")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database:
        return _url(url.database)
    raise StorageError("--db takes the path of a file, or postgresql://USER@HOST/DATABASE.")


def _without_password(url: sa.URL) -> str:
    return url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)


def _sqlite_engine(url: sa.URL, lock_wait: float) -> sa.Engine:
    folder = Path(str(url.database)).parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(
            f"The database's folder {folder} cannot be made: {error.strerror}. "
            "Name a writable place with --db."
        ) from error
    engine = sa.create_engine(url, connect_args={"timeout": lock_wait, "isolation_level": None})

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # With a write-ahead log this survives a killed process; a power cut loses the last reads.
        connection.execute("PRAGMA synchronous = NORMAL")

    return engine


def _postgresql_engine(url: sa.URL) -> sa.Engine:
    try:
        return sa.create_engine(url, connect_args={"connect_timeout": 10})
    except ImportError as error:
        raise StorageError(
            "PostgreSQL needs the `postgres` extra: in the checkout, pip install '.[postgres]'."
        ) from error
