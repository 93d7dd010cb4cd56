"""What back-link tools export: lists of linking pages with no target, and columns for nofollow."""

import re
from collections.abc import Callable

from crawler.files import columns
from crawler.files.rows import MAX_TITLE_ROWS, Row, squash
from crawler.files.values import is_address, is_number

_LINKING = re.compile(r"(linking|referring)(root)?(page|site|domain)s?(url)?")
_YES = re.compile(r"true|yes|y|1|x|\+|wahr|vrai", re.IGNORECASE)
_NO = re.compile(r"false|no|n|0|falsch|faux", re.IGNORECASE)
_REL = re.compile(r".*\b(no[ -]?follow|ugc|sponsored)\b.*", re.IGNORECASE)
# A column's name, and the cells in it that mark a link as nofollow.
_MARKS = [
    (re.compile(r"(is|flag|link|rel)?(nofollow|ugc|sponsored)"), _YES),
    (re.compile(r"(is|link)?(do)?follow(ed)?"), _NO),
    (re.compile(r"(is|flag|link|rel|do)?(no)?follow\w*|(link)?(type|rel|attributes?)"), _REL),
]


def nofollow_test(header: list[str]) -> Callable[[list[str]], bool] | None:
    """Tells whether a row is marked nofollow, ugc or sponsored, if a column can say so."""
    marks = [
        (index, cell)
        for index, name in enumerate(header)
        for names, cell in _MARKS
        if names.fullmatch(squash(name))
    ]
    names = list(map(squash, header))
    if "dofollow" in names and "nofollow" in names:  # these count a site's links of each kind
        marks = [(names.index("dofollow"), _NO)]
    if not marks:
        return None
    return lambda cells: any(at < len(cells) and mark.fullmatch(cells[at]) for at, mark in marks)


def named_linking_column(rows: list[Row]) -> tuple[Row, int] | None:
    """The header and the column of linking pages, if the header names those and no targets."""
    for at, (_, header) in enumerate(rows[:MAX_TITLE_ROWS]):
        names, below = [squash(name[:200]) for name in header], [row for _, row in rows[at + 1 :]]
        if not any(map(_LINKING.fullmatch, names)) or any(map(columns.names_a_target, header)):
            continue
        # "Linking pages" beside "Site" is a count.
        counts = [index for index, name in enumerate(names) if name.endswith("s") and names[1:]]
        counts = [index for index in counts if all(map(is_number, columns.column(below, index)))]
        found = _address_columns(header, below)
        index = columns.source_among(["" if i in counts else n for i, n in enumerate(header)])
        index = next(iter(found), 0) if index is None else index
        others = names[:index] + names[index + 1 :]
        if set(found) <= {index} and not any(re.search("(page|url|site)$", n) for n in others):
            return rows[at], index
    return None


def linking_column(rows: list[Row]) -> tuple[Row, int] | None:
    """The same for a table whose content shows it: it has one column of addresses."""
    table = [cells for _, cells in rows]
    start = next(
        (at for at, row in enumerate(table[:MAX_TITLE_ROWS]) if any(map(is_address, row))), None
    )
    if start is None:
        return None
    header, body = rows[start - 1] if start else (0, []), table[start:]
    found, ends = _address_columns(header[1], body), columns.named_ends(header[1])
    if len(header[1]) < 2:
        only_counts = all(is_number(cell) for row in body for cell in row[1:])
        return (header, 0) if found == [0] and only_counts else None
    names = {at: name for at, name in enumerate(header[1]) if at in found}
    if any(map(columns.names_a_target, names.values())) or (ends and set(ends) & set(found)):
        return None
    named = columns.source_among(header[1])
    if named in names and len(header[1]) > 2:
        return header, named
    return (header, found[0]) if len(names) == len(found) == 1 else None


def _address_columns(header: list[str], rows: list[list[str]]) -> list[int]:
    """A link's words are often an address too."""
    words = [at for at, name in enumerate(header) if re.search("anchor|text|title", squash(name))]
    return [at for at in columns.address_columns(rows) if at not in words]
