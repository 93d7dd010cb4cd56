"""The start of a crawl: chooses the source, and is the one place that judges the seeds."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace

from crawler.entry import Entry
from crawler.errors import CoterieError
from crawler.problems import Problem
from crawler.sources.backlinks import ExtraLinks
from crawler.sources.choose import Choice, choose_source
from crawler.sources.context import Context
from crawler.urls import without_password


async def open_source(context: Context, typed: Sequence[str]) -> tuple[Choice, ExtraLinks]:
    """Seeds that cannot be read are left out, with a note."""
    choice = await choose_source(context, typed)
    extra_links = ExtraLinks(context.options.backlinks, choice.source)
    await extra_links.load(context)
    entries = await asyncio.gather(*map(choice.source.read, choice.seeds))
    context.seeds_read.set()
    seeds, failures = [], []
    for name, node, entry in zip(typed, choice.seeds, entries, strict=True):
        if as_seed(entry).known:
            seeds.append(entry.alias_of or node)
        else:
            cause = f"The seed {without_password(name)} cannot be read: {entry.detail}."
            failures.append((cause, entry.problem.remedy))
    if not seeds:
        raise CoterieError(" ".join(failures[0]))
    notes = [*choice.notes, *(f"{cause} It is left out." for cause, _ in failures)]
    return replace(choice, seeds=list(dict.fromkeys(seeds)), notes=notes), extra_links


def as_seed(entry: Entry) -> Entry:
    """`noindex` keeps a page out of lists, but the user knows of a seed already."""
    listable = entry.problem == Problem.NOINDEX and entry.out
    return replace(entry, problem=Problem.NONE) if listable else entry
