"""One row for each node: adjacency lists and matrices, as Gephi and NetworkX save them."""

import re
from collections.abc import Iterable

from crawler.errors import FileError
from crawler.files.columns import named_ends
from crawler.files.graph import GraphBuilder
from crawler.files.rows import Line, Row
from crawler.files.values import is_number, parse_weight

_NETWORKX = re.compile(r"# GMT \w{3} \w{3} ")  # the second line of its adjlist


def is_list(rows: list[Row], sample: list[Line]) -> bool:
    """Whether the rows differ too much in length to be links, and each starts with a new id."""
    table = [cells for _, cells in rows]
    widths = set(map(len, table))
    if any(_NETWORKX.match(line) for _, line in sample[:3]):
        return max(widths, default=0) > 1
    return (
        len(widths) > 2
        and max(widths) > 3
        and len({cells[0] for cells in table}) == len(table)
        and all(cell and cell[0] not in "#{" for cells in table for cell in cells)
        and not any(map(named_ends, table))
    )


def is_matrix(rows: list[Row]) -> bool:
    """Whether the first column repeats the names of the first row, beside numbers."""
    if len(rows) < 3 or len(rows[0][1]) < len(rows[1][1]):
        return False
    names, below = rows[0][1][1:], [cells[0] for _, cells in rows[1:]]
    cells = list(filter(None, rows[1][1][1:]))
    if not (len(names) > 1 and all(map(is_number, cells))):
        return False
    return names[: len(below)] == below or (not rows[0][1][0] and set(below) == set(names))


def read_list(rows: Iterable[Row], graph: GraphBuilder) -> None:
    for number, (source, *targets) in rows:
        if number == 1 and source.startswith("#"):
            continue  # NetworkX writes its command line here
        try:
            graph.node(source)
            for target in filter(None, targets):
                if target.startswith("{"):
                    raise FileError(
                        "this is NetworkX's multiline adjacency list",
                        "Convert it: nx.write_gexf(nx.read_multiline_adjlist(FILE), 'graph.gexf')",
                    )
                graph.link(source, target, None, None)
        except FileError as fault:
            raise fault.at(number) from None


def read_matrix(rows: Iterable[Row], graph: GraphBuilder) -> None:
    rows = iter(rows)
    names, seen = next(rows)[1][1:], 0
    for number, (source, *cells) in rows:
        try:
            if len(cells) > len(names):
                raise FileError("the row is longer than the matrix is wide", "Export it again")
            graph.node(source)
            for target, cell in zip(names, cells, strict=False):
                if cell not in ("", "0") and (
                    weight := parse_weight(cell, None if "," in cell else ".")
                ):
                    graph.link(source, target, weight, None)
        except FileError as fault:
            raise fault.at(number) from None
        seen += 1
    if seen != len(names):
        raise FileError(f"the matrix has {len(names)} columns and {seen} rows", "Export it again")
