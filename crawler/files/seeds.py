"""Seed lists: one seed a line, or one column of a table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from crawler.errors import FileError
from crawler.files.columns import address_columns, column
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
from crawler.files.seed_list import SeedList, SeedRow, seed_list
from crawler.files.seed_markup import MARKDOWN, MARKUP, markdown_lines, outline_seeds
from crawler.files.text import TextFile, open_text
from crawler.files.values import PADDING, URL, clean_id, is_address, unguarded
from crawler.text import counted, shown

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
_MARKS = re.compile(r"true|false|yes|no|x|wahr|falsch", re.IGNORECASE)
_BETWEEN_WORDS = re.compile(r'[,;]?(?:\s+|$)|[,;](?="|https?://)')
_BULLET = re.compile(r"[-*+\u2022]|\d+[.)]|")
_NAME_IT = "Put a header line above, with 'seed' over the column of seeds"

Seed = tuple[int, str]
OtherCells = dict[int, dict[str, str]]  # by line, then by the name of the column


def read_seeds(
    path: Path, *, encoding: str | None = None, read_as: Sequence[str] = ()
) -> list[str]:
    """The seeds in a file, in order and each once. Raises UsageError if it cannot be read.

    What was guessed is logged.
    """
    return list(read_seed_list(path, encoding=encoding, read_as=read_as).logged().seeds)


def read_seed_list(
    path: Path, *, encoding: str | None = None, read_as: Sequence[str] = ()
) -> SeedList:
    """The seeds, with all else that the file says of them."""
    with open_text(path, encoding) as file:
        if re.match(r'\s*(\{\s*"|\[\s*["{])', file.head):
            raise FileError("this is JSON", "Export bookmarks as HTML, or write one seed a line")
        others: OtherCells = {}
        found = outline_seeds(file) if MARKUP.match(file.head) else _cells(file, read_as, others)
        rows, unnamed = [], []
        for number, cell in found:
            try:
                seed = clean_id(cell)
            except FileError as fault:
                raise fault.at(number) from None
            if seed:
                rows.append(SeedRow(number, seed, others.get(number, {})))
            elif others.get(number):
                unnamed.append(number)
        if unnamed:
            count = counted(len(unnamed), "row")
            file.note(f"Left out {count} with no seed, such as line {unnamed[0]}.")
        return seed_list(rows, file)


def _cells(file: TextFile, read_as: Sequence[str], others: OtherCells) -> Iterable[Seed]:
    """`others` is filled with the other columns of a table."""
    rest = enumerate(file.stream, 1)
    sample, named = take_sample(rest)
    lines, comments = [*sample, *rest], "no-comments" not in read_as
    tables = {
        separator: [
            row
            for row in sample_rows(sample, separator, comments)
            if not comments
            or row[1][0] == "#"
            or row[1][0][:1] != "#"  # a lone # heads row numbers
        ]
        for separator in file.separator or named or "\t;,"
    }
    for separator, rows in tables.items() if "no-header" not in read_as else ():
        if found := _find_header(rows, file):
            return _column(lines, separator, *found, others)
    if MARKDOWN.search(file.head):
        return _linked("".join(line for _, line in lines), file)
    for separator, rows in tables.items():
        if (index := _unnamed_column(rows, separator)) is not None:
            start = next(at for at, row in rows if any(map(is_address, row[index : index + 1])))
            width = max(len(cells) for _, cells in rows)
            above = [cells for at, cells in rows if at < start]
            has_names = above and len(above[-1]) == width and "no-header" not in read_as
            header = start - 1, above[-1] if has_names else [""] * width
            return _column(lines, separator, header, index, others)
    return _listed(lines, file, read_as)


def _rank(name: str) -> int | None:
    if is_address(name):
        return None
    return next((rank for rank, kind in enumerate(_NAMES) if kind.fullmatch(squash(name))), None)


def _find_header(rows: list[Row], file: TextFile) -> tuple[Row, int] | None:
    """The header of a table with several columns, and the column of seeds."""
    for position, (number, header) in enumerate(rows[:MAX_TITLE_ROWS]):
        below = [cells for _, cells in rows[position + 1 :]]
        if _is_own_export(header):
            return (number, header), list(map(squash, header)).index("id")
        ranks = {
            at: rank
            for at, name in enumerate(header)
            if (rank := _rank(name)) is not None
            and not any(map(_MARKS.fullmatch, column(below, at)[:1]))  # it says which are seeds
        }
        if len(header) > 1 and below and len(below[0]) == 1 and _rank(below[0][0]) is not None:
            continue  # a title with a comma, above a header
        if any(map(is_address, header)):
            if len(header) == 1 or not header[0].endswith(":"):
                return None
        elif len(header) > 1 and (ranks or (position == 0 and squash(header[0]) == "name")):
            addresses = [at for at in address_columns(below) if at < len(header)]
            if 0 not in ranks.values() and addresses:
                # Addresses under any name outrank row numbers under "id".
                ranks = {at: ranks.get(at, len(_NAMES)) for at in addresses}
            filled = {at: rank for at, rank in ranks.items() if column(below, at)}
            ranks = filled or ranks or {0: 0}
            best, *equals = (at for at, rank in ranks.items() if rank == min(ranks.values()))
            if equals:
                cause = "it is not clear which column holds the seeds"
                raise FileError(cause, "Call that column 'seed'", number)
            if _rank(header[best]) != 0:
                file.note(
                    f"The seeds are the column {shown(header[best])}. "
                    "To use another, call it 'seed'."
                )
            return (number, header), best
    return None


def _is_own_export(header: list[str]) -> bool:
    return {"id", "role", "seed"} <= set(map(squash, header))


def _unnamed_column(rows: list[Row], separator: str) -> int | None:
    """The one column of addresses, if the rows are a table and not addresses that hold commas."""
    rows = [row for row in rows if len(row[1]) > 1 or _rank(row[1][0]) is None]  # less a header
    table = [cells for _, cells in rows if len(cells) > 1]
    if not table or 2 * len(table) < len(rows):
        return None
    lines = [separator.join(cells) for cells in table]
    if all(map(is_address, lines)) and not any(URL.match(cells[1]) for cells in table):
        even = len(table) == len(rows) > 1 and len(set(map(len, table))) == 1
        if even and not any(re.search(r",_|;\w+=|;2-|\d,-?\d|=[^&]*[,;]", line) for line in lines):
            cause = f"{shown(separator)} may be part of the address or start another column"
            raise FileError(cause, _NAME_IT, rows[0][0])
        return None
    found = address_columns(table)
    if (
        len(rows) > 1
        and (len(found) > 1 or (not found and separator == "\t"))
        and len(set(map(len, table))) == 1
        and len(table) == len(rows)
    ):
        cause = f"{shown(lines[0])} has several values, and any may be the seed"
        raise FileError(cause, f"Write one seed a line. Or {_NAME_IT.lower()}", rows[0][0])
    return found[0] if len(found) == 1 else None


def _column(
    lines: list[Line], separator: str, header: Row, index: int, others: OtherCells
) -> Iterator[Seed]:
    start, names = header
    own, headings = _is_own_export(names), _distinct(names)
    body = (line for line in lines if line[0] > start)
    # A # in the user's own last column is a part of its text.
    remarks_after = len(names) if index < len(names) - 1 else 0
    width = len(names) if index else 0
    for number, cells in split_rows(body, separator, width, not own, remarks_after=remarks_after):
        row = {name: cell for name, cell in zip(headings, cells, strict=False) if cell}
        row.pop(headings[index], None)
        others[number] = {name: unguarded(row[name]) for name in row} if own else row
        if len(cells) > len(names) and not cells[0].startswith("#"):
            raise FileError(
                f"the row has {len(cells)} values, but the table has {len(names)} columns",
                "Put quotes around values that hold the separator",
                number,
            )
        if own:
            role = dict(zip(map(squash, names), map(squash, cells), strict=False)).get("role", "")
            if role == "member" or (not role and squash(cells[0]) and not is_total(cells)):
                yield from ((number, unguarded(cell)) for cell in cells[index : index + 1])
        elif cells == names or (cells[0].startswith("#") and not 0 < index < len(cells)):
            continue
        elif index >= len(cells) and is_address(cells[0]) and len(cells) == 1:
            del others[number]
            yield number, cells[0]  # added by hand below an export
        elif index < len(cells) and not (is_total(cells) and not is_address(cells[index])):
            yield number, cells[index]


def _distinct(names: list[str]) -> list[str]:
    """A name for each column, also where the header has none or repeats one."""
    distinct: dict[str, str] = {}
    for place, given in enumerate(names, 1):
        name = " ".join(given.split()) or f"column {place}"
        while name.casefold() in distinct:
            name = f"{name} {place}"
        distinct[name.casefold()] = name
    return list(distinct.values())


def _linked(markdown: str, file: TextFile) -> Iterator[Seed]:
    """A line gives its links, or else the addresses in its text."""
    prose, crowded = [], []
    for number, links, cells in markdown_lines(markdown):
        addresses = links or [address for cell in cells for address in _addresses(cell)]
        yield from ((number, address) for address in addresses)
        if not addresses:
            prose.append(" ".join(cells))
        elif len(set(addresses)) > 1:
            crowded.append(number)
    if prose:
        lines = counted(len(prose), "line")
        file.note(f"Left out {lines} with no address, such as {shown(prose[-1])}.")
    if crowded:
        file.note(f"Line {crowded[0]} has several addresses, and each is a seed.")


def _listed(lines: list[Line], file: TextFile, read_as: Sequence[str]) -> Iterator[Seed]:
    """A line gives its addresses, and one that has none is an id, or else a heading."""
    kept = [(number, line.strip(PADDING)) for number, line in lines]
    if "no-comments" not in read_as:
        kept = [
            (at, without_remark(line))
            for at, line in kept
            if line[:1] != "#" and not is_comment(line)
        ]
    kept = [(at, line.strip(PADDING + ",;")) for at, line in kept if line.strip(PADDING + '",;')]
    found = [_addresses(line) for _, line in kept]
    headings = set() if "no-header" in read_as else _headings(kept, found)
    skipped, shortened = [], []
    for (number, line), addresses in zip(kept, found, strict=True):
        if line in headings:
            skipped += [(number, line)] * (_rank(line) not in (0, 1))
        elif addresses:
            words = [word for word in _BETWEEN_WORDS.split(line) if not _BULLET.fullmatch(word)]
            if len(words) > len(addresses):
                shortened.append((number, addresses[0]))
            yield from ((number, address) for address in addresses)
        else:
            quoted = len(line) > 1 and line[0] == line[-1] == '"'
            yield number, line[1:-1].replace('""', '"') if quoted else line
    for number, line in skipped[:1]:
        file.note(
            f"Line {number}, {shown(line)}, was taken for a heading. "
            "If every line is a seed, add --read-as no-header."
        )
    for number, address in shortened[:1]:
        file.note(
            f"In line {number} the seed is {shown(address)}, and the other words were taken for "
            "a remark. Write a space in a URL as %20, and put quotes around an id."
        )


def _addresses(line: str) -> list[str]:
    """URLs anywhere in the line. Hosts and handles only at its start, as in `a.org - mine`."""
    words = [word for word in _BETWEEN_WORDS.split(line) if not _BULLET.fullmatch(word)]
    if words and words[0][0] == '"' and words[0][-1] != '"' and not URL.search(line):
        return []
    words = [re.sub(r"""^["'<(](.*)["'>)]$""", r"\1", word) for word in words]
    words = [part for word in words for part in ([word] if "/" in word else re.split("[,;]", word))]
    addresses = list(filter(is_address, words))
    if addresses == words:
        return addresses
    remark = bool(re.match(r"(\S+ +)?\S+\s+[-#(\u2013\u2014]", line)) and words[:1] == addresses[:1]
    in_prose = [address.rstrip(".:!?") for address in addresses if URL.match(address)]
    return in_prose or addresses[: int(remark)]


def _headings(lines: list[Line], found: list[list[str]]) -> set[str]:
    """The lines that are not seeds: titles, or a header such as `url`."""
    texts = [line for _, line in lines]
    for index, line in enumerate(texts[:MAX_TITLE_ROWS]):
        above = texts[:index]
        apart = bool(above) and (lines[index - 1][0] + 1 < lines[index][0] or above[-1][-1] == ":")
        if found[index]:
            # Among hosts a word may be a node's id. Above whole URLs it can only be a title.
            worded = all(" " in title or title.strip('":').isalpha() for title in above)
            plain = all(map(URL.search, texts[index:])) or (apart and all(found[index:]))
            return set(above) if worded and plain else set()
        rank = _rank(line)
        if rank is not None and (not above or (apart and " " in above[0])):
            return {*above, line} if len(texts) > 1 or rank < 2 else set()
    return set()
