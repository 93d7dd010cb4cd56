"""The `coterie` command. Each command imports what it needs when it runs, so --help is quick."""

import gc
import io
import os
import sys

from crawler.cli.app import app
from crawler.errors import CoterieError, UsageError
from crawler.text import inert


def main() -> None:
    # On small matrices and a busy machine, NumPy's threads only slow it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # a crawl keeps most of what it makes, so looking often is wasted
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a title may hold what the terminal cannot show
    try:
        app(prog_name="coterie")
    except CoterieError as error:
        print(f"coterie: {inert(str(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
