"""Runs a crawl in the foreground: live progress on a terminal, and Ctrl-C to end it early."""

import asyncio
import logging
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console, Group
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from crawler.engine.crawl import Crawl
from crawler.log import logger
from crawler.problems import Problem
from crawler.report.formats import tell_written
from crawler.report.progress import progress_lines
from crawler.results.result import Result
from crawler.text import counted, inert

REFRESH = 0.1  # seconds


def watch(start: Callable[[], Crawl]) -> Result:
    async def run() -> Result:
        crawl = start()
        with _interruptible(crawl):
            running = asyncio.create_task(crawl.run_alone())
            if sys.stderr.isatty() and not logger.isEnabledFor(logging.DEBUG):
                await _show_progress(crawl, running)
            return await running

    return asyncio.run(run())


def warn(result: Result, output: Path | None, format: str) -> None:
    """Say on standard error what a user must not miss when the summary is not shown."""
    shown = format == "table" and output is None
    # JSON holds the notes itself.
    lines = [note for note in result.notes if format != "json" or note.startswith("Warning")]
    lines = [] if shown else lines
    if not shown and (lacking := result.problems.get(Problem.NOT_CACHED)):
        lines.append(f"The cache lacked {counted(lacking, result.unit)}.")
    if not shown and result.stop.reason in ("interrupted", "quota"):
        lines.append(result.stop.detail)
    for line in lines:
        print(inert(line), file=sys.stderr)
    tell_written(output, counted(len(result.members), result.unit))


@contextmanager
def _interruptible(crawl: Crawl) -> Iterator[None]:
    loop = asyncio.get_running_loop()

    def interrupt(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second one ends the process at once
        loop.call_soon_threadsafe(crawl.interrupt)

    before = {each: signal.signal(each, interrupt) for each in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


async def _show_progress(crawl: Crawl, running: asyncio.Task[Result]) -> None:
    spinner, console = Spinner("dots", style="cyan"), Console(stderr=True)
    best, asking = None, asyncio.create_task(crawl.interim())
    with Live(console=console, transient=True, auto_refresh=False) as live:
        while not running.done():
            if asking.done():
                best, asking = asking.result(), asyncio.create_task(crawl.interim())
            first, *others = progress_lines(crawl.progress(), best)
            spinner.update(text=_fitted(first, console.width - 2))
            below = (_fitted(f"  {line}", console.width) for line in others)
            live.update(Group(spinner, *below), refresh=True)
            await asyncio.wait([running], timeout=REFRESH)
    asking.cancel()


def _fitted(line: str, width: int) -> Text:
    text = Text(inert(line))
    text.truncate(width - 1, overflow="ellipsis")
    return text
