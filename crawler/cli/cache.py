"""`coterie cache`: show, prune and forget."""

import time
from typing import Annotated

import typer

from crawler.cli.flags import Db
from crawler.errors import UsageError
from crawler.options import values
from crawler.text import counted, inert

MOST_SHOWN = 30  # hosts

app = typer.Typer()


@app.callback(invoke_without_command=True)
def cache(context: typer.Context, db: Db = None) -> None:
    """Show, prune or forget cached links. Stored runs are never touched."""
    context.obj = db
    if context.invoked_subcommand is None:
        show(context, db)


@app.command()
def show(context: typer.Context, db: Db = None) -> None:
    """Show what the cache holds, host by host."""
    from rich import box, filesize
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    from crawler.results.runs import open_database
    from storage import entries

    with open_database(db or context.obj) as database:
        hosts = entries.usage(database)
    numbers = (Column(name, justify="right") for name in ("Entries", "Size"))
    table = Table("Host", *numbers, "Oldest", "Newest", box=box.SIMPLE_HEAD, pad_edge=False)
    for each in hosts[:MOST_SHOWN]:
        size, days = filesize.decimal(each.size), map(_day, (each.oldest, each.newest))
        table.add_row(Text(inert(each.host)), f"{each.entries:,}", size, *days)
    if hosts:
        Console().print(table)
    total = counted(sum(each.entries for each in hosts), "entry", "entries")
    print(f"{total} for {counted(len(hosts), 'host')} in {database.name}")


@app.command()
def prune(
    context: typer.Context,
    older_than: Annotated[str, typer.Option(metavar="TIME", help="An age, such as 12h.")] = "30d",
    db: Db = None,
) -> None:
    """Delete old entries."""
    try:
        age = values.duration(older_than)
    except ValueError as error:
        raise UsageError(f"--older-than is {older_than!r}: give {error}.") from None
    _delete(db or context.obj, before=time.time() - age)


@app.command()
def forget(
    context: typer.Context,
    host: Annotated[str, typer.Argument(metavar="HOST", help="A host, or any URL on it.")],
    db: Db = None,
) -> None:
    """Delete all the entries of a host and its subdomains."""
    from crawler import urls

    try:
        url = urls.normalize(host if "://" in host else f"https://{host}")
    except ValueError:
        url = None
    if url is None:
        raise UsageError(f"{host!r} is not a host. Give one from `coterie cache show`.")
    _delete(db or context.obj, host=urls.hostname(url))


def _delete(db: str | None, host: str | None = None, before: float | None = None) -> None:
    from crawler.results.runs import open_database
    from storage import entries

    with open_database(db) as database:
        count = entries.forget(database, host=host, before=before)
    print(f"Deleted {counted(count, 'entry', 'entries')}.")


def _day(moment: float | None) -> str:
    return time.strftime("%Y-%m-%d", time.localtime(moment)) if moment else ""
