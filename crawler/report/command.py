"""The command line that repeats a run."""

import shlex
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from crawler.files import demo
from crawler.options import flag
from crawler.results.result import Result


def command(result: Result, **changes: Any) -> str:
    """`changes` replace the run's options, and None drops one."""
    # A report is passed on, and its readers should not crawl in its author's name.
    settings = {**result.settings, "contact": None, **changes}
    if recording := settings.pop("record", None):
        settings["replay"] = recording  # recording again would overwrite it
    seeds = result.seeds
    verb = "map" if result.communities else "crawl"
    if verb == "crawl" and _is_demo(result):
        verb, seeds = "demo", []
        settings.update(replay=None, max_age=None)
    elif result.source == "web":
        seeds = [result.address_of(seed) or seed for seed in seeds]  # a site's id has no scheme
        settings = {"unit": result.unit, **settings}
    elif result.source != "graph":
        settings = {**settings, "source": result.source}
    return command_line(verb, seeds, settings)


def command_line(verb: str, arguments: list[str], options: Mapping[str, Any]) -> str:
    flags = [word for name, value in options.items() for word in _words(name, value)]
    dashed = any(argument.startswith("-") for argument in arguments)
    words = [*flags, "--", *arguments] if dashed else [*arguments, *flags]
    return shlex.join(["coterie", verb, *words])


def recomputing(result: Result, **changes: Any) -> str:
    """The same with other options, and without a request."""
    needs_no_network = result.settings.keys() & {"graph", "replay", "record"}
    return command(result, **changes, offline=not needs_no_network)


def _is_demo(result: Result) -> bool:
    recording = PurePath(result.settings.get("replay", "")).as_posix()
    others = result.settings.keys() & {"unit", "select", "site_pages", "nofollow", "max_requests"}
    return recording.endswith(demo.PLACES) and result.seeds == [demo.SITE] and not others


def _words(name: str, value: Any) -> list[str]:
    if value is None or value is False:
        return []
    if value is True:
        return [flag(name)]
    if isinstance(value, list):
        return [word for each in value for word in _words(name, each)]
    return [flag(name), str(value).removesuffix(".0") if isinstance(value, float) else str(value)]
