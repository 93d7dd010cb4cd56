"""A graph file as a source."""

from collections import defaultdict
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from unicodedata import normalize

from crawler.entry import Entry
from crawler.errors import CoterieError
from crawler.files import read_graph
from crawler.options import Options
from crawler.sources.base import Source

MAX_SUGGESTED_FROM = 20_000  # looking for a near miss among more takes seconds


class GraphSource(Source):
    name = "graph"
    unit = "node"
    lists_backlinks = True

    def __init__(self, path: Path, options: Options) -> None:
        self._path = path
        self.file = read_graph(path, directed=options.directed, encoding=options.encoding)
        self.directed = self.file.directed
        self._by_label = {label: node for node, label in self.file.labels.items()}
        self._back: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for node, targets in self.file.links.items() if self.directed else ():
            for target, weight in targets.items():
                self._back[target][node] = weight

    def identify(self, name: str) -> str | None:
        name = normalize("NFC", name)  # as the file's ids are
        return name if name in self.file.links else self._by_label.get(name)

    async def entry(self, node: str) -> Entry:
        return Entry(
            out=self.file.links[node],
            back=self._back.get(node, {}),
            label=self.file.labels.get(node, ""),
        )

    def locate(self, seed: str) -> str:
        if (node := self.identify(seed)) is not None:
            return node
        names = list(islice(self.file.links, MAX_SUGGESTED_FROM))
        examples = ", ".join(map(repr, get_close_matches(seed, names) or names[:3]))
        raise CoterieError(
            f"{self._path} has no node {seed!r}. Give one of its ids, such as {examples}."
        )
