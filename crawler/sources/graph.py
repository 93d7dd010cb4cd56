"""A graph file as a source."""

from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain, islice
from pathlib import Path

from crawler import files
from crawler.entry import MAX_OPENING, Entry
from crawler.errors import CoterieError
from crawler.files.values import spelled_alike
from crawler.options import Options
from crawler.results.result import Result
from crawler.sources.base import Source

MAX_SUGGESTED_FROM = 20_000  # looking for a near miss among more takes seconds
DESCRIPTIONS = ("description", "abstract", "summary")  # attributes that hold a node's text


class GraphSource(Source):
    name = "graph"
    unit = "node"
    lists_backlinks = True

    def __init__(self, path: Path, options: Options) -> None:
        self._path = path
        self.file = files.read_graph(
            path,
            directed=options.directed,
            encoding=options.encoding,
            read_as=options.read_as,
            nofollow=options.nofollow,
        )
        self.directed = self.file.directed
        self._by_label: defaultdict[str, list[str]] = defaultdict(list)
        for node, label in self.file.labels.items():
            self._by_label[label.casefold()].append(node)
        self._back: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for node, targets in self.file.links.items() if self.directed else ():
            for target, weight in targets.items():
                self._back[target][node] = weight

    def identify(self, name: str) -> str | None:
        name = spelled_alike(name)  # as the file's ids are
        if name in self.file.links:
            return name
        labelled = self._by_label.get(name.casefold(), [])
        labelled = [node for node in labelled if self.file.labels[node] == name] or labelled
        return labelled[0] if len(labelled) == 1 else None

    async def entry(self, node: str) -> Entry:
        return Entry(
            out=self.file.links[node],
            back=self._back.get(node, {}),
            label=self.file.labels.get(node, ""),
            opening=self._description(node)[:MAX_OPENING],
        )

    def _description(self, node: str) -> str:
        for name, value in self.file.attributes.get(node, {}).items():
            if name.lower() in DESCRIPTIONS:
                return str(value)
        return ""

    def locate(self, seed: str) -> str:
        if (node := self.identify(seed)) is not None:
            return node
        if labelled := self._by_label.get(spelled_alike(seed).casefold()):
            raise CoterieError(
                f"{len(labelled):,} nodes of {self._path} have the label {seed!r}. "
                f"Give the id of one, such as {', '.join(map(repr, labelled[:3]))}."
            )
        names = list(islice(chain(self.file.labels.values(), self.file.links), MAX_SUGGESTED_FROM))
        examples = ", ".join(map(repr, dict.fromkeys(get_close_matches(seed, names) or names[:3])))
        raise CoterieError(
            f"{self._path} has no node {seed!r}. Give an id or a label, such as {examples}."
            + "".join(f" {note}" for note in self.file.notes)
        )

    def described(self, result: Result) -> Result:
        """With the file's labels and attributes for its nodes, read or not."""
        file, seen = self.file, [*result.entries, *map(str, result.explored.neighbors)]
        return replace(
            result,
            labels={node: file.labels[node] for node in seen if node in file.labels},
            attributes={node: file.attributes[node] for node in seen if node in file.attributes},
        )
