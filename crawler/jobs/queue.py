"""The workers' queue, which Procrastinate keeps in PostgreSQL. It is imported only when opened."""

import asyncio
from collections.abc import AsyncIterator, Iterator, Mapping, Sequence
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from crawler.cache.leases import TERM
from crawler.cache.store import Cache
from crawler.errors import CoterieError
from crawler.jobs.job import Job
from storage import leases
from storage.database import Database
from storage.errors import OutageError

if TYPE_CHECKING:
    from procrastinate import App

QUEUE = "coterie"
JOB, SEED = "coterie.job", "coterie.seed"  # the tasks
WORKING = "worker "  # the start of a live worker's lease
NO_WORKER = "No worker is running. Start one with `coterie worker`, on the same --db."


@dataclass(frozen=True, slots=True)
class Queue:
    app: "App"
    cache: Cache
    broken: asyncio.Event  # set when a write to the queue was lost

    async def add_job(self, job: Job, after: int | None) -> None:
        # Ahead of any batch, which may be days long.
        task = self.app.configure_task(JOB, queue=QUEUE, lock=job.name, priority=1)
        with self.translated():
            await task.defer_async(job=job.pack(), after=after)

    async def waiting_jobs(self) -> set[str | None]:
        """The names of those that are queued or running."""
        with self.translated():
            tasks = await self.app.job_manager.list_jobs_async(task=JOB)
        return {task.lock for task in tasks if task.status in ("todo", "doing")}

    async def add_seeds(self, seeds: Sequence[str], common: Mapping[str, Any]) -> list[int]:
        tasks = [{"seed": seed, "position": at, **common} for at, seed in enumerate(seeds)]
        with self.translated():
            return await self.app.configure_task(SEED, queue=QUEUE).batch_defer_async(*tasks)

    async def withdraw(self, tasks: Sequence[int]) -> None:
        """Those that no worker has begun."""
        with self.translated():
            for task in reversed(tasks):
                await self.app.job_manager.cancel_job_by_id_async(task, delete_job=True)

    async def has_workers(self) -> bool:
        return bool(await self.cache.call(lambda database: leases.held(database, WORKING)))

    @contextmanager
    def translated(self) -> Iterator[None]:
        from procrastinate.exceptions import ConnectorException
        from psycopg import OperationalError

        try:
            yield
        except (ConnectorException, OperationalError) as error:
            cause = str(error.__cause__ or error).partition("\n")[0]
            name = self.cache.database.name
            raise OutageError(f"The queue in {name} cannot be used: {cause}.") from error


@asynccontextmanager
async def open_queue(cache: Cache) -> AsyncIterator[Queue]:
    try:
        from procrastinate import App, PsycopgConnector
        from procrastinate.exceptions import ConnectorException
        from psycopg import OperationalError
    except ImportError as error:
        raise CoterieError(
            "Workers need the `postgres` extra: in the checkout, pip install '.[postgres]'."
        ) from error
    broken = asyncio.Event()

    class Connector(PsycopgConnector):
        async def execute_query_async(self, query: Any, **arguments: Any) -> None:
            """Procrastinate carries on when a heartbeat or the end of a task cannot be written."""
            try:
                await super().execute_query_async(query, **arguments)
            except ConnectorException as error:
                if isinstance(error.__cause__, OperationalError):
                    broken.set()
                raise

    await cache.call(_install)
    url = cache.database.engine.url
    login = {**url.translate_connect_args(username="user", database="dbname"), **url.query}
    connector = Connector(kwargs=login, min_size=1, max_size=2, timeout=TERM)
    queue = Queue(App(connector=connector), cache, broken)
    try:
        with queue.translated():
            await queue.app.open_async()
        yield queue
    finally:
        await queue.app.close_async()


def _install(database: Database) -> None:
    from procrastinate.schema import SchemaManager

    with database.changing_schema() as connection:
        if not connection.exec_driver_sql("SELECT to_regclass('procrastinate_jobs')").scalar():
            connection.exec_driver_sql(SchemaManager.get_schema().replace("%", "%%"))
