"""How an edge list is laid out, judged from its first lines: separator, header and columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from crawler.errors import FileError
from crawler.files import columns
from crawler.files.columns import Columns
from crawler.files.rows import (
    MAX_TITLE_ROWS,
    SPACES,
    Line,
    Row,
    is_comment,
    sample_rows,
)
from crawler.files.values import PADDING, decimal_mark, is_address, is_number

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w+\s*$")
_MATRIX_MARKET = re.compile(r"%+MatrixMarket\s+matrix\s+coordinate\s+\w+\s+(\w+)", re.IGNORECASE)
_SNAP = re.compile(r"#\s*(un)?directed\s+(graph|network)\b", re.IGNORECASE)
# Signs that one id is really several cells, split at the wrong separator.
_UNSPLIT = re.compile(
    r"[\s,;|]\"?https?://|\t|^[\d.]+[\s;|]+\d|\s\{|^[,;|]|[,;|]$|^\S+/\S* \S+\.\w"
)


@dataclass(frozen=True)
class Layout:
    separator: str
    columns: Columns
    first_line: int  # titles and the header lie above it
    header: list[str] | None = None
    directed: bool | None = None
    decimal: str | None = None
    hashtags: bool = False  # whether a leading # belongs to an id
    spaced_ids: bool = False
    closing: str = ""  # what ends every line of a list with spaces, such as ";"


def find_layout(tables: dict[str, list[Row]], sample: list[Line], read_as: Sequence[str]) -> Layout:
    """`tables` holds the sample as each possible separator splits it."""
    named = None if "no-header" in read_as else _by_names(tables)
    layout = named or _by_content(tables, sample, read_as)
    rows = [cells for number, cells in tables[layout.separator] if number >= layout.first_line]
    if layout.columns.weight is not None:
        weights = columns.column(rows, layout.columns.weight)
        layout = replace(layout, decimal=decimal_mark(weights))
    hashtags = any(len(row) > 1 and re.match(r"#[^\W\d]\w*$", row[1]) for row in rows)
    return replace(
        layout,
        directed=_declared_direction(sample),
        hashtags=hashtags or "no-comments" in read_as,
        spaced_ids=any(" " in row[0] + row[1] for row in rows if len(row) > 1),
        closing=_closing(rows) if layout.separator == SPACES else "",
    )


def _closing(rows: list[list[str]]) -> str:
    endings = {row[-1][-1:] for row in rows}
    return endings.pop() if endings in ({","}, {";"}) else ""


def _by_names(tables: dict[str, list[Row]]) -> Layout | None:
    found = []
    for separator, rows in tables.items():
        for index, (number, header) in enumerate(rows[:MAX_TITLE_ROWS]):
            if _is_header(header, rows[:index], rows[index + 1 :], separator):
                below = [cells for _, cells in rows[index + 1 :]]
                try:
                    named = columns.from_header(header, below)
                except FileError as fault:
                    raise fault.at(number) from None
                found.append(Layout(separator, named, number + 1, header))
                break
    # "Source, Target" splits at spaces too, so the order of SEPARATORS decides.
    return found[0] if found else None


def _is_header(header: list[str], above: list[Row], below: list[Row], separator: str) -> bool:
    if not (ends := columns.named_ends(header)):
        return False
    if (
        separator == SPACES
        and below
        and all(len(row) < len(header) for _, row in below)
        and ends != (0, 1)
    ):
        return False  # a title such as "Links from source to target"
    # Nodes may be called "source" and "target" too. Then the rows around look like links to them.
    names = {header[end] for end in ends}
    linked = any(names & set(row[:2]) and not names <= set(row) for _, row in below)
    if (linked and separator == SPACES) or (len(header) == 3 and is_number(header[2])):
        return False
    if not above or not all(len(row) == len(header) and _is_link(row) for _, row in above):
        return True
    ids = [cell for _, row in above for cell in row[:2]]
    later = {cell for _, row in below for cell in row[:2]}
    return bool(below) and len(set(ids) - later) == len(ids)


def _by_content(tables: dict[str, list[Row]], sample: list[Line], read_as: Sequence[str]) -> Layout:
    separator = _likeliest_separator(tables)
    rows = tables[separator]
    if "no-comments" not in read_as:
        rows = [row for row in rows if not row[1][0].startswith("#")] or rows
    marked = "no-comments" in read_as and rows[0][1][0].startswith(("#", "%"))  # so it is a link
    guessing = not (marked or "header" in read_as or "no-header" in read_as)
    comments = [line.strip(PADDING) for _, line in sample if is_comment(line)]
    if any(map(_MATRIX_MARKET.match, comments)):
        return Layout(separator, Columns(), rows[0][0] + 1)  # the first row gives the size
    if any(map(_KONECT.match, comments)):
        return Layout(separator, Columns(width=4), 1)
    titles = _count_titles(rows, sample) if guessing else 0
    start = rows[titles - 1][0] + 1 if titles else 1
    rows = rows[titles:]
    number, first = rows[0]
    rest = [cells for _, cells in rows[1:]]
    try:
        if "header" in read_as or (guessing and columns.is_unnamed_header(first, rest)):
            return Layout(separator, columns.from_header(first, rest), number + 1, first)
        if guessing and (header := _commented_header(sample, separator, rows[0])):
            return Layout(separator, columns.from_header(header, [first, *rest]), number, header)
        return Layout(separator, columns.from_content([first, *rest], separator), start)
    except FileError as fault:
        raise fault.at(number) from None


def _likeliest_separator(tables: dict[str, list[Row]]) -> str:
    def fit(separator: str) -> int:
        rows = [cells for _, cells in tables[separator]]
        # "a b 1,5" is a link with a decimal comma, not one from "a b 1" to "5".
        if separator == "," and SPACES in tables and _has_decimal_commas(tables[SPACES]):
            return 0
        if separator == SPACES and _closing(rows):
            rows = [[*row[:-1], row[-1][:-1]] for row in rows]
        paired = sum(map(columns.holds_two_urls, rows))
        paired += sum(len(row) > 1 and not any(map(_UNSPLIT.search, row[:2])) for row in rows)
        return paired + sum(map(_is_link, rows))

    return max(tables, key=lambda separator: (fit(separator), bool(tables[separator])))


def _has_decimal_commas(rows: list[Row]) -> bool:
    return bool(rows) and all(_is_link(row) and "," not in row[0] + row[1] for _, row in rows)


def _is_link(row: list[str]) -> bool:
    while len(row) > 2 and not row[0]:
        row = row[1:]
    if len(row) < 2 or not all(row[:2]) or any(map(_UNSPLIT.search, row[:2])):
        return False
    return len(row) == 2 or is_number(row[2]) or row[2].startswith(("{", "#"))


def _count_titles(rows: list[Row], sample: list[Line]) -> int:
    """How many of the first rows cannot be links and stand apart from the rest."""
    blank = {number for number, line in sample if not line.strip(PADDING + ',;"')}
    for index, (number, cells) in enumerate(rows[: min(MAX_TITLE_ROWS, len(rows) - 1)]):
        if _is_link(cells) or any(is_address(cell) or cell.isdigit() for cell in cells[:2]):
            break
        if number + 1 in blank:
            return index + 1
    first, *below = (cells for _, cells in rows)
    if len(below) < 2 or len(first) == len(below[0]):
        return 0
    words = " ".join(first).split()
    plain = all(is_number(cell) or is_address(cell) for row in below[1:] for cell in row[:2])
    return int(plain and not any(is_address(word) or word[0].isdigit() for word in words[:2]))


def _commented_header(sample: list[Line], separator: str, first: Row) -> list[str] | None:
    """SNAP's `# FromNodeId ToNodeId`, if it has a name for each cell."""
    for number, line in reversed(sample):
        if number < first[0] and line.lstrip(PADDING).startswith(("#", "%")):
            for each in (separator, SPACES):
                for _, header in sample_rows([(number, line.lstrip(PADDING + "#%"))], each):
                    if len(header) == len(first[1]) and columns.named_ends(header):
                        return header
    return None


def _declared_direction(sample: list[Line]) -> bool | None:
    for number, raw in sample:
        line = raw.strip(PADDING)
        if konect := _KONECT.match(line):
            if konect[1] == "bip":
                raise FileError(
                    "in a bipartite KONECT file, one number names a different node in each column",
                    "Give the ids of one column a prefix, and delete this line",
                    number,
                )
            return konect[1] == "asym"
        if matrix := _MATRIX_MARKET.match(line):
            return matrix[1].lower() == "general"
        if snap := _SNAP.match(line):
            return not snap[1]
    return None
