"""What back-link tools export: lists of linking pages with no target, and columns for nofollow."""

import re
from collections.abc import Callable

from crawler.files import columns
from crawler.files.rows import MAX_TITLE_ROWS, Row, squash
from crawler.files.values import is_address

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
    if not marks:
        return None
    return lambda cells: any(at < len(cells) and mark.fullmatch(cells[at]) for at, mark in marks)


def linking_column(rows: list[Row]) -> tuple[Row, int] | None:
    """The header and the column of linking pages, in a table that does not say where they link."""
    table = [cells for _, cells in rows]
    start = next(
        (at for at, row in enumerate(table[:MAX_TITLE_ROWS]) if any(map(is_address, row))), None
    )
    if start is None:
        return None
    header, found = rows[start - 1] if start else (0, []), columns.address_columns(table[start:])
    if max(map(len, table[start:])) == 1 and len(header[1]) < 2:
        return (header, 0) if found else None  # a plain list
    names = {at: name for at, name in enumerate(header[1]) if at in found}
    ends = columns.named_ends(header[1])
    if any(map(columns.names_a_target, names.values())) or (ends and set(ends) & set(found)):
        return None
    named = columns.source_among(header[1])
    if named in names and len(header[1]) > 2:
        return header, named
    return (header, found[0]) if len(names) == len(found) == 1 else None
