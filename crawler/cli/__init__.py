"""The `coterie` command. Each command imports what it needs when it runs, so it starts quickly."""

import atexit
import gc
import io
import os
import sys
from typing import TYPE_CHECKING

from crawler.errors import CoterieError, UsageError
from crawler.text import inert

if TYPE_CHECKING:
    import typer


def main() -> None:
    # On small matrices and a busy machine, NumPy's threads only slow it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules and a crawl keep most of what they make, so to look for garbage often is wasted.
    gc.set_threshold(300_000)
    atexit.register(gc.freeze)  # and so is a last look
    # httpx imports its own command line if it can, and that takes half of its time to load.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a title may hold what the terminal cannot show
    try:
        _app_for(sys.argv[1:])(prog_name="coterie")
    except CoterieError as error:
        print(f"coterie: {inert(str(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)


def _app_for(arguments: list[str]) -> "typer.Typer":
    from crawler.cli.commands import COMMANDS, app_with

    if arguments and arguments[0] in COMMANDS:
        return app_with(arguments[:1])
    from crawler.cli.app import app

    return app
