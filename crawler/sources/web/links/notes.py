"""What the user is told about the links that did not count."""

from collections.abc import Iterator, Mapping

from crawler.entry import Entry
from crawler.options import Options
from crawler.text import counted, shown


def on_skipped_links(entries: Mapping[str, Entry], unit: str, options: Options) -> Iterator[str]:
    read = [entry for entry in entries.values() if entry.known]
    if unmatched := sum("unmatched" in entry.notes for entry in read):
        some = f"{unmatched:,} of the {counted(len(read), unit)}"
        where = some if unmatched < len(read) else f"any {unit}"
        yield f"--select {shown(options.select or '')} matched nothing in {where} read."
    leaves_the_site = unit == "site" or options.scope == "web"
    if leaves_the_site and (skipped := sum(entry.notes.get("boilerplate", 0) for entry in read)):
        yield (
            f"Left out as share buttons, credits or badges: {counted(skipped, 'link')} "
            "(see --boilerplate)."
        )
