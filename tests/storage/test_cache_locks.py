"""The cache while another program writes to its database."""

import asyncio
import sqlite3
from contextlib import closing

from crawler.engine.session import open_cache
from storage.entries import Row

OLD, NEW = (Row("space", node, "a.test", 1.0, {"label": node}) for node in ("old", "new"))


def test_a_write_waits_for_the_lock_while_everything_else_goes_on(tmp_path):
    async def work():
        async with open_cache(str(tmp_path / "cache.db")) as cache:
            await cache.put(OLD)
            with closing(sqlite3.connect(tmp_path / "cache.db", isolation_level=None)) as other:
                other.execute("BEGIN IMMEDIATE")
                writing = asyncio.create_task(cache.put(NEW))
                await asyncio.sleep(0.1)
                assert await cache.get("space", "old") == OLD
                assert not writing.done()
            await writing
            assert await cache.get("space", "new") == NEW

    asyncio.run(work())
