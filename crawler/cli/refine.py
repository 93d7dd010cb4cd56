"""`coterie refine`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from crawler import log
from crawler.cli.flags import Db, Format, Output, Verbose
from crawler.cli.runs import Run
from crawler.errors import UsageError
from crawler.text import inert, shown

DECISIONS = "Decisions"
AGAIN = "Running the method again"
COLUMNS = "Your own columns"

EXAMPLES = """Examples:

coterie refine last --drop "rye and oven" --name bread

coterie refine bread --size 40

coterie refine bread --add-seed serifandkern.example

coterie refine bread --on example.org --set tags=bakery --colour tags -o report.html
"""


def _option(metavar: str, help: str, panel: str, *flag: str) -> Any:
    return typer.Option(*flag, metavar=metavar, help=help, rich_help_panel=panel)


KEEP = _option("NODE", "Make it a member. Repeatable.", DECISIONS)
DROP = _option("NODE", "Leave it out, with what is in only through it. Repeatable.", DECISIONS)
RESET = _option("NODE", "Take back the decision on it. Repeatable.", DECISIONS)
NAME = _option("TEXT", "Name the study. A second name starts a copy of it.", DECISIONS)
ADD_SEED = _option("SEED", "Start from it too, so that it brings others. Repeatable.", AGAIN)
SEEDS_FILE = _option("FILE", "More seeds: a list, or a table whose other columns are kept.", AGAIN)
LEARN = typer.Option(
    "--learn",
    help="Look for more like the kept, and fewer like the dropped.",
    rich_help_panel=AGAIN,
)
SIZE = _option("N|auto", "Ask for about this many members, or let the method choose.", AGAIN)
BUDGET = _option("NODES", "The most nodes to read, cached ones included.", AGAIN)
PROXY = _option("URL", "The proxy, if it has a password: a run does not store that.", AGAIN)
CONTACT = _option("TEXT", "Your email or URL, for site owners. An imported study has none.", AGAIN)
ON = _option("NODE", "A node that --set writes on. Repeatable.", COLUMNS)
SET = _option("COLUMN=TEXT", "Such as tags=a,b or note=TEXT. Repeatable.", COLUMNS, "--set")
TABLE = _option("FILE", "A spreadsheet with a column of ids, and columns of yours.", COLUMNS)
ENCODING = _option("NAME", "The encoding of your files, if they do not show it.", COLUMNS)
COLOUR = _option("COLUMN", "Colour the reports by this column.", COLUMNS)
RENAME = _option("OLD=NEW", "OLD is a group's name, or one of its members. Repeatable.", COLUMNS)


def refine(
    run: Run,
    keep: Annotated[list[str] | None, KEEP] = None,
    drop: Annotated[list[str] | None, DROP] = None,
    reset: Annotated[list[str] | None, RESET] = None,
    name: Annotated[str | None, NAME] = None,
    learn: Annotated[bool, LEARN] = False,
    add_seed: Annotated[list[str] | None, ADD_SEED] = None,
    seeds_file: Annotated[Path | None, SEEDS_FILE] = None,
    size: Annotated[str | None, SIZE] = None,
    budget: Annotated[str | None, BUDGET] = None,
    proxy: Annotated[str | None, PROXY] = None,
    contact: Annotated[str | None, CONTACT] = None,
    on: Annotated[list[str] | None, ON] = None,
    assignments: Annotated[list[str] | None, SET] = None,
    columns: Annotated[Path | None, TABLE] = None,
    encoding: Annotated[str | None, ENCODING] = None,
    colour: Annotated[str | None, COLOUR] = None,
    rename_group: Annotated[list[str] | None, RENAME] = None,
    db: Db = None,
    format: Format = None,
    output: Output = None,
    verbose: Verbose = False,
) -> None:
    """Correct or grow a run, or write on its nodes. Only what is new is fetched."""
    from crawler.cli.watch import warn, watch
    from crawler.files.seed_list import seeds_of
    from crawler.report.formats import choose_format
    from crawler.results import runs
    from crawler.studies.columns import annotate
    from crawler.studies.nodes import listed
    from crawler.studies.refining import Changes, Refinement, those_given
    from crawler.studies.renaming import rename_groups
    from crawler.studies.saving import write
    from crawler.studies.spreadsheet import read_sheet

    log.start(verbose)
    chosen = choose_format(format, output)
    options = those_given(size=size, budget=budget, proxy=proxy, contact=contact)
    added = seeds_of(listed(add_seed or ()), seeds_file, encoding)
    typed = _typed_cells(on or [], assignments or [])
    added = added.with_cells(typed)  # one of them may name a new seed's group
    changes = Changes(keep or (), drop or (), reset or (), name, options, added, learn=learn)
    sheet = read_sheet(columns, encoding) if columns else None
    annotating = typed or sheet or colour is not None
    renamed = dict(_halves("--rename-group", "OLD=NEW", each) for each in rename_group or ())
    with runs.open_database(db) as database:
        result = runs.load(database, run)
        if changes != Changes() or not (annotating or renamed):
            result = watch(partial(Refinement, result, changes, db))
        if annotating:
            cells, remarks = sheet.cells_for(result) if sheet else ({}, [])
            for node, row in typed.items():
                cells.setdefault(node, {}).update(row)
            result = annotate(database, result, cells, colour)
            for remark in remarks:
                print(inert(remark), file=sys.stderr)
        if renamed:
            result = rename_groups(database, result, renamed)
    write(result, chosen, output, db)
    warn(result, output, chosen)
    if result.stop.reason == "interrupted" and changes.runs_the_method:
        raise typer.Exit(130)


def _typed_cells(nodes: list[str], assignments: list[str]) -> dict[str, dict[str, str]]:
    from crawler.studies.columns import column_name
    from crawler.studies.nodes import listed

    if bool(nodes) != bool(assignments):
        raise UsageError("--on and --set go together: --on NODE --set tags=a,b.")
    row = {}
    for assignment in assignments:
        column, text = _halves("--set", "COLUMN=TEXT, such as tags=a,b", assignment)
        row[column_name(column)] = text
    return dict.fromkeys(listed(nodes), row)


def _halves(flag: str, form: str, given: str) -> tuple[str, str]:
    before, equals, after = given.partition("=")
    if not equals:
        raise UsageError(f"{flag} is {shown(given)}: give {form}.")
    return before, after
