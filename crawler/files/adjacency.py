"""One row for each node: adjacency lists and matrices, as Gephi and NetworkX save them."""

import re
from collections.abc import Iterable

from crawler.errors import FileError
from crawler.files.columns import named_ends
from crawler.files.graph import GraphBuilder
from crawler.files.rows import SAMPLE_LINES, Line, Row
from crawler.files.values import is_number, parse_weight

_NETWORKX = re.compile(r"# GMT \w{3} \w{3} ")  # the second line of its adjlist


def is_list(rows: list[Row], sample: list[Line]) -> bool:
    """Whether each row starts with a new id, and is too long or too uneven to be one link."""
    table = [cells for _, cells in rows]
    widths, starts = set(map(len, table)), {cells[0] for cells in table}
    if any(_NETWORKX.match(line) for _, line in sample[:3]):
        return max(widths, default=0) > 1
    later = [cell for cells in table for cell in cells[2:]]
    # A third number may be a weight, even if some node has that number too.
    are_ids = sum(cell in starts for cell in later) > len(later) * 0.75 and (
        max(widths) > 3 or not any(map(is_number, later))
    )
    return (
        (are_ids or (len(widths) > 2 and max(widths) > 3))
        and len(starts) == len(table)
        and all(cell and cell[0] not in "#{" for cells in table for cell in cells)
        and not any(map(named_ends, table))
    )


def is_matrix(rows: list[Row]) -> bool:
    """Whether the first column repeats the names of the first row, beside numbers."""
    if len(rows) < 3 or len(rows[0][1]) < len(rows[1][1]):
        return False
    names, below = rows[0][1][1:], [cells[0] for _, cells in rows[1:]]
    cells = list(filter(None, rows[1][1][1:]))
    corner = rows[0][1][0]
    if not (len(set(names)) == len(names) > 1 and all(map(is_number, cells))):
        return False
    if is_number(corner) and is_number(names[0]):
        return False  # any symmetric matrix without names starts so
    return names[: len(below)] == below or (not corner and set(below) == set(names))


def is_unnamed_matrix(rows: list[Row]) -> bool:
    """Whether it is a square of numbers, as numpy and R save one, wider than a list of links."""
    width = len(rows[0][1]) if rows else 0
    body = [cells for _, cells in rows[-width:]]
    return (
        width > 3
        and (len(rows) - width in (0, 1) or SAMPLE_LINES == len(rows) < width)
        and all(len(cells) == width for _, cells in rows)
        and all(map(is_number, {cell for cells in body[1:] for cell in cells}))
        and any(
            re.fullmatch(r"0[.,]?0*(e\+00)?", cells[at]) for at, cells in enumerate(body[1:], 1)
        )
        and any(len(set(cells)) < width - 1 for cells in body)  # a list names no node twice
        and not named_ends(rows[0][1])
    )


def with_names(rows: list[Row]) -> list[Row]:
    """An unnamed matrix, with its first row and column filled in."""
    width = len(rows[0][1])
    names = rows.pop(0)[1] if len(rows) > width else list(map(str, range(width)))
    if len(rows) != width:
        raise FileError(f"the matrix has {width} columns and {len(rows)} rows", "Export it again")
    named = [(at, [name, *cells]) for name, (at, cells) in zip(names, rows, strict=True)]
    return [(0, ["", *names]), *named]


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
