"""The heading that a link stands under, if it says what kind of list follows.

<h3>Our partners</h3> <ul><li><a>          a heading before the link's box
<li><a href=#>Friends</a> <ul><li><a>      the item of a menu that opens it
Friends: <a> | <a> | <a>                   the start of its line
"""

from functools import lru_cache

from selectolax.lexbor import LexborNode

from crawler.sources.web.names import MAX_NAME, Naming, called, naming, tokens
from crawler.sources.web.observe.elements import text_of
from crawler.sources.web.observe.places import Box

LIST, BRANDS = "list", "brands"
MAX_LEVELS = 6  # of boxes between a link and its heading
MAX_STEPS = 6  # back from one box, past separators and a description

_HEADINGS = frozenset({"h1", "h2", "h3", "h4", "h5", "h6", "dt", "summary", "legend", "caption"})


class Headings:
    """For one page, whose links are asked about in their order."""

    def __init__(self) -> None:
        self._before: dict[int, str] = {}  # by element: what the heading just before it says

    def over(self, link: LexborNode, box: Box) -> str:
        """LIST, BRANDS or nothing."""
        if said := self._said_before(link):
            return said
        for each in box.upward(MAX_LEVELS):
            known = self._before.get(each.element.mem_id)
            if said := self._said_before(each.element) if known is None else known:
                return said
            if each.place != box.place:  # a heading further out is that of another part
                break
        return ""

    def _said_before(self, element: LexborNode) -> str:
        said = self._before[element.mem_id] = self._look_back(element)
        return said

    def _look_back(self, element: LexborNode) -> str:
        """An item has the heading of the item before it, if that is of the same kind."""
        node, tag, has_description = element.prev, element.tag, False
        for _ in range(MAX_STEPS):
            if node is None:
                break
            if (text := node.text_content) is not None:
                if len(text := text.strip()) > 1 and (said := _meaning(text)):
                    return said
            elif (known := self._before.get(node.mem_id)) is not None:
                return known if node.tag == tag else ""
            elif node.is_element_node and node.first_child is not None:
                if tag in ("li", "a") and node.tag == tag and not _has_no_link(node):
                    return ""  # "Links" in a menu is no heading of the next item
                said = _meaning(text_of(node))
                if said or node.tag in _HEADINGS or has_description:
                    return said if _may_head(node, tag) else ""
                has_description = True
            node = node.prev
        return ""


def has_any(item: Box) -> bool:
    """Whether any short text stands just before the list that this item is in."""
    for box in item.upward(3)[1:]:
        before = box.element.prev
        if before is not None and before.is_empty_text_node:
            before = before.prev
        if before is not None and 0 < len(before.text_content or text_of(before)) <= MAX_NAME:
            return True
    return False


def _has_no_link(node: LexborNode) -> bool:
    return node.css_first("a[href]") is None


def _may_head(node: LexborNode, tag: str | None) -> bool:
    """A link heads only the list that it opens. Elsewhere it leads to a page of that name."""
    return node.tag in _HEADINGS or (node.tag == "a" and tag in ("ul", "div")) or _has_no_link(node)


def _meaning(text: str) -> str:
    return "" if len(text) > MAX_NAME else _meaning_of_name(text)


@lru_cache(maxsize=4096)
def _meaning_of_name(text: str) -> str:
    if naming(text) >= Naming.GROUP:
        return LIST
    return "" if called("brands").isdisjoint(tokens(text)) else BRANDS
