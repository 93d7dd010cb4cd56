"""`coterie crawl`, `map` and `demo`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from crawler import log
from crawler.cli.flags import Format, Output, Verbose, crawl_options
from crawler.files import demo as demo_web
from crawler.options.table import MAPPING, METHOD, PAPERS, WHAT, Options

MAPPED = 5  # communities, unless the user says

EXAMPLES = """Examples:

coterie crawl example.org --contact you@example.org

coterie crawl https://example.org/docs/intro.html --size 30 -o report.html

coterie crawl 17 --graph edges.csv --directed

coterie crawl --each --seeds-file seeds.txt -o communities.jsonl
"""
MAP_EXAMPLES = """Examples:

coterie map example.org --communities 8 -o map.html

coterie map 17 --graph edges.csv --directed

coterie map --seeds-file sides.csv --group-seeds side -o map.html
"""
DEMO_EXAMPLES = """Examples:

coterie demo -o report.html

coterie demo --size 10
"""

Seeds = Annotated[
    list[str] | None,
    typer.Argument(metavar="SEED...", help="URLs, or a graph file's node ids.", show_default=False),
]
SeedsFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="More seeds: a list, or a table whose other columns are kept.",
        rich_help_panel=WHAT,
    ),
]
Each = Annotated[
    bool,
    typer.Option(
        "--each", help="One community for each seed, as JSON Lines.", rich_help_panel=WHAT
    ),
]


@crawl_options(lambda option: option.metadata["group"] != MAPPING)
def crawl(
    seeds: Seeds = None,
    seeds_file: SeedsFile = None,
    each: Each = False,
    format: Format = None,
    output: Output = None,
    verbose: Verbose = False,
    **options: Any,
) -> None:
    """Find the one community that holds all the seeds."""
    log.start(verbose)
    parsed = Options.parse(options)
    if each:
        from crawler.cli.each import run_each
        from crawler.files.seed_list import seeds_of

        listed = seeds_of(seeds, seeds_file, parsed.encoding, parsed.read_as)
        run_each(list(listed.seeds), parsed, format, output)
    else:
        _run(seeds, seeds_file, parsed, format, output)


@crawl_options(lambda option: True)
def map_communities(
    seeds: Seeds = None,
    seeds_file: SeedsFile = None,
    format: Format = None,
    output: Output = None,
    verbose: Verbose = False,
    **options: Any,
) -> None:
    """Find the seeds' community and its neighbours, or one for each group of seeds."""
    log.start(verbose)
    usual = None if options["group_seeds"] else MAPPED
    given = {**options, "communities": options["communities"] or usual}
    _run(seeds, seeds_file, Options.parse(given), format, output)


@crawl_options(
    lambda option: (
        option.metadata["group"] in (METHOD, PAPERS) or option.name in ("exclude", "budget", "db")
    )
)
def demo(
    format: Format = None, output: Output = None, verbose: Verbose = False, **options: Any
) -> None:
    """Crawl a recorded web of invented blogs, with no network."""
    log.start(verbose)
    # It should be quick, and the same on every machine, whether or not that has a sentence model.
    has_chosen = any(options[name] for name in ("subject", "model", "about", "method"))
    given = options | demo_web.options() | ({} if has_chosen else {"subject": "words"})
    _run([demo_web.SEED], None, Options.parse(given), format, output)


def _run(
    seeds: list[str] | None,
    seeds_file: Path | None,
    options: Options,
    format: str | None,
    output: Path | None,
) -> None:
    from crawler.cli.watch import warn, watch
    from crawler.files.seed_list import seeds_of
    from crawler.report.formats import choose_format
    from crawler.studies.saving import write
    from crawler.studies.seeding import FirstCrawl

    chosen = choose_format(format, output)
    listed = seeds_of(seeds, seeds_file, options.encoding, options.read_as)
    result = watch(partial(FirstCrawl, listed, options))
    write(result, chosen, output, options.db)
    warn(result, output, chosen)
    if result.stop.reason == "interrupted":
        raise typer.Exit(130)
