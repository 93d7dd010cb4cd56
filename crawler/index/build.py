"""Builds an index from Common Crawl's vertices and edges, or from edge lists with names."""

import glob
import os
import re
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from rich.filesize import decimal

from crawler import urls
from crawler.errors import CoterieError, UsageError
from crawler.files import FileOptions, read_links
from crawler.index.format import ABOUT, LINKS, MARK, NAMES, NODES, host_key, key_of
from crawler.index.parts import Part, Size, check_kinds, look_at, measure
from crawler.index.sorting import Progress, Sorter, literal, open_sorter, table_of
from crawler.index.writing import write_index

# The disk space that a build takes at its peak, with a margin: see benchmarks/link_index.py.
BYTES_PER_LINK, BYTES_PER_NODE = 30, 100
MOST_NODES = 2**31 - 1
_BETWEEN = "\x1f"  # no id holds a control character


@dataclass(frozen=True)
class Built:
    links_read: int
    nodes: int
    links: int
    size: int  # bytes
    notes: list[str]  # what was guessed about the files


def build(
    vertices: Sequence[Path],
    edges: Sequence[Path],
    folder: Path,
    suffixes: Sequence[str],
    gigabytes: float,
    how: FileOptions,
    progress: Progress,
) -> Built:
    """Without `vertices`, the edges name their ends. `folder` is made whole or not at all."""
    wanted = _with_suffix(suffixes)
    vertex_parts, edge_parts = look_at(vertices), look_at(edges)
    check_kinds(vertex_parts, edge_parts)
    notes = [
        f"{path} is left from another build. Delete it, unless that build is still running."
        for path in folder.resolve().parent.glob(f"{glob.escape(folder.resolve().name)}.*.part")
    ]
    with _replacing_folder(folder) as draft:
        scratch = draft / "scratch"
        scratch.mkdir()
        with open_sorter(scratch, gigabytes, progress) as sorter:
            size = measure(edge_parts, partial(progress, "Checking the edges"))
            if vertex_parts:
                hosts = measure(vertex_parts, partial(progress, "Checking the vertices"))
                read, notes = size.lines, [*notes, *hosts.notes, *size.notes]
                if not suffixes:
                    _check_space(scratch, BYTES_PER_NODE * hosts.lines + BYTES_PER_LINK * read)
                ends = _load_numbered(sorter, vertex_parts, edge_parts, read, wanted, scratch)
            else:
                read, guesses = _copy_named(edge_parts, size, how, scratch / "edges", progress)
                notes += guesses
                ends = _load_named(sorter, scratch / "edges", wanted)
            (nodes,) = sorter.run("Sorting the names", "SELECT count(*) FROM nodes")
            if nodes > MOST_NODES:
                raise UsageError(f"{nodes:,} nodes are too many. Keep some of them with --suffix.")
            (listed,) = sorter.run(
                "Sorting the links",
                f"""CREATE TABLE links AS
                SELECT t.rowid::INTEGER AS target, s.rowid::INTEGER AS source FROM {ends} e
                JOIN nodes t ON e.target = t.id JOIN nodes s ON e.source = s.id
                WHERE e.source <> e.target ORDER BY 1, hash(s.rowid)""",
            )
            if not listed:
                remedy = "Check --suffix: both ends must have one" if suffixes else "Check them"
                raise UsageError(f"The files hold no link to keep. {remedy}.")
            links = write_index(sorter, nodes, draft, scratch)
        shutil.rmtree(scratch)
        on_disk = sum(file.stat().st_size for file in draft.iterdir())
        return Built(read, nodes, links, on_disk, notes)


def _load_numbered(
    sorter: Sorter, vertices: list[Part], edges: list[Part], lines: int, wanted: str, scratch: Path
) -> str:
    """Makes the table `nodes`, and returns SQL for the edges."""
    columns = ["id UBIGINT", "key VARCHAR", "hosts UBIGINT"]
    listed = table_of(vertices, columns[: max(2, *(p.first.count("\t") + 1 for p in vertices))])
    step = "Reading the vertices"
    sorter.run(
        step, f"CREATE TABLE vertices AS SELECT id, if({wanted}, key, NULL) AS key FROM {listed}"
    )
    total, kept, lowest, highest = sorter.run(
        step, "SELECT count(*), count(key), min(id), max(id) FROM vertices"
    )
    if not total:
        raise UsageError("The files of vertices are empty. Download them again.")
    if twice := sorter.run(step, "SELECT id FROM vertices GROUP BY id HAVING count(*) > 1 LIMIT 1"):
        raise UsageError(f"Two vertices have the id {twice[0]}. Give the files of one graph only.")
    _check_space(scratch, BYTES_PER_NODE * kept + BYTES_PER_LINK * lines * kept // total)
    sorter.run(
        "Sorting the names", "CREATE TABLE nodes AS FROM vertices WHERE key <> '' ORDER BY key"
    )
    # Common Crawl's ids have no gaps, which saves a join with all of them.
    no_gaps = highest - lowest + 1 == total
    known = f"BETWEEN {lowest} AND {highest}" if no_gaps else "IN (SELECT id FROM vertices)"
    checked = (
        f"if({end} {known}, {end}, error('no vertex ' || {end})) AS {end}"
        for end in ("source", "target")
    )
    listed = table_of(edges, ["source UBIGINT", "target UBIGINT"])
    return f"(SELECT {', '.join(checked)} FROM {listed})"


def _copy_named(
    edges: list[Part], size: Size, how: FileOptions, copy: Path, progress: Progress
) -> tuple[int, list[str]]:
    """Our own reader takes every format and spelling. DuckDB gets the keys in a plain file.

    Returns the number of links, and the notes on what was guessed.
    """
    _check_space(copy.parent, 3 * size.unpacked + BYTES_PER_LINK * size.lines)
    key, done, notes = lru_cache(maxsize=500_000)(key_of), 0, []

    def add(source: str, target: str) -> None:
        nonlocal done
        file.write(f"{key(source)}{_BETWEEN}{key(target)}\n")
        if done % 100_000 == 0:
            progress("Reading the edges", min(1.0, done / (size.lines + 1)))
        done += 1

    with copy.open("w", encoding="utf-8", newline="") as file:
        for part in edges:
            notes += read_links(part.path, how, add)
    if not done:
        raise UsageError("The files hold no link to keep. Check them.")
    if all(part.is_edges for part in edges):
        notes.append("The ids are numbers. If these are Common Crawl's edges, add --vertices.")
    return done, notes


def _load_named(sorter: Sorter, copy: Path, wanted: str) -> str:
    edges = table_of(look_at([copy]), ["source VARCHAR", "target VARCHAR"], _BETWEEN)
    sorter.run(
        "Sorting the names",
        f"""CREATE TABLE nodes AS SELECT key AS id, key
        FROM (SELECT DISTINCT unnest([source, target]) AS key FROM {edges})
        WHERE {wanted} ORDER BY key""",
    )
    return edges


def _with_suffix(suffixes: Sequence[str]) -> str:
    """SQL for whether a key's host has one of the suffixes."""
    hosts = []
    for suffix in (each for given in suffixes for each in given.split(",")):
        url = None
        with suppress(ValueError):
            if found := re.fullmatch(r"\s*\*?\.?([\w-]+(\.[\w-]+)*)\s*", suffix):
                url = urls.normalize(f"https://{found[1]}")
        if url is None:
            raise UsageError(f"--suffix is {suffix!r}: give the end of a host, such as .no.")
        hosts.append(re.escape(host_key(urls.hostname(url))))
    pattern = literal(f"^({'|'.join(hosts)})($|[.{MARK}])")
    return f"regexp_matches(key, {pattern})" if hosts else "true"


def _check_space(place: Path, needed: int) -> None:
    if needed > (free := shutil.disk_usage(place).free):
        raise CoterieError(
            f"The build needs about {decimal(needed)} of disk space, and {decimal(free)} is free. "
            "Free some, choose another disk with -o, or keep fewer hosts with --suffix."
        )


@contextmanager
def _replacing_folder(folder: Path) -> Iterator[Path]:
    """A new folder that takes the place of `folder` if the block ends without an error."""
    target = folder.resolve()
    draft, old = (Path(f"{target}.{secrets.token_hex(4)}.part") for _ in range(2))
    if target.is_file():
        raise UsageError(f"{folder} is a file, and an index is a folder. Name a new folder.")
    try:
        inside = set(os.listdir(target)) if target.exists() else set()  # noqa: PTH208
        if inside and not {ABOUT, NODES} <= inside <= {ABOUT, LINKS, NAMES, NODES, ".DS_Store"}:
            raise UsageError(f"{folder} holds files that are not an index. Name a new folder.")
        draft.mkdir(parents=True)
        yield draft
        if target.exists():
            target.rename(old)
        draft.rename(target)
    except OSError as error:
        raise CoterieError(
            f"The index {folder} could not be written: {error.strerror}. "
            "Free some space, or choose another place with -o."
        ) from None
    finally:
        for leftover in (draft, old):
            shutil.rmtree(leftover, ignore_errors=True)
