"""Seeds in OPML, a browser's bookmarks and Markdown."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from crawler import urls
from crawler.errors import FileError
from crawler.files.text import TextFile
from crawler.files.values import URL
from crawler.text import counted

MARKUP = re.compile(r"\s*(```\w*\s*)?<([?!]|(html|opml|dl|meta)\b)", re.IGNORECASE)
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
        parser.feed(text)
    except AssertionError as error:  # how it refuses some declarations
        raise FileError(f"the markup is damaged ({error})", "Export it again") from None
    if parser.feeds_only:
        file.note(
            f"For {counted(parser.feeds_only, 'feed')} with no htmlUrl, its host is the seed."
        )
    if parser.others:
        file.note(f"Left out {counted(parser.others, 'entry', 'entries')} with no web address.")
    return parser.seeds


def markdown_links(line: str) -> Iterator[str]:
    """The web addresses that a line links to. Images are not links."""
    from markdown_it import MarkdownIt

    for block in MarkdownIt().parseInline(line):
        for token in block.children or ():
            if token.type == "link_open" and URL.match(address := str(token.attrs["href"])):
                yield address


class _Addresses(HTMLParser):
    """An HTML parser, since bookmarks are not XML and OPML is often not well formed."""

    def __init__(self) -> None:
        super().__init__()
        self.seeds: list[tuple[int, str]] = []
        self.feeds_only = self.others = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value.strip() for name, value in attrs if value and tag in ("a", "outline")}
        names = (name for name in ("htmlurl", "url", "href", "xmlurl") if given.get(name))
        if (name := next(names, None)) is None:
            return  # a folder
        if not URL.match(address := given[name]):
            self.others += 1
            return
        if name == "xmlurl":
            address = urls.origin(address) + "/"
            self.feeds_only += 1
        self.seeds.append((self.getpos()[0], address))
