"""`coterie partition`."""

from pathlib import Path
from typing import Annotated

import typer

from crawler.cli.flags import Db, Format, Output

GRAPH = "The graph"
TUNING = "Tuning"

EXAMPLES = """Examples:

coterie partition last -o groups.html

coterie partition edges.csv --method potts --gamma 0.5 -o groups.json

coterie partition edges.csv --method potts --sweep
"""


def partition(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FILE|RUN", help="A graph file, or a run's number, or last.", show_default=False
        ),
    ],
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="auto; a Potts model: potts, rb-config, rb-er, local-er; "
            "or a criterion: sge, rosvall-bergstrom, autopart, modularity.",
        ),
    ] = "auto",
    groups: Annotated[
        int | None,
        typer.Option(metavar="N", help="For auto or a Potts model: make exactly this many groups."),
    ] = None,
    gamma: Annotated[
        float | None,
        typer.Option(
            metavar="NUMBER",
            help="For a Potts model: higher gives smaller groups. Default: 1, or 0.5 for local-er.",
            rich_help_panel=TUNING,
        ),
    ] = None,
    sweep: Annotated[
        bool,
        typer.Option(
            "--sweep",
            help="For a Potts model: try a range of gamma, and show the stable scales.",
            rich_help_panel=TUNING,
        ),
    ] = False,
    zero_moves: Annotated[
        bool,
        typer.Option(
            "--zero-moves",
            help="For a Potts model: also make moves that leave the energy unchanged.",
            rich_help_panel=TUNING,
        ),
    ] = False,
    trials: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Keep the best of this many attempts. Default: 10, fewer on a large graph.",
            rich_help_panel=TUNING,
        ),
    ] = None,
    search: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="For a criterion: girvan-newman or fast. Default: by the graph's size.",
            rich_help_panel=TUNING,
        ),
    ] = None,
    directed: Annotated[
        bool,
        typer.Option(
            "--directed", help="The file's links have a direction.", rich_help_panel=GRAPH
        ),
    ] = False,
    missing: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="For potts: unlinked pairs, weighted by how much they repel. Others weigh 1.",
            rich_help_panel=GRAPH,
        ),
    ] = None,
    encoding: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The encoding of your files, if they do not show it.",
            rich_help_panel=GRAPH,
        ),
    ] = None,
    db: Db = None,
    format: Format = None,
    output: Output = None,
) -> None:
    """Split a crawled community, or a whole graph, into groups."""
    from crawler.report.command import command_line
    from crawler.report.formats import choose_format, tell_written
    from crawler.report.partition import write
    from crawler.results.splitting import load, read_missing, split

    chosen = choose_format(format, output)
    graph = load(source, db, directed, encoding)
    repelling = read_missing(missing, graph, encoding) if missing else []
    tuning = {"gamma": gamma, "groups": groups, "trials": trials, "search": search}
    found = split(graph, repelling, method, sweep, zero_moves=zero_moves, **tuning)
    how = {"method": None if method == "auto" else method, "sweep": sweep, "zero_moves": zero_moves}
    files = {"directed": directed, "missing": missing, "encoding": encoding}
    command = command_line("partition", [source], {**how, **tuning, **files})
    run = "the last run" if source == "last" else f"run {source}"
    write(found, chosen, output, Path(source).name if Path(source).exists() else run, command)
    tell_written(output, "the groups")
