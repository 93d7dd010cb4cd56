"""Each job's last result and next run, as a table or JSON."""

import time
from collections.abc import Sequence
from typing import Any

from rich.table import Column
from rich.text import Text

from crawler.jobs.scheduler import Standing
from crawler.report.writing import as_json, plain_table, write_printed, write_text
from crawler.results.result import FORMAT
from crawler.text import inert


def write_status(standings: Sequence[Standing], format_name: str) -> None:
    if format_name == "json":
        write_text(as_json({"format": FORMAT, "jobs": list(map(_described, standings))}), None)
        return
    table = plain_table(
        Column("Job", overflow="fold"),
        Column("Last start"),
        Column("Run", justify="right"),
        Column("Result", overflow="fold"),
        Column("Next run"),
    )
    for each in standings:
        last, show = each.last, each.job.schedule.show
        past = [Text("never"), Text(), Text()]
        if last is not None:
            result = Text(f"Failed. {last.detail}", "red") if last.failed else Text(last.detail)
            past = [Text(show(last.started_at)), Text(str(last.run or "")), result]
        coming = "due now" if each.due_at <= time.time() else show(each.due_at)
        table.add_row(Text(inert(each.job.name)), *past, "running" if each.running else coming)
    write_printed(lambda console: console.print(table), None)


def _described(standing: Standing) -> dict[str, Any]:
    def stamp(moment: float) -> str:
        return standing.job.schedule.local(moment).isoformat(timespec="seconds")

    last = standing.last
    return {
        "name": standing.job.name,
        "running": standing.running,
        "next": stamp(max(standing.due_at, time.time())),
        "last": last
        and {
            "started": stamp(last.started_at),
            "run": last.run,
            "failed": last.failed,
            "detail": last.detail,
        },
    }
