"""Cron schedules in a time zone."""

from dataclasses import dataclass
from datetime import datetime
from difflib import get_close_matches
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

from crawler.options import values

NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
}
FORM = 'minute, hour, day, month and weekday as in cron, such as "30 6 * * MON", or "@daily"'


@dataclass(frozen=True, slots=True)
class Schedule:
    cron: str
    zone: str = "UTC"

    def after(self, moment: float) -> float:
        """The first time that it names after this one."""
        return _after(self, moment)

    def show(self, moment: float) -> str:
        return self.local(moment).strftime("%a %Y-%m-%d %H:%M %Z")

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, ZoneInfo(self.zone))


@lru_cache(maxsize=65_536)  # a scheduler asks the same of every job every few seconds
def _after(schedule: Schedule, moment: float) -> float:
    minute, hour, *days = schedule.cron.split()
    if hour != "*":
        # Like Debian's cron, cronsim lets a clock change skip or double a time given with a star.
        minute, hour = minute.replace("*", "0-59"), hour.replace("*", "0-23")
    times = CronSim(" ".join([minute, hour, *days]), schedule.local(moment))
    # In the repeated hour, the next time on the clock may have been passed already.
    return next(each.timestamp() for each in times if each.timestamp() > moment)


def cron(value: Any) -> str:
    expression = " ".join(str(value).split())
    expression = NICKNAMES.get(expression.lower(), expression)
    if len(expression.split()) != 5:
        raise ValueError(FORM)
    try:
        next(CronSim(expression, datetime.now()))
    except CronSimError as error:
        raise ValueError(f"{FORM} ({str(error).lower()})") from None
    except StopIteration:
        raise ValueError("a date that exists") from None
    return expression


def zone(value: Any) -> str:
    name = values.text(value).strip()
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        close = get_close_matches(name.title(), available_timezones(), n=1, cutoff=0.5)
        raise ValueError(f"a time zone's name, such as {(*close, 'Europe/Oslo')[0]}") from None
