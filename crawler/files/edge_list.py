"""Edge lists and CSV files: one link a row, read as a stream."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import chain

from crawler.errors import FileError
from crawler.files.columns import NAME_THEM, holds_two_urls
from crawler.files.graph import GraphBuilder
from crawler.files.layout import Layout, find_layout
from crawler.files.rows import SPACES, Line, is_total, split_rows, take_sample
from crawler.files.values import SPREADSHEET_ERROR, URL, is_number, parse_weight
from crawler.text import shown

_DIRECTED = {"directed": True, "undirected": False, "mutual": False}
_FLAGS = {"true": True, "1": True, "false": False, "0": False}
# NetworkX writes {'weight': 2}, or {'weight': np.float64(2.0)} if the number came from numpy.
_DICT_WEIGHT = re.compile(r"""["']weight["']\s*:\s*(?:[\w.]+\()?["']?([^,)}"']*)""")


def read_edge_list(stream: Iterable[str], graph: GraphBuilder) -> None:
    lines = enumerate(stream, 1)
    sample, separator = take_sample(lines)
    layout = find_layout(sample, separator)
    graph.directed |= bool(layout.directed)
    body: Iterable[Line] = chain((line for line in sample if line[0] >= layout.first_line), lines)
    columns, header = layout.columns, layout.header
    source_at, target_at, width = columns.source, columns.target, columns.width
    weight_at, direction_at = columns.weight, columns.direction
    needed = max(source_at, target_at) + 1
    weigh = _weigher(layout)
    directions = _DIRECTED
    if header and direction_at is not None and header[direction_at].lower() == "directed":
        directions = _DIRECTED | _FLAGS
    odd = _OddRows(layout, graph)
    linked = False
    if layout.closing:
        body = ((number, line.rstrip().removesuffix(layout.closing)) for number, line in body)
    prose_width = len(header) if header and source_at and target_at else 0
    for number, cells in split_rows(body, layout.separator, prose_width):
        try:
            if (
                (
                    not needed <= len(cells) <= width
                    or cells[source_at][:1] in "#"  # also if it is empty
                    or cells[target_at][:1] in "#"
                    or cells == header
                )
                and not (cells := odd.mend(cells))
            ):
                continue
            weight = None
            if weight_at is not None and weight_at < len(cells):
                weight = weigh(cells[weight_at])
            directed = layout.directed
            if direction_at is not None and direction_at < len(cells):
                directed = directions.get(cells[direction_at].lower(), directed)
            graph.link(cells[source_at], cells[target_at], weight, directed)
            linked = True
        except FileError as fault:
            raise fault.at(number) from None
    if not linked:
        remedy = "Give each link a row: source and target, with a space, tab, comma or ; between"
        raise FileError("the file holds no links", remedy)


def _weigher(layout: Layout) -> Callable[[str], float | None]:
    @lru_cache(maxsize=4096)
    def weigh(cell: str) -> float | None:
        if cell.startswith("{") and cell.endswith("}"):
            found = _DICT_WEIGHT.search(cell)
            return parse_weight(found[1]) if found else None
        if not cell or (cell.startswith("#") and not SPREADSHEET_ERROR.fullmatch(cell)):
            return None
        if layout.header is None and not is_number(cell):
            raise FileError(
                f"the third value, {shown(cell)}, is not a weight",
                f"Correct it, or quote ids that hold spaces or separators. Or {NAME_THEM}",
            )
        # Where semicolons separate cells, 1.234 is as likely to be above a thousand.
        doubtful = "," in cell or layout.separator == ";"
        return parse_weight(cell, layout.decimal or (None if doubtful else "."))

    return weigh


class _OddRows:
    """Rows that are not plainly a link: each is mended, passed over or refused."""

    def __init__(self, layout: Layout, graph: GraphBuilder) -> None:
        self._layout = layout
        self._graph = graph
        self._skipped_hashtag = False

    def mend(self, cells: list[str]) -> list[str]:
        """The cells of the link, or none if the row holds no link."""
        layout, columns = self._layout, self._layout.columns
        if cells == layout.header or self._is_comment(cells):  # joined files repeat their header
            return []
        if len(cells) == 1 and layout.separator == "\t" and not layout.spaced_ids:
            cells = cells[0].split()  # typed by hand among rows with tabs
        if len(cells) > columns.width:
            cells = self._shorten(cells)
        source, target = (
            cells[index] if index < len(cells) else "" for index in (columns.source, columns.target)
        )
        if source and target:
            return cells
        if is_total(cells):
            return []
        if source and not re.search(r"[\s,;|]", source):
            self._graph.node(source)
            return []
        raise FileError(
            f"{shown(layout.separator.join(cells))} has no {'target' if source else 'source'}",
            "Give both ends of the link, separated as in the other rows, or start the line with #",
        )

    def _is_comment(self, cells: list[str]) -> bool:
        layout = self._layout
        if not cells[0].startswith("#"):
            if self._skipped_hashtag and any(cell.startswith("#") for cell in cells[:2]):
                raise FileError(
                    "an id starts with #, but earlier lines that do so were taken for comments",
                    "Move this row to the top of the links, or take the # off the ids",
                )
            return False
        if SPREADSHEET_ERROR.fullmatch(cells[0]):
            return False
        whole = 1 < len(cells) <= layout.columns.width
        if whole and layout.hashtags:
            return False
        # Below the header of a CSV file, "#python,alice" is a row like any other.
        fills_table = layout.separator != SPACES and len(cells) == len(layout.header or ())
        if fills_table and re.fullmatch(r"#[^\W\d]\w*", cells[0]):
            return False
        self._skipped_hashtag |= whole
        return True

    def _shorten(self, cells: list[str]) -> list[str]:
        layout, width = self._layout, self._layout.columns.width
        if width == 2 and layout.separator in ",;|" and holds_two_urls(cells):
            # Unquoted URLs that hold the separator: the second starts at its scheme.
            second = next(index for index, cell in enumerate(cells) if index and URL.match(cell))
            ends = [layout.separator.join(part) for part in (cells[:second], cells[second:])]
            if " " not in ends[0] + ends[1]:
                return ends
        for index in range(2, width + 1):
            if cells[index].startswith("#") and (index == width or layout.header is None):
                return cells[:index]
            if cells[index].startswith("{") and cells[-1].endswith("}"):
                return [*cells[:index], layout.separator.join(cells[index:])]
        raise FileError(
            f"{shown(layout.separator.join(cells))} has {len(cells)} values, "
            f"but {'the header names' if layout.header else 'a link has at most'} {width}",
            "Put quotes around values that hold the separator"
            + (", or name every column" if layout.header else f". Or {NAME_THEM}"),
        )
