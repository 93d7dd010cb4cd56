"""Puts in words what was guessed about an edge list, each with the flag that overrules it."""

import re
from collections.abc import Iterator, Sequence

from crawler.files.layout import Layout
from crawler.files.rows import Line, Row, sample_rows, squash
from crawler.files.values import is_address, is_number
from crawler.text import shown

FEWEST_ROWS = 4  # before a first row can stand out


class Guesses:
    def __init__(self, layout: Layout, rows: list[Row], read_as: Sequence[str]) -> None:
        """`rows` are the file's first."""
        self._layout = layout
        self._told = "header" in read_as or "no-header" in read_as
        self._above = [row for row in rows if row[0] < layout.first_line and row[1][0][:1] != "#"]
        self._body = [row for row in rows if row[0] >= layout.first_line and row[1][0][:1] != "#"]
        self._comments: list[Line] = []
        self.has_rows = bool(self._body)
        # The first row's ids, until another row has one of them.
        self.lone_ids: set[str] = set()
        if not (self._told or layout.header) and len(self._body) >= FEWEST_ROWS:
            ids = self._body[0][1][:2]
            self.lone_ids = (
                set() if any(map(is_address, ids)) or all(map(is_number, ids)) else set(ids)
            )

    def skipped_comment(self, line: Line) -> None:
        """Remember it if it could be a link: its mark touches a word, and it has the cells."""
        if re.match(r"[#%][^\s#%]", line[1]) and len(self._comments) < 2:
            rows = sample_rows([line], self._layout.separator, comments=False)
            if any(1 < len(cells) <= self._layout.columns.width for _, cells in rows):
                self._comments.append(line)

    def sentences(self) -> Iterator[str]:
        if self._comments:
            more = ", like others" if self._comments[1:] else ""
            yield (
                f"Line {self._comments[0][0]}, {shown(self._comments[0][1])}, was taken for a "
                f"comment{more}. If it is a link, add --read-as no-comments."
            )
        if self._told:
            return
        header, columns = self._layout.header or [], self._layout.columns
        if titles := [row for row in self._above if row[1] != header and not is_number(row[1][0])]:
            remedy = "delete the lines above the header" if header else "add --read-as no-header"
            yield f"{self._quoted(titles[0])} was taken for a title. If it is not, {remedy}."
        ends = [header[columns.source], header[columns.target]] if header else []
        named = [row for row in self._above if row[1] == header]
        if named and list(map(squash, ends)) != ["source", "target"]:
            yield (
                f"{self._quoted(named[0])} was taken for a header, with links from "
                f"{shown(ends[0])} to {shown(ends[1])}. If it is a link, add --read-as no-header."
            )
        if self.lone_ids:
            yield (
                f"{self._quoted(self._body[0])} was taken for part of the graph, though no other "
                "line has its ids. If it is a header, add --read-as header."
            )
        widths = {len(cells) for _, cells in self._body}
        starts = {cells[0] for _, cells in self._body}
        if not header and 3 in widths and len(widths) > 1 and len(starts) == len(self._body):
            yield (
                "A third value was taken for a weight. "
                "If this is an adjacency list, add --read-as adjacency."
            )

    def _quoted(self, row: Row) -> str:
        return f"Line {row[0]}, {shown(self._layout.separator.join(row[1]))},"
