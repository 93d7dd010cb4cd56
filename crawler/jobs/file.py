"""Reads a jobs file. See docs/reference/jobs.md."""

import hashlib
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from crawler.engine.checks import check_options
from crawler.errors import UsageError
from crawler.files import SeedList, read_text
from crawler.files.seed_list import seeds_of
from crawler.jobs import schedule, webhook
from crawler.jobs.job import Job, anchored, paths_of
from crawler.options import Options, values
from crawler.report.formats import FORMATS
from crawler.results.naming import study_name
from crawler.studies.grouping import grouped
from crawler.urls import without_password

LAYOUT = "Put each job under a heading such as [jobs.my-name], and what they share under [defaults]"
SECRET = ("webhook", "proxy", "base_url", "seeds")  # their values are not repeated in messages

_NAME = re.compile(r"\w([\w. -]{0,58}\w)?")
_CONTROL = re.compile("[\0-\x1f]")


def _seeds(value: Any) -> tuple[str, ...]:
    listed = value if isinstance(value, list) else [value]
    try:
        # A graph's nodes may be numbers.
        return tuple(
            values.text(str(each) if type(each) is int else each).strip() for each in listed
        )
    except ValueError:
        raise ValueError('a list such as ["https://example.org/"]') from None


def _formats(value: Any) -> tuple[str, ...]:
    return tuple(map(values.one_of(*FORMATS), value if isinstance(value, list) else [value]))


OWN_KEYS: dict[str, Callable[[Any], Any]] = {
    "seeds": _seeds,
    "seeds_file": values.path,
    "study": lambda value: study_name(values.text(value)),
    "each": values.switch,
    "schedule": schedule.cron,
    "timezone": schedule.zone,
    "reports": values.path,
    "formats": _formats,
    "webhook": webhook.address,
    "keep": values.count,
}
KEYS = {each.name: each.metadata["parse"] for each in fields(Options)} | OWN_KEYS


@dataclass(frozen=True, slots=True)
class JobsFile:
    jobs: list[Job]
    mistakes: list[str]  # one for each job that had to be left out


def read_jobs(path: Path) -> JobsFile:
    """Raises UsageError if the file as a whole cannot be used."""
    text = read_text(path)
    try:
        defaults, tables = _sections(text)
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None
    jobs: dict[str, Job] = {}
    mistakes = []
    for name, table in tables.items():
        try:
            made = _jobs(name, {**defaults, **_checked(table)}, path.absolute().parent)
            jobs.update((job.name, job) for job in made)
        except UsageError as error:
            mistakes.append(f"{path}, job {name}: {_with_keys(str(error))}")
    return JobsFile(list(jobs.values()), mistakes)


def _sections(text: str) -> tuple[dict[str, Any], dict[str, Any]]:
    try:
        document = tomllib.loads(text.lstrip("\ufeff"))
    except tomllib.TOMLDecodeError as error:
        raise UsageError(
            f"this is not TOML: {error}. Give each key once, with text in straight quotes, "
            "and a Windows path in single ones."
        ) from None
    defaults, tables = document.pop("defaults", {}), document.pop("jobs", {})
    if document:
        raise UsageError(f"{next(iter(document))} is out of place. {LAYOUT}.")
    if not (tables and isinstance(tables, dict)):
        raise UsageError(f"there is no named job. {LAYOUT}.")
    try:
        return _checked(defaults), tables
    except UsageError as error:
        raise UsageError(f"in [defaults], {error}") from None


def _checked(table: Any) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise UsageError(f"this is not one table of keys. {LAYOUT}.")
    return {key: _value(key, value) for key, value in table.items()}


def _value(key: str, value: Any) -> Any:
    if key == "db":
        raise UsageError("db cannot be set here, since all jobs share one: see `jobs run --help`.")
    if key not in KEYS and isinstance(value, dict):
        raise UsageError(f'there is no key {key}. A name with a dot needs quotes: [jobs."a.b"].')
    if key not in KEYS:
        close = get_close_matches(key.lower(), KEYS, n=1)
        hint = f"did you mean {close[0]}?" if close else "docs/reference/jobs.md lists the keys."
        raise UsageError(f"there is no key {key}: {hint}")
    shown = "not valid" if key in SECRET else repr(value)
    listed = value if isinstance(value, list) else [value]
    if any(isinstance(each, str) and _CONTROL.search(each.strip()) for each in listed):
        raise UsageError(
            f"{key} holds a line break or another control character. "
            "Give several values as a list, and a Windows path in single quotes."
        )
    try:
        return KEYS[key](value)
    except UsageError:
        raise
    except ValueError as error:
        raise UsageError(f"{key} is {shown}: give {error}.") from None


def _jobs(name: str, given: Mapping[str, Any], folder: Path) -> list[Job]:
    if not _NAME.fullmatch(name):
        raise UsageError("its name must suit a folder: up to 60 letters, digits, dots and dashes.")
    if "schedule" not in given:
        raise UsageError(f"schedule is missing: give {schedule.FORM}.")
    keys = tuple(key for key in given if key not in OWN_KEYS)
    options = _options({key: given[key] for key in keys}, folder)
    study = given.get("study", "")
    if study and (clash := [key for key in ("seeds", "seeds_file", "each") if given.get(key)]):
        raise UsageError(f"study and {clash[0]} do not go together: a study has its own seeds.")
    listed = SeedList() if study else _all_seeds(given, folder, options)
    seeds, options = listed.seeds, options if study else grouped(options, listed)
    groups = {name: seeds}
    if given.get("each"):
        groups = {f"{name}/{_slug(seed)}": [seed] for seed in seeds}
        if options.record:
            raise UsageError("each and record do not go together: drop one.")
    # A study has its own columns to be grouped by.
    checked = replace(options, group_seeds=None) if study else options
    check_options(checked, 1 if study or given.get("each") else len(seeds))
    when = schedule.Schedule(given["schedule"], given.get("timezone", "UTC"))
    reports = (folder / given.get("reports", "reports")).resolve()
    rest = given.get("formats", ("html", "json")), given.get("webhook"), given.get("keep")
    return [
        Job(own, group, options, when, reports / own, *rest, study, keys)
        for own, group in groups.items()
    ]


def _options(given: Mapping[str, Any], folder: Path) -> Options:
    options = anchored(Options.parse({"max_age": 0, **given}), folder)
    for key, path in paths_of(options).items():
        if not (needed := path.parent if key == "record" else path).exists():
            raise UsageError(f"{key}: {needed} does not exist. Paths start at the jobs file.")
    return options


def _all_seeds(given: Mapping[str, Any], folder: Path, options: Options) -> SeedList:
    path = folder / given["seeds_file"] if "seeds_file" in given else None
    try:
        listed = seeds_of(given.get("seeds"), path, options.encoding, options.read_as)
    except UsageError as error:
        raise UsageError(f"seeds_file: {error}") from None
    if not listed.seeds:
        raise UsageError('seeds is missing: give a study, or a list such as ["example.org"].')
    return listed


def _slug(seed: str) -> str:
    """A folder's name that people can recognise and no other seed has."""
    public = without_password(seed)
    words = re.findall(r"[^\W_]+", public.rpartition("://")[2])
    return f"{'-'.join(words)[:50]}-{hashlib.sha256(public.encode()).hexdigest()[:8]}"


def _with_keys(message: str) -> str:
    """A message about `--max-time` is here about `max_time`."""

    def key(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return name if name in KEYS else flag[0]

    return re.sub(r"(?<!\S)--([a-z-]+)", key, message)
