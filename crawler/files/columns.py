"""Which columns of a table hold a link's source, target, weight and direction."""

import re
import sys
from collections import Counter
from dataclasses import dataclass

from crawler.errors import FileError
from crawler.files.graph import LOOSE_WEIGHT_NAMES, WEIGHT_NAMES
from crawler.files.rows import squash
from crawler.files.values import URL, is_address, is_number
from crawler.text import shown

NAME_THEM = "name the columns in a header line: source, target, weight"

# What a column may hold, as in "Referring page URL". An export often has several: the first wins.
_THINGS = ("url|uri", "", "id", "node|vertex|user|page|link|address", "domain|host|site", "name")
_FILLER = f"(?:{'|'.join(filter(None, _THINGS))}|root)*"
_SOURCE = re.compile(
    f"({_FILLER})(?:source|src|from|referring|referr?er|linking|backlink|origin|citing|follower"
    f"|sender|quelle|von|origen)({_FILLER})"
)
_TARGET = re.compile(
    f"({_FILLER})(?:target|tgt|trg|dst|dest|destination|to|linked|cited|followee|followed"
    f"|recipient|receiver|ziel|nach|cible|destino)({_FILLER})"
)
# Names that could be ids too.
_PAIR = re.compile(
    r"(node|vertex|id|user|person|name|page|url|site|host|character|author|actor|protein|gene|item"
    r"|column|col|v|n|x|)(id)?(1 \1(id)?2|a \1(id)?b)|u v|i j|head tail|tail head|parent child"
    r"|start end|ego alter"
)
_DIRECTION_NAMES = ("type", "edgetype", "direction", "directed")


@dataclass(frozen=True)
class Columns:
    source: int = 0
    target: int = 1
    weight: int | None = 2
    direction: int | None = None
    width: int = 3  # a row with more cells is wrong


def named_ends(header: list[str]) -> tuple[int, int] | None:
    """The source and target columns, if this row names both."""
    if any(len(name) > 200 for name in header):
        return None
    names = [squash(name) for name in header]
    source, target = _best(names, _SOURCE), _best(names, _TARGET)
    if source is None and target is not None and "url" in names and names[target] != "to":
        source = names.index("url")  # as Moz has it
    if target is None and source is not None and "linkurl" in names:
        target = names.index("linkurl")  # as Ahrefs had it
    return None if source is None or target is None else (source, target)


def source_among(header: list[str]) -> int | None:
    return _best([squash(name[:200]) for name in header], _SOURCE)


def names_a_target(name: str) -> bool:
    return _TARGET.fullmatch(squash(name[:200])) is not None


def is_unnamed_header(first: list[str], rest: list[list[str]]) -> bool:
    """Whether a first row that names no source and target is still a header, by its contrast."""
    if len(first) < 2 or not rest or any(is_number(cell) or is_address(cell) for cell in first):
        return False
    ids = {cell for row in rest for cell in row[:2]}
    if ids & set(first[:2]) or first[-1].startswith(("{", "#")):
        return False
    if len(rest) > 1 and all(is_number(node) or is_address(node) for node in ids):
        return True
    names = [squash(name) for name in first]
    if names[:2] == ["id", "label"] or (len(first) > 2 and set(names) & set(WEIGHT_NAMES)):
        return True
    if len(first) == 3 and _is_word(first[2]) and _holds_numbers(rest, 2):
        return True
    if _names_an_end(first) and (len(first) > 2 or any(map(is_address, ids))):
        return True
    alike = any(_shape(node) == _shape(first[0]) for node in ids)
    return not alike and _PAIR.fullmatch(f"{squash(first[0])} {squash(first[1])}") is not None


def from_header(header: list[str], rows: list[list[str]]) -> Columns:
    names = [squash(name) for name in header]
    if not named_ends(header):
        if names[:2] == ["id", "label"]:
            raise FileError("this is a table of nodes, not of links", "Export the table of edges")
        if len(header) == 3 and all(names) and not _names_an_end(header) and _is_weighted(rows):
            return from_content(rows, ",")
    ends = named_ends(header) or _unnamed_ends(header, rows)
    for end in ends:
        if names.count(names[end]) > 1 and named_ends(header):
            raise FileError(f"two columns are called {shown(header[end])}", "Rename one of them")
    weight = next(
        (
            names.index(name)
            for name in WEIGHT_NAMES
            if name in names
            and names.index(name) not in ends
            and (name not in LOOSE_WEIGHT_NAMES or _holds_numbers(rows, names.index(name)))
        ),
        None,
    )
    direction = next((names.index(name) for name in _DIRECTION_NAMES if name in names), None)
    return Columns(*ends, weight, direction, len(header))


def from_content(rows: list[list[str]], separator: str) -> Columns:
    """Without a header: source, target and perhaps a weight, unless the values say otherwise."""
    start = min(next(index for index, cell in enumerate(row) if cell) for row in rows)
    rows = [row[start:] for row in rows]
    width = max(map(len, rows))
    if all(map(holds_two_urls, rows)) and not _is_weighted(rows):
        even = len(rows) > 1 and min(map(len, rows)) > 2
        if (even or separator == "\t") and all(URL.match(row[1]) for row in rows):
            return Columns(start, start + 1, None, width=sys.maxsize)  # anchors and the like follow
        if not start:
            return Columns(weight=None, width=2)
    if start and width == 2 and _holds_numbers(rows, 1) and not _holds_numbers(rows, 0):
        raise FileError("the first column is empty", f"Fill it in, or {NAME_THEM}")
    if column(rows, 2) and _holds_times(rows, 2):
        raise FileError(
            "the third column may hold weights or Unix times",
            "Put a header line above the links: source, target, and then weight or time",
        )
    if width == 4 and _holds_times(rows, 3):
        return Columns(start, start + 1, start + 2, width=start + 4)
    return Columns(start, start + 1, start + 2, width=start + 3)


def holds_two_urls(row: list[str]) -> bool:
    return bool(URL.match(row[0])) and sum(URL.match(cell) is not None for cell in row) == 2


def column(rows: list[list[str]], index: int) -> list[str]:
    return [row[index] for row in rows if len(row) > index and row[index]]


def address_columns(rows: list[list[str]]) -> list[int]:
    """The columns in which at least half of the rows hold an address."""
    counts = Counter(index for row in rows for index, cell in enumerate(row) if is_address(cell))
    return sorted(index for index, count in counts.items() if 2 * count >= len(rows))


def _best(names: list[str], role: re.Pattern[str]) -> int | None:
    ranked = []
    for index, name in enumerate(names):
        if match := role.fullmatch(name):
            thing = match[1] + match[2]
            ranks = (
                rank
                for rank, words in enumerate(_THINGS)
                if (re.search(f"({words})$", thing) if words else not thing)
            )
            ranked.append((next(ranks, len(_THINGS)), index))
    return min(ranked)[1] if ranked else None


def _names_an_end(header: list[str]) -> bool:
    return any(role.fullmatch(squash(name)) for role in (_SOURCE, _TARGET) for name in header)


def _unnamed_ends(header: list[str], rows: list[list[str]]) -> tuple[int, int]:
    others = [
        index
        for index, name in enumerate(header)
        if name and squash(name) not in (*WEIGHT_NAMES, *_DIRECTION_NAMES)
    ]
    if len(others) > 2:
        others = [index for index in others if all(map(is_address, column(rows, index)))]
    kinds = {all(map(is_address, column(rows, index))) for index in others}
    # Beside "Target", a column of labels or dates must not pass for the source.
    doubtful = _names_an_end(header) and (len(kinds) > 1 or (len(header) > 2 and True not in kinds))
    if len(others) != 2 or doubtful:
        raise FileError(
            f"the header {shown(', '.join(header))} does not name both ends of a link",
            "Call those two columns source and target",
        )
    first, second = others
    backwards = _TARGET.fullmatch(squash(header[first])) or _SOURCE.fullmatch(
        squash(header[second])
    )
    return (second, first) if backwards else (first, second)


def _is_word(cell: str) -> bool:
    return squash(cell).isalpha() and squash(cell) not in ("na", "nan", "inf", "null", "none")


def _is_weighted(rows: list[list[str]]) -> bool:
    return any(is_number(cell) or cell[0] == "{" for cell in column(rows, 2))


def _shape(node: str) -> str:
    return re.sub(r"\d+|[a-z]$", "0", node.lower())


def _holds_numbers(rows: list[list[str]], index: int) -> bool:
    return any(map(is_number, column(rows, index)))


def _holds_times(rows: list[list[str]], index: int) -> bool:
    """Seconds or milliseconds since 1970, from 1995 to 2033."""
    return all(re.fullmatch(r"([89]|1\d)\d{8}(\d{3}|\.\d+)?", cell) for cell in column(rows, index))
