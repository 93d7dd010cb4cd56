"""Checks a crawl against Bluesky's own servers: python -m tests.bluesky [FOLDER]

The first run installs them from npm into FOLDER, which takes some minutes and 700 MB. They run in
a network namespace that has only loopback. It needs Linux, Debian's g++, make, iproute2, postgresql
and redis-server, and Node 22 with its npm and headers, such as conda-forge's `nodejs=22`.
"""

import argparse
import asyncio
import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from platformdirs import user_cache_path

import crawler
from crawler.sources.services import bluesky
from tests.support.postgres import BIN, Cluster
from tests.support.process import wait_until
from tests.support.webs import planted

PACKAGES = ["node-gyp@11", "@atproto/dev-env@0.6.7"]
NODE = "v22."  # the version that they need
OPTED_OUT, CLOSED = "g1m1", "g2m1"
REDIS_PORT = 6379  # any is free in the namespace


def install(folder):
    sqlite = folder / "node_modules/better-sqlite3"
    if (sqlite / "build/Release/better_sqlite3.node").exists():
        return
    print(f"Installing Bluesky's servers in {folder}. This takes some minutes.", flush=True)
    folder.mkdir(parents=True, exist_ok=True)
    npm = ["npm", "install", "--prefix", folder, "--ignore-scripts", "--loglevel=error"]
    quietly([*npm, "--no-audit", "--no-fund", *PACKAGES])
    gyp = folder / "node_modules/node-gyp/bin/node-gyp.js"
    headers = Path(shutil.which("node")).resolve().parents[1]
    quietly(
        ["node", gyp, "rebuild", "--release", f"--nodedir={headers}"],
        cwd=sqlite,
        env={**os.environ, "CFLAGS": "-O0", "CXXFLAGS": "-O0"},
    )


def quietly(command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nThe installation failed, for the reason above.")


@contextmanager
def servers(folder, scratch, links):
    """Yields the AppView's address and each account's DID."""
    given, ready = scratch / "given.json", scratch / "ready.json"
    given.write_text(json.dumps({"links": links, "optedOut": OPTED_OUT, "closed": CLOSED}))
    script = shutil.copy(Path(__file__).with_name("servers.mjs"), folder)  # beside its packages
    with ExitStack() as stack:

        def start(*command, **settings):
            env = {"PATH": os.environ["PATH"], "TMPDIR": str(scratch), **settings}
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
            process = stack.enter_context(subprocess.Popen(command, cwd=scratch, env=env, **pipes))
            stack.callback(process.kill)
            return process

        database = stack.enter_context(Cluster()).create()
        start("redis-server", "--bind", "127.0.0.1", "--port", str(REDIS_PORT), "--save", "")
        node = start(
            "node",
            script,
            given,
            ready,
            DB_POSTGRES_URL=database,
            REDIS_HOST=f"127.0.0.1:{REDIS_PORT}",
            NODE_NO_WARNINGS="1",
        )
        wait_until(lambda: ready.exists() or node.poll() is not None, 600)
        if not ready.exists():
            sys.exit("Bluesky's servers did not start. Their own message is above.")
        answer = json.loads(ready.read_text())
        yield answer["url"], answer["dids"]


def checks(url, dids, links, groups, database):
    """Yields what is checked, and whether it holds."""
    bluesky.PER_PAGE = 4  # so that lists have several pages

    def crawl(name, **options):
        seed = f"https://bsky.app/profile/{name}.test"
        return asyncio.run(crawler.crawl(seed, base_url=url, db=database, delay=0, **options))

    def shown(names):
        return {dids[name] for name in names if name not in (OPTED_OUT, CLOSED)}

    def followers(name):
        return [other for other in links if name in links[other]]

    names = {did: name for name, did in dids.items()}
    for group in groups:
        result = crawl(group[0], max_age=0)
        found = set(result.members) == shown(group)
        yield f"the group of {group[0]} is found, in {result.cost.requests} requests", found
        lists = [
            (set(entry.out), set(entry.back)) == (shown(links[name]), shown(followers(name)))
            for name, entry in ((names[did], entry) for did, entry in result.entries.items())
        ]
        yield (
            "  with whole lists, less the closed and the opted-out account",
            len(lists) >= len(shown(group)) and all(lists),
        )
    seed = groups[0][0]
    entry = crawl(seed, mutual=True).entries[dids[seed]]
    returned = shown(links[seed]) & shown(followers(seed))
    yield "--mutual keeps the returned follows", set(entry.out) == returned
    yield "the profile's text is kept", entry.description == f"{seed} bakes bread"
    for name, said in ((OPTED_OUT, "signed-in"), (CLOSED, "closed"), ("nobody", "no such")):
        try:
            message = crawl(name).stop.detail
        except crawler.CoterieError as error:
            message = str(error)
        yield f"a seed is refused: {message}", said in message


def check(folder):
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    links, groups = planted(groups=3, size=12, inside=7, outside=0.3, name="g{group}m{member}")
    failed = False
    with tempfile.TemporaryDirectory() as scratch, servers(folder, Path(scratch), links) as served:
        for what, holds in checks(*served, links, groups, f"{scratch}/coterie.db"):
            print("ok    " if holds else "FAILED", what)
            failed |= not holds
    return int(failed)


def main(folder):
    if "COTERIE_ISOLATED" in os.environ:  # this is the second start, inside the namespace
        return check(folder)
    needed = ("node", "npm", "g++", "make", "ip", "unshare", "redis-server")
    if missing := [each for each in needed if not shutil.which(each)] + ["postgresql"] * (not BIN):
        sys.exit(f"Install {', '.join(missing)} first.")
    version = subprocess.check_output(["node", "--version"], text=True).strip()
    if not version.startswith(NODE):
        sys.exit(f"This is Node {version}. Put the folder of Node {NODE}x first in PATH.")
    install(folder)
    as_user = ["--map-current-user", "--keep-caps"] if os.geteuid() else []
    env = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    again = [sys.executable, "-m", "tests.bluesky", folder]
    return subprocess.call(
        ["unshare", "--net", *as_user, *again], env={**env, "COTERIE_ISOLATED": "1"}
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.bluesky", description=__doc__)
    default = user_cache_path("coterie") / "bluesky"
    parser.add_argument("folder", nargs="?", type=Path, default=default)
    sys.exit(main(parser.parse_args().folder.resolve()))
