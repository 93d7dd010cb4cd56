"""Cuts a page where it would make the HTML parser slow.

For each tag, the parser may walk all the open elements, and copy all the open formatting ones. On
a hostile page that is quadratic. This estimates that work, and leaves ordinary pages unscanned.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

MAX_DEPTH = 2000  # open elements
MAX_WALKS = 100_000_000  # open elements, summed over all tags
MAX_COPIES = 1_000_000  # distinct open formatting tags, summed over all tags
MAX_TAG = 65_536  # characters of one tag outside quotes; its attributes are compared in pairs

FORMATTING = frozenset("b big code em font i nobr s small strike strong tt u".split())  # noqa: SIM905
# These never stay open, or are closed by the next one of their kind.
FLAT = frozenset(
    "a area base br col dd dt embed hr img input li link meta option p param source tbody td th"  # noqa: SIM905
    " tr track wbr".split()
)
CELL_ENDS = frozenset({"td", "th", "tr"})
# An item closes the last of its own kind, but nests in one of the other unless a list lies between.
ITEM_KINDS = {"li": "li", "dd": "dd", "dt": "dd", "ul": "", "ol": "", "dl": ""}

_LEAF = r"(?:span(?: [^<>]*+)?>[^<]*+</span>|a [^<>]*+>[^<]*+</a>)"
# Comments, scripts and styles hold no elements, however much their text looks like tags.
_TAG = re.compile(
    r"<!(?=--).*?(?:--!?>|\Z)|<(?P<raw>script|style)(?=[\s>])[^<>]*+(?<!/)>.*?(?:</(?P=raw)|\Z)"
    # Most tags of a large page are in runs of these, which leave nothing open.
    rf"|<(?P<run>{_LEAF}(?:[^<]*+<{_LEAF}){{0,99}})"
    r"|<(?P<end>/?)(?P<name>[a-z][^\s/<>]*+)[^<>]*+",
    re.IGNORECASE | re.DOTALL,
)
_FORMATTING_TAG = re.compile(
    rf"<(?![/adlp]|span)(?:{'|'.join(sorted(FORMATTING))})[\s/][^<>]*+", re.IGNORECASE
)
_QUOTED = re.compile(r""""[^"]*+"|'[^']*+'""")
_TAG_START = re.compile(r"<[a-zA-Z]")


def safe_length(html: str) -> int:
    """How many characters of the page can be parsed quickly."""
    end = _crowded_tag(html)
    tags = html.count("<")
    if tags * tags <= 4 * MAX_COPIES:
        return end
    if _has_few_walks(html, tags) and tags * len(set(_FORMATTING_TAG.findall(html))) <= MAX_COPIES:
        return end
    return _too_deep(html, end)


def _has_few_walks(html: str, tags: int) -> bool:
    """Even if all elements were opened first, and none ever closed."""
    if tags * tags <= 2 * MAX_WALKS:
        return True
    opened = tags - html.count("</")
    return opened * (tags - opened // 2) <= MAX_WALKS


def _crowded_tag(html: str) -> int:
    """Where a tag with thousands of attributes starts. Only long runs without `>` are looked at."""
    position = 0
    without_tags = _parts_without_tags(html)  # costly, so it is read only as far as it must be
    start_of_part = end_of_part = 0
    while position + MAX_TAG < len(html):
        closed = html.rfind(">", position, position + MAX_TAG)
        if closed >= 0:
            position = closed + 1
            continue
        end = html.find(">", position) % (len(html) + 1)
        tag = _TAG_START.search(html, position, end)
        if tag and len(_QUOTED.sub("", html[tag.start() : end])) > MAX_TAG:
            while end_of_part <= tag.start():
                start_of_part, end_of_part = next(without_tags, (len(html), len(html)))
            if tag.start() < start_of_part:
                return tag.start()
            end = end_of_part - 1
        position = end + 1
    return len(html)


def _parts_without_tags(html: str) -> Iterator[tuple[int, int]]:
    """Where each comment, and the text of each script or style, starts and ends."""
    for tag in _TAG.finditer(html):
        if tag["raw"]:
            yield html.find(">", tag.start()) + 1, tag.end()
        elif html.startswith("<!", tag.start()):
            yield tag.span()


@dataclass(slots=True)
class _Scope:
    """What is open in the page, or in one table cell, whose end closes it all."""

    depth: int = 0
    opened: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    formatting: dict[str, int] = field(default_factory=dict)

    def open(self, name: str, tag: str) -> None:
        if tag.endswith("/") and (name == "svg" or self.opened["svg"]):
            return  # only in a drawing does a tag close itself
        self.depth += 1
        self.opened[name].append(tag)
        if name in FORMATTING:
            self.formatting[tag] = self.formatting.get(tag, 0) + 1

    def close(self, name: str) -> None:
        if self.opened[name]:
            self.depth -= 1
            if (tag := self.opened[name].pop()) in self.formatting:
                self.formatting[tag] -= 1
                if not self.formatting[tag]:
                    del self.formatting[tag]


def _too_deep(html: str, end: int) -> int:
    scope = _Scope()
    around: list[_Scope] = []
    walks = copies = options = 0
    item = ""
    for tag in _TAG.finditer(html, 0, end):
        if tag["name"] is None:
            tags = tag["run"].count(">") if tag["run"] else 0
            walks, copies = walks + tags * scope.depth, copies + tags * len(scope.formatting)
            if walks > MAX_WALKS or copies > MAX_COPIES:
                return tag.start()
            continue
        name, closes = tag["name"].lower(), bool(tag["end"])
        ends_cell = name in CELL_ENDS or (closes and name == "table")
        if ends_cell and around and not scope.opened["table"]:
            scope = around.pop()
        if name in ("td", "th") and not closes and scope.opened["table"]:
            around.append(scope)
            scope = _Scope(scope.depth)
        elif closes:
            scope.close(name)
        elif name not in FLAT:
            scope.open(name, tag[0])
        if name in ITEM_KINDS:
            last, item = item, "" if closes else ITEM_KINDS[name]
            scope.depth += bool(last and item and last != item)
        elif name == "select":
            options = 0
        elif name == "option" and not closes and scope.opened["select"]:
            options += 1
            walks += options  # each new one makes the parser look at all the others
        walks += scope.depth
        copies += len(scope.formatting)
        if scope.depth > MAX_DEPTH or walks > MAX_WALKS or copies > MAX_COPIES:
            return tag.start()
    return end
