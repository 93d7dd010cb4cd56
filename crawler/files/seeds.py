"""Seed lists: one seed a line, or one column of a spreadsheet's export."""

import re
from collections.abc import Iterator
from pathlib import Path

from crawler.errors import FileError
from crawler.files.columns import column
from crawler.files.rows import (
    MAX_TITLE_ROWS,
    Line,
    Row,
    is_comment,
    is_total,
    sample_rows,
    split_rows,
    squash,
    take_sample,
    without_remark,
)
from crawler.files.text import open_text
from crawler.files.values import PADDING, URL, clean_id, is_address
from crawler.text import shown

_SEPARATORS = ("\t", ";", ",")
# What the column of seeds may be called. If a table has several, the first kind wins.
_NAMES = [
    re.compile(pattern)
    for pattern in (
        r"(my|listof)?seeds?(urls?|ids?|nodes?|list)?",
        r"(start|page|site|website|profile|full)?(ur[li]s?|links?)|(web)?address(es)?",
        r"(web)?sites?|homepages?|domains?|hosts?|hostnames?|pages?|toppages",
        r"dois?|handles?|accounts?|accountaddress|usernames?",
        r"nodes?|(node)?ids?",
    )
]
_DECORATED = re.compile(r"(?:(?:[-*\u2022]|\d+[.)])\s+)?(?:\[.*\]\((\S+)\)|<(\S+)>|'(\S+)'|(\S+))")
_NAME_IT = "Put a header line above, with 'seed' over the column of seeds"

Seed = tuple[int, str]


def read_seeds(path: Path, *, encoding: str | None = None) -> list[str]:
    """The seeds in a file, in order and each once. Raises UsageError if it cannot be read."""
    with open_text(path, encoding) as file:
        if re.match(r'\s*(<[?!]|<html|\{\s*"|\[\s*["{])', file.head, re.IGNORECASE):
            raise FileError("this is HTML, XML or JSON, not a list", "Write one seed a line")
        rest = enumerate(file.stream, 1)
        sample, separator = take_sample(rest)
        seeds: dict[str, None] = {}
        for number, cell in _cells(sample, [*sample, *rest], separator):
            try:
                seeds[clean_id(_undecorated(cell))] = None
            except FileError as fault:
                raise fault.at(number) from None
        seeds.pop("", None)
        if not seeds:
            raise FileError("the file holds no seeds", "Write one seed a line")
        return list(seeds)


def _cells(sample: list[Line], lines: list[Line], named: str | None) -> Iterator[Seed]:
    tables = {
        each: _rows(sample_rows(sample, each)) for each in ([named] if named else _SEPARATORS)
    }
    for separator, rows in tables.items():
        if found := _find_header(rows):
            return _column(lines, separator, *found)
    if not (listed := _listed(lines)):
        return iter(())
    heading = _heading(sample, listed[0][0])
    for separator, rows in tables.items():
        body = [row for row in rows if row[0] >= listed[0][0]]
        # Under a header with one name, each line is one seed, commas and all.
        if (not heading or separator in heading) and _is_table(body, separator, listed):
            return _unnamed_column(lines, separator, body)
    return (seed for line in listed if line[1] != heading for seed in _split_line(*line))


def _rows(rows: list[Row]) -> list[Row]:
    """Without comments. A lone # heads a column of row numbers."""
    return [row for row in rows if not row[1][0].startswith("#") or row[1][0] == "#"]


def _rank(name: str) -> int | None:
    if is_address(name):
        return None
    return next((rank for rank, kind in enumerate(_NAMES) if kind.fullmatch(squash(name))), None)


def _find_header(rows: list[Row]) -> tuple[Row, int] | None:
    """The header of a table with several columns, and the column of seeds."""
    for position, (number, header) in enumerate(rows[:MAX_TITLE_ROWS]):
        below = [cells for _, cells in rows[position + 1 :]]
        ranks = {at: rank for at, name in enumerate(header) if (rank := _rank(name)) is not None}
        if len(header) > 1 and below and len(below[0]) == 1 and _rank(below[0][0]) is not None:
            continue  # a title with a comma, above a header
        if any(map(is_address, header)):
            if len(header) == 1 or not header[0].endswith(":"):
                return None
        elif len(header) > 1 and (ranks or (position == 0 and squash(header[0]) == "name")):
            addresses = [at for at in _address_columns(below) if at < len(header)]
            if 0 not in ranks.values() and addresses:
                # Addresses under any name outrank row numbers under "id".
                ranks = {at: ranks.get(at, len(_NAMES)) for at in addresses}
            filled = {at: rank for at, rank in ranks.items() if column(below, at)}
            ranks = filled or ranks or {0: 0}
            best = [at for at, rank in ranks.items() if rank == min(ranks.values())]
            if len(best) != 1:
                cause = "it is not clear which column holds the seeds"
                raise FileError(cause, "Call that column 'seed'", number)
            return (number, header), best[0]
    return None


def _address_columns(rows: list[list[str]]) -> list[int]:
    counts: dict[int, int] = {}
    for row in rows:
        for index, cell in enumerate(row):
            counts[index] = counts.get(index, 0) + is_address(cell)
    return [index for index, count in counts.items() if count and 2 * count >= len(rows)]


def _column(lines: list[Line], separator: str, header: Row, index: int) -> Iterator[Seed]:
    start, names = header
    body = (line for line in lines if line[0] > start)
    for number, cells in split_rows(body, separator, len(names) if index else 0):
        if cells == names or (cells[0].startswith("#") and not 0 < index < len(cells)):
            continue
        if len(cells) > len(names):
            raise FileError(
                f"the row has {len(cells)} values, but the table has {len(names)} columns",
                "Put quotes around values that hold the separator",
                number,
            )
        if index >= len(cells) and is_address(cells[0]) and len(cells) == 1:
            yield number, cells[0]  # added by hand below an export
        elif index < len(cells) and not (is_total(cells) and not is_address(cells[index])):
            yield number, cells[index]


def _listed(lines: list[Line]) -> list[Line]:
    """The lines that hold seeds: no comments, title, one-word header or trailing separators."""
    kept = [
        (number, text)
        for number, line in lines
        if (text := without_remark(line.strip(PADDING)).strip(PADDING + ",;")).strip('",;')
        and not (text.startswith("#") or is_comment(line))
    ]
    return kept[_count_titles(kept) :]


def _count_titles(lines: list[Line]) -> int:
    """How many lines at the top are titles or a one-word header."""
    if len(lines) == 1:
        return int(_rank(lines[0][1]) in (0, 1))
    for index, (number, text) in enumerate(lines[:MAX_TITLE_ROWS]):
        above = [title for _, title in lines[:index]]
        set_apart = bool(above) and (lines[index - 1][0] + 1 < number or above[-1].endswith(":"))
        if any(is_address(_undecorated(part)) for part in re.split(r'[\s,;"]', text)):
            # Among hosts a word may be a node's id. Above whole URLs it can only be a title.
            below = [line for _, line in lines[index:]]
            worded = all(" " in title or title.strip('":').isalpha() for title in above)
            plain = all(map(URL.search, below)) or (set_apart and all(map(is_address, below)))
            return index if worded and plain else 0
        if _rank(text) is not None and (not above or (set_apart and " " in above[0])):
            return index + 1
    return 0


def _heading(lines: list[Line], first_seed: int) -> str:
    """The header above a plain list, if it has one."""
    above = (text.strip(PADDING) for number, text in lines if number < first_seed)
    return next((text for text in above if _rank(text) is not None and text[0] != "#"), "")


def _is_table(rows: list[Row], separator: str, listed: list[Line]) -> bool:
    wide = [cells for _, cells in rows if len(list(filter(None, cells))) > 1]
    if not wide:
        return False
    if separator == "\t":
        return True
    texts = dict(listed)
    lines = [texts.get(number, "") for number, cells in rows if len(cells) > 1]
    if not all(map(is_address, lines)):
        return bool(_address_columns(wide)) or len(wide) == len(rows)
    # Every line could be one address, as URLs and DOIs may hold commas and semicolons.
    if any(re.search(f"^(https?://)?[^/]*{separator}|{separator}https?://", x) for x in lines):
        return not any(re.search(r"[=/]https?://", line) for line in lines)
    even = len(wide) == len(rows) > 1 and len({len(cells) for cells in wide}) == 1
    if even and not any(re.search(r",_|;\w+=|;2-|\d,-?\d|=[^&]*[,;]", line) for line in lines):
        raise FileError(
            f"{shown(separator)} may be part of the address or start another column",
            _NAME_IT,
            rows[0][0],
        )
    return False


def _unnamed_column(lines: list[Line], separator: str, rows: list[Row]) -> Iterator[Seed]:
    table = [cells for _, cells in rows]
    if all(is_address(cell) for cells in table for cell in cells if cell) and (
        len(table) == 1 or len({len(cells) for cells in table}) > 1
    ):
        body = split_rows((line for line in lines if line[0] >= rows[0][0]), separator)
        return ((number, cell) for number, cells in _rows(list(body)) for cell in cells)
    addresses = _address_columns(table)
    if len(addresses) != 1:
        cause = f"{shown(separator.join(table[0]))} has several values, and any may be the seed"
        raise FileError(cause, f"Write one seed a line. Or {_NAME_IT.lower()}", rows[0][0])
    index = addresses[0]
    first = next(number for number, cells in rows if any(map(is_address, cells[index : index + 1])))
    return _column(lines, separator, (first - 1, [""] * max(map(len, table))), index)


def _split_line(number: int, text: str) -> Iterator[Seed]:
    if len(text) > 1 and text[0] == text[-1] == '"':
        yield number, text[1:-1].replace('""', '"')
    elif len(words := text.split()) > 1 and all(map(is_address, words)):
        yield from ((number, word.rstrip(",;")) for word in words)
    elif len(words) > 1 and words[1].startswith("#") and is_address(words[0]):
        yield number, words[0]
    elif URL.search(text) and not is_address(_undecorated(text)):
        cause = f"{shown(text)} holds more than an address"
        raise FileError(
            cause, "Put ' # ' before a remark, and write a space in a URL as %20", number
        )
    else:
        yield number, text


def _undecorated(cell: str) -> str:
    """An address without the bullet or brackets that it had in a note or a mail."""
    if found := _DECORATED.fullmatch(cell):
        inner = next(filter(None, found.groups()))
        if is_address(inner):
            return inner
    return cell
