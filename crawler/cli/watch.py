"""Runs a crawl in the foreground: live progress on a terminal, and Ctrl-C to end it early."""

import asyncio
import logging
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from crawler.engine.crawl import Crawl, Progress
from crawler.log import logger
from crawler.options import Options
from crawler.problems import Problem
from crawler.report.formats import tell_written
from crawler.results.result import Result
from crawler.text import counted, inert

REFRESH = 0.1  # seconds


def watch(seeds: Sequence[str], options: Options) -> Result:
    async def run() -> Result:
        crawl = Crawl(seeds, options)
        with _interruptible(crawl):
            running = asyncio.create_task(crawl.run_alone())
            if sys.stderr.isatty() and not logger.isEnabledFor(logging.DEBUG):
                await _show_progress(crawl, running)
            return await running

    return asyncio.run(run())


def warn(result: Result, output: Path | None, shown: bool) -> None:
    """Say on standard error what a user must not miss when the summary is not `shown`."""
    lines = []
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
    spinner = Spinner("dots", style="cyan")
    with Live(spinner, console=Console(stderr=True), transient=True, auto_refresh=False) as live:
        while not running.done():
            line = _line(crawl.progress())
            line.truncate(live.console.width - 3, overflow="ellipsis")
            spinner.update(text=line)
            live.refresh()
            await asyncio.wait([running], timeout=REFRESH)


def _line(progress: Progress) -> Text:
    line = Text(
        f"{counted(progress.members, 'member')}, {progress.boundary:,} on the boundary, "
        f"{counted(progress.requests, 'request')}"
    )
    if progress.waiting_for:
        line.append(f"  waiting for {inert(progress.waiting_for)}", "dim")
    return line
