"""A result as text for a terminal."""

import os.path
from collections.abc import Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from crawler.problems import PROBLEMS
from crawler.report.writing import grid
from crawler.results.result import Result
from crawler.text import counted, inert

MOST_NAMED = 6  # hubs or outsiders in the summary
LONGEST_UNFOLDED = 38  # characters of an id, leaving room for a title in 80 columns


def print_result(result: Result, console: Console) -> None:
    prefix = _shared_prefix(result)
    seeds = inert(", ".join(result.seeds[:3])) + (", ..." if result.seeds[3:] else "")
    console.print(Text(f"{counted(len(result.members), result.unit)} around {seeds}", "bold"))
    if prefix:
        console.print(Text(f"Addresses are relative to {inert(prefix)}", "dim"))
    console.print()
    console.print(_members(result, prefix, console.is_terminal))
    console.print()
    console.print(grid(_summary(result, prefix)))


def _shared_prefix(result: Result) -> str:
    """The folder that all the members are in. Leaving it out makes room for their titles."""
    if len(result.members) < 2 or not all("://" in node for node in result.members):
        return ""
    prefix = os.path.commonprefix([node.partition("?")[0] for node in result.members])  # noqa: RUF071
    prefix = prefix[: prefix.rfind("/") + 1]
    return prefix if prefix.count("/") >= 3 else ""


def _members(result: Result, prefix: str, narrow: bool) -> Table:
    rows = [result.describe(node) for node in result.members]
    titled = any(row["label"] != row["id"] for row in rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=narrow)
    table.add_column("#", justify="right", style="dim")
    # On a narrow screen, titles give way first: an id is of use only whole.
    longest = max((len(row["id"]) - len(prefix) for row in rows), default=0)
    whole = narrow and titled and longest <= LONGEST_UNFOLDED
    table.add_column(result.unit.capitalize(), overflow="fold", no_wrap=whole)
    if titled:
        table.add_column("Title")
    for heading in ["Inside", "Outside"] + ["Confidence"] * bool(result.confidence):
        table.add_column(heading, justify="right", min_width=len(heading))
    for rank, row in enumerate(rows, start=1):
        seed = row["id"] in result.seeds
        cells: list[Any] = [
            str(rank),
            Text(inert(row["id"].removeprefix(prefix) or "."), "bold cyan" if seed else "cyan"),
        ]
        if titled:
            title = "" if row["label"] == row["id"] else inert(row["label"])
            cells.append(Text(title, no_wrap=True, overflow="ellipsis"))
        cells += [str(row["inside"]), "?" if row["outside"] is None else str(row["outside"])]
        if result.confidence:
            cells.append("seed" if seed else f"{row.get('confidence', 0):.0%}")
        table.add_row(*cells)
    return table


def _summary(result: Result, prefix: str) -> list[tuple[str, str]]:
    def some(nodes: Sequence[str]) -> str:
        more = f" and {len(nodes) - MOST_NAMED:,} more" if len(nodes) > MOST_NAMED else ""
        return ", ".join(node.removeprefix(prefix) or "." for node in nodes[:MOST_NAMED]) + more

    cost, hubs = result.cost, set(result.hubs)
    sizes = [str(len(level.members)) for level in result.levels]
    spent = f"{counted(cost.nodes, result.unit)} read, {counted(cost.requests, 'request')}"
    if cost.cache_hits:
        spent += f", {cost.cache_hits:,} from the cache"
    missed = (f"{count:,} {PROBLEMS[name].meaning}" for name, count in result.problems.items())
    return [
        ("Stopped", result.stop.detail),
        ("Levels", f"{', '.join(sizes)} members (choose with --size)" if sizes[1:] else ""),
        ("Hubs", some(result.hubs)),
        ("Boundary", some([node for node in result.boundary if node not in hubs])),
        *(
            (f"Next {number}", f"{counted(len(members), result.unit)}: {some(members)}")
            for number, members in enumerate(result.communities[1:], start=1)
        ),
        ("Missed", "; ".join(missed)),
        ("Cost", f"{spent}, {cost.seconds:.1f} s"),
        *(("Note", note) for note in result.notes),
        ("Run", str(result.run or "")),
    ]
