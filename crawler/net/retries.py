"""Which failures are worth another try, and when."""

import random
import time
from collections.abc import Callable, Sequence
from datetime import UTC
from email.utils import parsedate_to_datetime

from crawler.errors import FinalReadError, ReadError, RefusedError
from crawler.net.headers import Headers
from crawler.net.reply import Reply
from crawler.problems import Problem

ATTEMPTS = 4
TIMEOUTS = 2  # fewer, since each costs the whole deadline
FIRST_BACKOFF = 0.5  # seconds; doubled for each further attempt
PASSING_STATUSES = frozenset({408, 425, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524})
# With these, a gateway or a proxy says that the host itself did not answer.
NO_CONNECTION = frozenset({502, 521, 523})
GATEWAY_STATUSES = NO_CONNECTION | {504, 522, 524}  # the others after a timeout
# A host that has never answered is most likely dead. It gets fewer attempts, and after a timeout
# only this share of the time, or a second, to begin its answer.
SILENT_ATTEMPTS, SILENT_SHARE = 2, 0.1
BROKE_OFF = "the connection broke in the middle of its answer"


def worth_retrying(error: ReadError) -> bool:
    return error.problem in (Problem.UNREACHABLE, Problem.TIMEOUT) and not isinstance(
        error, FinalReadError
    )


def as_heard(outcome: Reply | ReadError, has_answered: bool) -> Reply | ReadError:
    """A gateway that cannot reach a host says what our own connection would have found."""
    if isinstance(outcome, Reply) and outcome.status in NO_CONNECTION and not has_answered:
        return ReadError(Problem.UNREACHABLE, f"a gateway cannot reach it ({outcome.status})")
    return outcome


def judge(
    outcome: Reply | ReadError, asked_wait: Callable[[Reply], float | None]
) -> tuple[ReadError | None, float]:
    """The passing failure that this is, if any, and the seconds that the server asks for."""
    if isinstance(outcome, ReadError):
        return outcome, 0.0
    if outcome.broke_off:
        return ReadError(Problem.UNREACHABLE, BROKE_OFF), 0.0
    if (wait := asked_wait(outcome)) is not None:
        return ReadError(Problem.THROTTLED, "the server keeps asking us to wait"), wait
    if outcome.status in PASSING_STATUSES and not outcome.is_bot_wall:
        return outcome.failure(), retry_after(outcome.headers) or 0.0
    return None, 0.0


def will_not_be_whole(outcome: Reply | ReadError, failures: Sequence[ReadError]) -> bool:
    """Whether the body has broken off again, as it does where a server always cuts it."""
    is_broken = isinstance(outcome, Reply) and outcome.broke_off
    return is_broken and any(failure.detail == BROKE_OFF for failure in failures)


def exhausted(failures: Sequence[ReadError], has_answered: bool) -> bool:
    if not has_answered:
        return len(failures) >= SILENT_ATTEMPTS or isinstance(failures[-1], RefusedError)
    timeouts = sum(failure.problem == Problem.TIMEOUT for failure in failures)
    return len(failures) >= ATTEMPTS or timeouts >= TIMEOUTS


def time_to_begin(timeout: float, failures: Sequence[ReadError], has_answered: bool) -> float:
    """Seconds within which the answer to the next attempt must begin."""
    if has_answered or not failures or failures[-1].problem != Problem.TIMEOUT:
        return timeout
    return min(timeout, max(SILENT_SHARE * timeout, 1.0))


def backoff(failures: int) -> float:
    """Seconds to wait before the next attempt. Jitter keeps crawlers out of step."""
    return FIRST_BACKOFF * 2.0 ** (failures - 1) * random.uniform(0.5, 1.0)


def retry_after(headers: Headers) -> float | None:
    """The wait that a server asks for, as seconds or as a date (RFC 9110, 10.2.3)."""
    value = headers.get("retry-after", "").strip()
    if value.isascii() and value.replace(".", "", 1).isdigit():
        return float(value)
    until = _timestamp(value)
    return None if until is None else seconds_until(until, headers)


def seconds_until(moment: float, headers: Headers) -> float:
    """By the server's own clock where it gives one, since ours may differ."""
    return max(0.0, moment - (_timestamp(headers.get("date", "")) or time.time()))


def _timestamp(date: str) -> float | None:
    try:
        moment = parsedate_to_datetime(date)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None
