"""Looks up host names, many at a time, and remembers where each one led."""

import asyncio
import socket
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from aiohttp.abc import AbstractResolver, ResolveResult

from crawler.net.connections import WIDEST

NUMERIC = socket.AI_NUMERICHOST | socket.AI_NUMERICSERV


class Resolver(AbstractResolver):
    """It has threads of its own: a few dead names would hold up all of the event loop's."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(WIDEST, thread_name_prefix="names")
        self.addresses: dict[str, str] = {}  # by name; the lowest, since their order rotates

    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_INET
    ) -> list[ResolveResult]:
        look_up = partial(socket.getaddrinfo, host, port, family, socket.SOCK_STREAM)
        found = await asyncio.get_running_loop().run_in_executor(self._threads, look_up)
        results = [
            ResolveResult(
                hostname=host,
                host=socket.getnameinfo(address, socket.NI_NUMERICHOST | socket.NI_NUMERICSERV)[0],
                port=port,
                family=kind,
                proto=protocol,
                flags=NUMERIC,
            )
            for kind, _, protocol, _, address in found
        ]
        self.addresses[host] = min((result["host"] for result in results), default="")
        return results

    async def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
