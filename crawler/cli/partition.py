"""`coterie partition`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from crawler.cli.flags import Db, Format, Output
from crawler.options.table import READ_AS, Options
from crawler.text import inert

GRAPH = "The graph"
TUNING = "Tuning"

EXAMPLES = """Examples:

coterie partition last -o groups.html

coterie partition edges.csv --method potts --gamma 0.5 -o groups.json

coterie partition edges.csv --method potts --sweep
"""


def _option(metavar: str, help: str, panel: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=panel)


SOURCE = typer.Argument(metavar="FILE|RUN", help="A graph file, or a run as for `coterie show`.")
METHOD = (
    "auto; a Potts model: potts, rb-config, rb-er, local-er; "
    "or a criterion: sge, rosvall-bergstrom, autopart, modularity."
)
GROUPS = "For auto or a Potts model: make exactly this many groups."
GAMMA = "For a Potts model: higher gives smaller groups. Default: 1, or 0.5 for local-er."
SWEEP = "For a Potts model: try a range of gamma, and show the stable scales."
ZERO_MOVES = "For a Potts model: also make moves that leave the energy unchanged."
TRIALS = "Keep the best of this many attempts. Default: 10, fewer on a large graph."
SEARCH = "For a criterion: girvan-newman or fast. Default: by the graph's size."
DIRECTED = "The file's links have a direction."
MISSING = "For potts: unlinked pairs, weighted by how much they repel. Others weigh 1."
ENCODING = "The encoding of your files, if they do not show it."


def partition(
    source: Annotated[str, SOURCE],
    method: Annotated[str, _option("NAME", METHOD)] = "auto",
    groups: Annotated[int | None, _option("N", GROUPS)] = None,
    gamma: Annotated[float | None, _option("NUMBER", GAMMA, TUNING)] = None,
    sweep: Annotated[bool, typer.Option("--sweep", help=SWEEP, rich_help_panel=TUNING)] = False,
    zero_moves: Annotated[
        bool, typer.Option("--zero-moves", help=ZERO_MOVES, rich_help_panel=TUNING)
    ] = False,
    trials: Annotated[int | None, _option("N", TRIALS, TUNING)] = None,
    search: Annotated[str | None, _option("NAME", SEARCH, TUNING)] = None,
    directed: Annotated[
        bool, typer.Option("--directed", help=DIRECTED, rich_help_panel=GRAPH)
    ] = False,
    missing: Annotated[Path | None, _option("FILE", MISSING, GRAPH)] = None,
    encoding: Annotated[str | None, _option("NAME", ENCODING, GRAPH)] = None,
    read_as: Annotated[list[str] | None, _option("HOW", READ_AS, GRAPH)] = None,
    db: Db = None,
    format: Format = None,
    output: Output = None,
) -> None:
    """Split a crawled community, or a whole graph, into groups."""
    from crawler.report.command import command_line
    from crawler.report.formats import choose_format, tell_written
    from crawler.report.partition import FORMATS, write
    from crawler.results.splitting import load, read_missing, split

    chosen = choose_format(format, output, FORMATS)
    reading = {"encoding": encoding, "read_as": Options.parse({"read_as": read_as}).read_as}
    graph = load(source, db, directed, **reading)
    repelling = read_missing(missing, graph, **reading) if missing else []
    for note in graph.notes:
        print(inert(note), file=sys.stderr)
    tuning = {"gamma": gamma, "groups": groups, "trials": trials, "search": search}
    found = split(graph, repelling, method, sweep, zero_moves=zero_moves, **tuning)
    how = {"method": None if method == "auto" else method, "sweep": sweep, "zero_moves": zero_moves}
    files = {"directed": directed, "missing": missing, "encoding": encoding, "read_as": read_as}
    command = command_line("partition", [Path(source).name], {**how, **tuning, **files})
    run = "the last run" if source == "last" else f"run {source}"
    write(found, chosen, output, Path(source).name if Path(source).exists() else run, command)
    tell_written(output, "the groups")
