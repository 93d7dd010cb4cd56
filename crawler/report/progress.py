"""A running crawl in words, for the terminal and the app alike."""

import math
import time

from crawler.engine.crawl import Progress
from crawler.net.meter import Wait
from crawler.results.result import Result
from crawler.text import counted, shortened

MOST_NAMES = 20  # more than a line can hold
LONGEST_NAME = 30  # characters


def progress_lines(progress: Progress, best: Result | None) -> list[str]:
    """The budgets used, the best members so far, and the hosts that keep the crawl waiting."""
    time_limit = f" of {_clock(progress.max_time)}" if progress.max_time else ""
    requests = counted(progress.requests, "request")
    if progress.max_requests:
        requests = f"{progress.requests:,} of {counted(progress.max_requests, 'request')}"
    reads = f"{progress.reads:,} of at most {counted(progress.budget, 'read')}"
    lines = [f"{_clock(progress.seconds)}{time_limit}, {reads}, {requests}"]
    if best is not None:
        names = (shortened(best.label_of(node), LONGEST_NAME) for node in best.members[:MOST_NAMES])
        found = f"{counted(len(best.members), 'member')}, {len(best.boundary):,} on the boundary"
        lines.append(f"{found}; best so far: {', '.join(names)}")
    if waits := progress.waits:
        hosts = f"{len(waits):,} hosts: " if len(waits) > 1 else ""
        lines.append(f"waiting for {hosts}{', '.join(map(_waited, waits[:MOST_NAMES]))}")
    return lines


def _waited(wait: Wait) -> str:
    if wait.until is None:
        return f"{wait.host} (no answer for {wait.seconds:.0f} s)"
    return f"{wait.host} (next request in {max(math.ceil(wait.until - time.monotonic()), 0):,} s)"


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(int(seconds), 60))
