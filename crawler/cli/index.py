"""`coterie index build`."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from crawler.cli.help import Command
from crawler.options import Options
from crawler.text import counted, inert

EXAMPLES = """Examples:

coterie index build --vertices vertices/*.gz --edges edges/*.gz --suffix .no -o norway

coterie index build --edges edges.csv -o my-index
"""

app = typer.Typer(help="Build an index of back-links, for --link-index.", no_args_is_help=True)


class _ManyFiles(Command):
    """Lets several files follow one flag, as they do when the shell expands `*.gz`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spread: list[str] = []
        flag = ""
        for word in args:
            if word.startswith("-"):
                flag = word
            elif flag in ("--vertices", "--edges", "--suffix") and spread[-1] != flag:
                spread.append(flag)
            spread.append(word)
        return super().parse_args(ctx, spread)


def _option(metavar: str, help: str, *names: str, **limits: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, **limits)


EDGES = "Common Crawl's edges. Without --vertices: edge lists, or any graph files."
VERTICES = "Common Crawl's vertices, of hosts or of domains."
SUFFIX = "Keep only the hosts that end so, such as .no, and the links among them."
MEMORY = "The memory to sort in. The rest goes to disk."


@app.command(cls=_ManyFiles, epilog=EXAMPLES)
def build(
    edges: Annotated[list[Path], _option("FILE...", EDGES)],
    output: Annotated[Path, _option("DIR", "The folder to make.", "--output", "-o")],
    vertices: Annotated[list[Path] | None, _option("FILE...", VERTICES)] = None,
    suffix: Annotated[list[str] | None, _option("END...", SUFFIX)] = None,
    memory: Annotated[float, _option("GB", MEMORY, min=0.25, max=1e6)] = 2,
    encoding: Annotated[str | None, _option("NAME", "For edge lists: as in a crawl.")] = None,
    read_as: Annotated[list[str] | None, _option("HOW", "For edge lists: as in a crawl.")] = None,
    nofollow: Annotated[str, _option("skip|count", "For edge lists: as in a crawl.")] = "skip",
) -> None:
    """Turn Common Crawl's web graph, or an edge list, into an index on disk."""
    from rich.filesize import decimal

    from crawler.files import FileOptions
    from crawler.index.build import build

    options = Options.parse({"encoding": encoding, "read_as": read_as, "nofollow": nofollow})
    how = FileOptions(options.encoding, options.read_as, options.nofollow)
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it tidies up
    try:
        with _progress() as progress:
            built = build(vertices or (), edges, output, suffix or (), memory, how, progress)
    finally:
        signal.signal(signal.SIGTERM, before)
    for note in built.notes:
        print(inert(note), file=sys.stderr)
    held = f"{counted(built.links, 'link')} among {counted(built.nodes, 'node')}"
    print(f"Read {counted(built.links_read, 'link')}. Indexed {held}, in {decimal(built.size)}.")
    print(inert(f"Crawl with --link-index {output}"))


@contextmanager
def _progress() -> Iterator[Callable[[str, float], None]]:
    """A bar for each step on a terminal, and elsewhere a line."""
    from rich.console import Console
    from rich.progress import Progress, TaskID

    steps: dict[str, TaskID] = {}

    def show(step: str, done: float) -> None:
        if step not in steps:
            for earlier in steps.values():
                bars.update(earlier, completed=1)
            steps[step] = bars.add_task(step, total=1)
            if bars.disable:
                print(f"{step}...", file=sys.stderr)
        bars.update(steps[step], completed=done)

    bars = Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())
    with nullcontext() if bars.disable else bars:
        yield show
