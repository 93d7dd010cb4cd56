"""Serves the app on loopback until it is cancelled."""

import asyncio
import socket
from collections.abc import Callable

from aiohttp import web

from crawler.app.guard import LOOPBACK, Guard, add_headers
from crawler.app.routes import Routes, explain_errors
from crawler.app.work import Worker
from crawler.engine.session import open_cache
from crawler.errors import UsageError

MAX_UPLOAD = 20 * 2**20  # bytes


async def serve(db: str | None, port: int, ready: Callable[[str], object]) -> None:
    """Port 0 is any free one. `ready` is given the address, with its secret."""
    async with open_cache(db) as cache:
        try:
            listener = socket.create_server((LOOPBACK, port))
        except OSError as error:
            raise UsageError(
                f"Port {port} is in use, or not allowed. Choose another, or drop --port."
            ) from error
        guard, worker = Guard(listener.getsockname()[1]), Worker()
        app = web.Application(middlewares=[guard.admit, explain_errors], client_max_size=MAX_UPLOAD)
        app.add_routes(Routes(cache, db, worker).under(f"/{guard.secret}"))
        app.on_response_prepare.append(add_headers)
        runner = web.AppRunner(
            app, access_log=None, shutdown_timeout=1
        )  # a log would hold the secret
        await runner.setup()
        try:
            await web.SockSite(runner, listener).start()
            ready(guard.address)
            await asyncio.Event().wait()
        finally:
            await worker.stop()
            await runner.cleanup()
