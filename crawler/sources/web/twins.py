"""Nodes that are one thing under two names, with no redirect or canonical link to say so."""

import re
import zlib
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import TypeAlias

from crawler.entry import Entry

# For each node, those that it may be a copy of, the best name first.
Suspects: TypeAlias = Mapping[str, Sequence[str]]

_ENDING = re.compile(r"(/(index|default)\.\w+|\.html?|/)$")


def digest(body: bytes) -> str:
    return f"{len(body)}:{zlib.crc32(body):x}"


def loose_address(node: str) -> str:
    """A page's or a site's id, without what servers often ignore. The query's order is lost too."""
    address, mark, query = node.partition("?")
    address = (address.partition("://")[2] or address).lower().removeprefix("www.")
    return _ENDING.sub("", address.replace("//", "/")) + mark + "&".join(sorted(query.split("&")))


def suspects(read: Mapping[str, Entry], unread: Iterable[str]) -> Suspects:
    """Nodes with like names that are alike, or that may be since only one of them was read."""
    groups = defaultdict(list)
    for node in sorted({*read, *unread}, key=_preference):
        groups[_family(node, read.get(node))].append(node)
        if node in read:
            groups[loose_address(node)].append(node)
    found: dict[str, list[str]] = defaultdict(list)
    for group in groups.values():
        for place, node in enumerate(group):
            better = islice(group, place)
            other = next((each for each in better if _may_be_alike(each, node, read)), None)
            if other is not None and other not in found[node]:
                found[node].append(other)
    return {node: others for node, others in found.items() if others}


async def merged(
    node: str, others: Sequence[str], entry_of: Callable[[str], Awaitable[Entry]]
) -> Entry:
    """The node's entry, or an alias of the first of the others that proves to be its twin."""
    entry = await entry_of(node)
    for other in others if entry.known and not entry.alias_of else ():
        if _alike(node, entry, other, await entry_of(other)):
            return Entry(alias_of=other)
    return entry


def _family(node: str, entry: Entry | None) -> str:
    """Pages that were read may also differ in their query, and sites in their ending."""
    if entry is None:
        return loose_address(node)
    if "://" in node:
        return f"{loose_address(node).partition('?')[0]} {entry.notes.get('digest', node)}"
    return f"{node if '/' in node else node.partition('.')[0]} {entry.label}"


def _preference(node: str) -> tuple[object, ...]:
    # Relative links are written for the address that ends in a slash.
    length = len(node.rpartition("://")[2])
    return "?" in node, not node.endswith("/"), length, -len(node), node.swapcase()


def _may_be_alike(one: str, other: str, read: Mapping[str, Entry]) -> bool:
    if one in read and other in read:
        return _alike(one, read[one], other, read[other])
    return one in read or other in read


def _alike(node: str, entry: Entry, other: str, its: Entry) -> bool:
    if its.alias_of or not (its.known and entry.out and entry.label == its.label):
        return False
    if entry.notes.get("digest", node) == its.notes.get("digest", other):
        return True
    # The bytes may differ by a date or an advertisement.
    both = {loose_address(node), loose_address(other)}
    links, its_links = (set(map(loose_address, each.out)) - both for each in (entry, its))
    return bool(entry.label and links) and links == its_links
