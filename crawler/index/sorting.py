"""DuckDB, held to a memory limit, with progress and with its errors put plainly."""

import errno
import os
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from crawler.errors import CoterieError, UsageError
from crawler.index.parts import Part
from crawler.text import shown

CHUNK = 1 << 20  # rows

# Told the step's name, and how much of it is done, from 0 to 1.
Progress: TypeAlias = Callable[[str, float], None]


class Sorter:
    def __init__(self, connection: Any, progress: Progress) -> None:
        self._connection, self._progress = connection, progress

    def run(self, step: str, query: str) -> Any:
        """The first row of the answer, if there is one."""
        self._progress(step, 0.0)
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(self._connection.execute, query)
            try:
                while not wait([running], 0.2).done:
                    self._progress(step, max(0.0, self._connection.query_progress() / 100))
            finally:
                if not running.done():
                    self._connection.interrupt()
        return running.result().fetchone()

    def chunks(self, step: str, columns: str, table: str) -> Iterator[dict[str, Any]]:
        """The table's columns as arrays, a part at a time, in the order that it was made in."""
        (rows,) = self.run(step, f"SELECT count(*) FROM {table}")
        for start in range(0, rows, CHUNK):
            self._progress(step, start / rows)
            part = f"rowid >= {start} AND rowid < {start + CHUNK}"
            yield self._connection.execute(
                f"SELECT {columns} FROM {table} WHERE {part}"
            ).fetchnumpy()


@contextmanager
def open_sorter(folder: Path, gigabytes: float, progress: Progress) -> Iterator[Sorter]:
    """Its tables and its overflow go in `folder`."""
    try:
        import duckdb
    except ImportError:
        raise CoterieError(
            "Building an index needs DuckDB: pip install '.[index]', in Coterie's folder."
        ) from None
    config: dict[str, Any] = {
        "memory_limit": f"{gigabytes * 1000:.0f}MB",
        "threads": max(1, min(os.cpu_count() or 1, int(2 * gigabytes))),  # each needs its own share
        "autoinstall_known_extensions": False,
    }
    try:
        with duckdb.connect(folder / "tables.duckdb", config=config) as connection:
            connection.execute("SET enable_progress_bar_print = false")
            connection.execute("SET enable_progress_bar = true")
            # It cannot see the size of a gzipped file, and might hold the edges in memory.
            connection.execute("SET disabled_optimizers = 'join_order,build_side_probe_side'")
            yield Sorter(connection, progress)
    except duckdb.Error as error:
        raise _explained(str(error)) from None


def table_of(parts: Sequence[Part], columns: Sequence[str], separator: str = "\t") -> str:
    """SQL for the rows of these files. `columns` gives a name and a type for each."""
    types = ", ".join("{}: '{}'".format(*column.split()) for column in columns)
    names = [column.split()[0] for column in columns]
    tables = []
    for compression in ("gzip", "none"):
        chosen = (part.path for part in parts if part.gzipped == (compression == "gzip"))
        # DuckDB takes a path for a pattern.
        if paths := [re.sub(r"[*?[]", r"[\g<0>]", str(path.absolute())) for path in chosen]:
            tables.append(
                f"FROM read_csv([{', '.join(map(literal, paths))}], columns = {{{types}}}, "
                f"delim = '{separator}', compression = '{compression}', force_not_null = {names}, "
                "header = false, auto_detect = false, quote = '', escape = '', "
                "hive_partitioning = false)"
            )
    return f"({' UNION ALL '.join(tables)})"


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _explained(message: str) -> Exception:
    first = message.partition("\n")[0]
    if re.search("No space left|quota exceeded|File too large|max_temp_directory_size", message):
        return OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    if found := re.search(r"no vertex (\d+)", first):
        return UsageError(
            f"An edge names the id {found[1]}, which no vertex has. "
            "Give every part of the vertices, from the same release and level as the edges."
        )
    if found := re.search(
        r"Line: (\d+)\s+Original Line: ?([^\n]*).*file = ([^\n]*)", message, re.S
    ):
        return UsageError(
            f"{found[3]}, line {found[1]}: {shown(found[2].strip())} is not like the other lines. "
            "The file is damaged or cut short: download it again."
        )
    if first.startswith("Out of Memory"):
        return CoterieError("The memory limit is too low for this graph. Raise --memory.")
    return CoterieError(f"The index could not be built: {first}. Check the files and the disk.")
