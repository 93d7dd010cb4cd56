"""Writes an index's files from the sorted tables `nodes` and `links`."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from crawler.index.format import ABOUT, FORMAT, LINKS, NAMES, NODE, NODES
from crawler.index.sorting import CHUNK, Sorter

_NODE = np.dtype([("name", "<u8"), ("links", "<u8"), ("out_degree", "<u4")])  # as NODE


def write_index(sorter: Sorter, nodes: int, folder: Path, scratch: Path) -> int:
    """Returns the number of links."""
    in_degree, out_degree = (_zeros(scratch / name, nodes) for name in ("in", "out"))
    last = -1
    with (folder / LINKS).open("wb") as file:
        for chunk in sorter.chunks("Writing the links", "target, source", "links"):
            pairs = chunk["target"].astype(np.int64) << 32 | chunk["source"]
            new = np.diff(pairs, prepend=last) != 0  # a link may be listed twice
            last = pairs[-1]
            np.add.at(in_degree, chunk["target"][new], np.uint32(1))
            np.add.at(out_degree, chunk["source"][new], np.uint32(1))
            file.write(chunk["source"][new].astype("<u4").tobytes())
    done = name_bytes = links = 0
    with (folder / NAMES).open("wb") as names, (folder / NODES).open("wb") as file:
        for chunk in sorter.chunks("Writing the names", "key, strlen(key) AS size", "nodes"):
            sizes = chunk["size"]
            counts = in_degree[done : done + len(sizes)].astype(np.int64)
            records = np.empty(len(sizes), _NODE)
            records["name"] = name_bytes + np.cumsum(sizes) - sizes
            records["links"] = links + np.cumsum(counts) - counts
            records["out_degree"] = out_degree[done : done + len(sizes)]
            file.write(records.tobytes())
            name_bytes += names.write("".join(chunk["key"]).encode())
            done, links = done + len(sizes), links + int(counts.sum())
        file.write(NODE.pack(name_bytes, links, 0))
    about = {"format": FORMAT, "nodes": nodes, "links": links}
    (folder / ABOUT).write_text(json.dumps(about) + "\n")
    return links


def _zeros(path: Path, count: int) -> NDArray[np.uint32]:
    """Counters in a file. It is written in full, since a full disk would crash a sparse one."""
    with path.open("wb") as file:
        for _ in range(0, count, CHUNK):
            file.write(bytes(4 * min(count, CHUNK)))
    return np.memmap(path, np.uint32)
