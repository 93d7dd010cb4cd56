"""`coterie` as a process of its own, for signals, limits and terminals."""

import multiprocessing
import os
import subprocess
import sys
import time

COTERIE = [sys.executable, "-m", "crawler"]


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COTERIE, *map(str, arguments)], **{**pipes, **options})


def fork(*arguments):
    """Starts far sooner, from a process that has imported Coterie."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["crawler.cli.watch", "crawler.net.transport", "numpy"])
    environment = dict(os.environ)
    process = context.Process(target=_run, args=[list(map(str, arguments)), environment])
    process.start()
    return process


def _run(arguments, environment):
    from crawler.cli import main

    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:] = arguments
    main()


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)
