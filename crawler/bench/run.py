"""Runs the experiments under a progress bar, and shows each as it finishes."""

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import track

from crawler.bench import PAPERS, reproduce
from crawler.bench.frame import Bench
from crawler.bench.tables import print_finding
from crawler.errors import CoterieError, UsageError
from crawler.files.outputs import check_writable

_MOST_EFFORT = 1000
_PIPED_WIDTH = 120


def run(papers: Sequence[str], effort: float, plots: Path | None, football: Path | None) -> None:
    _check(papers, effort, football)
    if plots is not None:
        _prepare_plots(plots)
    console = Console(highlight=False, width=None if sys.stdout.isatty() else _PIPED_WIDTH)
    bench = Bench(effort, football, _progress)
    verdicts: Counter[bool | None] = Counter()
    for paper in dict.fromkeys(papers):
        console.rule(PAPERS[paper], align="left")
        for finding in reproduce(paper, bench):
            print_finding(console, finding)
            verdicts.update(claim.holds for claim in finding.claims)
            if plots is not None and finding.curves:
                from crawler.bench.plots import save_plot

                save_plot(finding, plots / f"{paper}-{finding.name}.png")
        console.print()
    untested = f", {verdicts[None]} not tested" if verdicts[None] else ""
    console.print(f"Claims: {verdicts[True]} hold, {verdicts[False]} differ{untested}.")
    if plots is not None:
        print(f"The plots are in {plots}", file=sys.stderr)


def _check(papers: Sequence[str], effort: float, football: Path | None) -> None:
    """Refuse now what would otherwise fail after minutes of work."""
    for paper in papers:
        if paper not in PAPERS:
            raise UsageError(f"There is no paper called {paper!r}: use {', '.join(PAPERS)}.")
    if not 0 < effort <= _MOST_EFFORT:
        raise UsageError(f"--effort is {effort:g}: give a number above 0, up to {_MOST_EFFORT}.")
    if football is not None and "nahvi" not in papers:
        raise UsageError("Only nahvi uses --football: name that paper too, or drop the option.")
    if football is not None and (football.is_dir() or not football.exists()):
        raise UsageError(f"There is no file {football}. Check the path given to --football.")


def _prepare_plots(folder: Path) -> None:
    if find_spec("matplotlib") is None:
        raise CoterieError(
            "Plots need matplotlib. In the checkout, pip install '.[plot]', or drop --plots."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(
            f"The folder {folder} cannot be made: {error.strerror}. Choose another for --plots."
        ) from error
    check_writable(folder / "plot.png")


def _progress(steps: Sequence[Any], description: str) -> Iterable[Any]:
    if not sys.stderr.isatty():
        return steps
    return track(steps, description, console=Console(stderr=True), transient=True)
