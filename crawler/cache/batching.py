"""Gathers calls that are made at about the same time into one."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from typing import Generic, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Batcher(Generic[Item, Answer]):
    """`await batcher(item)` is answered by `work(items)`, which runs one batch at a time."""

    def __init__(
        self, work: Callable[[list[Item]], Awaitable[Sequence[Answer]]], most: int = 1000
    ) -> None:
        self._work, self._most = work, most
        self._waiting: list[tuple[Item, asyncio.Future[Answer]]] = []
        self._worker: asyncio.Task[None] | None = None

    def __call__(self, item: Item) -> asyncio.Future[Answer]:
        answer: asyncio.Future[Answer] = asyncio.get_running_loop().create_future()
        self._waiting.append((item, answer))
        if self._worker is None or self._worker.done():
            self._worker = asyncio.create_task(self._drain())
        return answer

    async def close(self) -> None:
        """Give up the batch in progress, and any that wait."""
        if self._worker is not None:
            self._worker.cancel()
            await asyncio.wait([self._worker])
        for _, answer in self._waiting:
            answer.cancel()
        self._waiting.clear()

    async def _drain(self) -> None:
        while self._waiting:
            taken, self._waiting = self._waiting[: self._most], self._waiting[self._most :]
            batch = [(item, answer) for item, answer in taken if not answer.cancelled()]
            if batch:
                await self._answer(batch)

    async def _answer(self, batch: list[tuple[Item, asyncio.Future[Answer]]]) -> None:
        try:
            values = await self._work([item for item, _ in batch])
            for (_, answer), value in zip(batch, values, strict=True):
                if not answer.done():
                    answer.set_result(value)
        except Exception as error:
            for _, answer in batch:
                if not answer.done():
                    answer.set_exception(error)
        finally:
            for _, answer in batch:
                answer.cancel()  # does nothing to one that is answered
