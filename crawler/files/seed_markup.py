"""Seeds in OPML, a browser's bookmarks and Markdown."""

import re
from collections import defaultdict
from collections.abc import Iterator
from html.parser import HTMLParser

from crawler import urls
from crawler.errors import FileError
from crawler.files.text import TextFile
from crawler.files.values import URL, is_address
from crawler.text import counted

MARKUP = re.compile(
    r"\s*(```\w*\s*)?(<!--[^>]*>\s*)*<(\?|![^-]|(html|opml|dl|meta)\b)", re.IGNORECASE
)
# A link, a link's definition, the line under a table's header, or an address in bold or as code.
MARKDOWN = re.compile(
    r"\]\(<?(https?://|[\w-]+\.\w)|^\[.*\]: *<?https?://|^[| :-]*-[ :]*\|[ :]*-|[*`]https?://",
    re.IGNORECASE | re.MULTILINE,
)
_LISTS = re.compile(r"<(opml|dl)\b|NETSCAPE-Bookmark", re.IGNORECASE)


def outline_seeds(file: TextFile) -> list[tuple[int, str]]:
    """The sites of an OPML file, or a browser's bookmarks. Each comes with its line's number."""
    if not _LISTS.search(file.head):
        raise FileError(
            "this is HTML or XML, but neither OPML nor a browser's bookmarks",
            "Check the download, or write one seed a line",
        )
    text, parser = file.stream.read(), _Addresses()
    if "<opml" in text and "</opml" not in text:
        raise FileError("the OPML is cut short", "Export it again")
    try:
        parser.feed(re.sub(r"&(?!#?\w+;)", "&amp;", text))  # `&copy=2` in a URL is no entity
    except AssertionError as error:  # how it refuses some declarations
        raise FileError(f"the markup is damaged ({error})", "Export it again") from None
    if parser.feeds_only:
        file.note(
            f"For {counted(parser.feeds_only, 'feed')} with no htmlUrl, the host is the seed."
        )
    if parser.others:
        file.note(f"Left out {counted(parser.others, 'entry', 'entries')} with no web address.")
    return parser.seeds


def markdown_lines(text: str) -> Iterator[tuple[int, list[str], list[str]]]:
    """For each line that shows something: its number, its links, and its text, cell by cell."""
    from markdown_it import MarkdownIt

    # Emphasis would take the underscores out of an address, and indented lines are seldom code.
    parser = MarkdownIt().enable("table").disable(["emphasis", "code", "fence"])
    links: defaultdict[int, list[str]] = defaultdict(list)
    cells: defaultdict[int, list[str]] = defaultdict(list)
    for block in parser.parse(re.sub(r"(?m)^ *```.*", "", text)):
        if block.type != "inline" or not block.map:
            continue
        number, words = block.map[0] + 1, ""
        for token in block.children or ():
            if token.type == "link_open" and _is_link(address := str(token.attrs["href"])):
                links[number].append(address)
            elif token.type in ("text", "code_inline"):
                words += token.content
            elif token.type in ("softbreak", "hardbreak"):
                cells[number].append(words)
                number, words = number + 1, ""
        cells[number].append(words)
    for number, texts in cells.items():
        yield number, links[number], [re.sub(r"\*\*|(?<!\S)\*|\*(?!\S)", "", t) for t in texts]


def _is_link(address: str) -> bool:
    """With a scheme, or a host. `notes.md` is a file."""
    is_file = re.match(r"[^/]*\.(md|html?|txt|xml|pdf|php)\b", address)
    return bool(URL.match(address)) or (is_address(address) and not is_file)


class _Addresses(HTMLParser):
    """An HTML parser, since bookmarks are not XML and OPML is often not well formed."""

    def __init__(self) -> None:
        super().__init__()
        self.seeds: list[tuple[int, str]] = []
        self.feeds_only = self.others = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value.strip() for name, value in attrs if value and tag in ("a", "outline")}
        names = [name for name in ("htmlurl", "url", "href", "xmlurl") if given.get(name)]
        if (name := next((name for name in names if _is_link(given[name])), None)) is None:
            self.others += bool(names)  # a folder has none
            return
        address = given[name]
        if name == "xmlurl":
            address = urls.origin(address) + "/" if URL.match(address) else address.split("/")[0]
            self.feeds_only += 1
        self.seeds.append((self.getpos()[0], address))
