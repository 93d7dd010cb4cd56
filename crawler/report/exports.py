"""A network as files for Gephi, Cytoscape, NetworkX and spreadsheets."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from crawler.errors import UsageError
from crawler.files.outputs import check_writable, is_device, replacing
from crawler.report.writing import write_text
from crawler.results.graph import ResultGraph

EDGE_COLUMNS = ("Source", "Target", "Type", "Weight")

# What XML cannot hold, and what would drive a terminal.
_UNWRITABLE = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# A spreadsheet runs these. The apostrophe is among them so that no two ids become one.
_FORMULA = re.compile(r"\s*['=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"-\d+(\.\d+)?")


def export(exported: ResultGraph, name: str, output: Path | None) -> None:
    """`name` is csv, gexf or graphml."""
    exported = _writable(exported)
    if name == "csv":
        _write_tables(exported, output)
        return
    import networkx as nx

    xml = io.BytesIO()
    (nx.write_gexf if name == "gexf" else nx.write_graphml_xml)(exported.to_networkx(), xml)
    write_text(xml.getvalue().decode(), output)


def edge_table_beside(output: Path | None) -> Path | None:
    if output is None or is_device(output):
        return None
    return output.with_name(f"{output.stem}.edges{output.suffix}")


def check_edge_table(output: Path | None) -> None:
    """The user did not name this file, so only an earlier edge table of ours may be replaced."""
    if (path := edge_table_beside(output)) is None:
        return
    check_writable(path)
    try:
        with path.open("rb") as file:
            ours = file.readline(100).rstrip() == ",".join(EDGE_COLUMNS).encode()
    except OSError as error:
        ours = isinstance(error, FileNotFoundError)
    if not ours:
        raise UsageError(
            f"The edge table would replace {path}, which is some other file. Choose another name."
        )


def _write_tables(exported: ResultGraph, output: Path | None) -> None:
    columns = _columns(exported)
    heading = ["Id", *("Label" if name == "label" else name for name in columns)]
    nodes = _csv(
        heading, ([node, *map(each.get, columns)] for node, each in exported.nodes.items())
    )
    if (beside := edge_table_beside(output)) is None:
        write_text(nodes, output)
        return
    kind = "Directed" if exported.directed else "Undirected"
    edges = _csv(EDGE_COLUMNS, ([*ends, kind, weight] for ends, weight in exported.links.items()))
    with replacing(beside) as file:  # it takes its place only once the node table has
        file.write(edges.encode())
        file.flush()
        write_text(nodes, output)


def _columns(exported: ResultGraph) -> list[str]:
    return list(dict.fromkeys(name for about in exported.nodes.values() for name in about))


def _csv(heading: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(heading)
    for row in rows:
        writer.writerow(map(_cell, row))
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str) or _NUMBER.fullmatch(value):
        return value
    return f"'{value}" if _FORMULA.match(value) else value


def _writable(exported: ResultGraph) -> ResultGraph:
    def spelled(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return _UNWRITABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", value)

    ids = {node: spelled(node) for node in exported.nodes}
    return ResultGraph(
        {
            ids[node]: {name: spelled(value) for name, value in about.items()}
            for node, about in exported.nodes.items()
        },
        {(ids[source], ids[target]): weight for (source, target), weight in exported.links.items()},
        exported.directed,
    )
