"""GraphML and GEXF, as a stream. Layouts, colours and times are passed over unread."""

from dataclasses import dataclass, field
from xml.parsers import expat

from crawler.errors import FileError
from crawler.files.graph import LABEL_NAMES, WEIGHT_NAMES, GraphBuilder, weight_among
from crawler.files.text import TextFile, require_decoded
from crawler.text import shown

_CHUNK = 1 << 18
_DIRECTED = {
    **dict.fromkeys(["directed", "true", "1"], True),
    **dict.fromkeys(["undirected", "mutual", "false", "0"], False),
}


def read_xml_graph(file: TextFile, graph: GraphBuilder) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    reader = _Reader(graph)
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text.append
    # XML allows nothing before its declaration, but a pasted file often starts with a blank line.
    first = file.stream.read(_CHUNK)
    chunk = first.lstrip("\ufeff \t\n")
    skipped = first.count("\n", 0, len(first) - len(chunk))
    line = skipped + 1
    try:
        while chunk:
            require_decoded(chunk, line)
            parser.Parse(chunk, False)
            line += chunk.count("\n")
            chunk = file.stream.read(_CHUNK)
        parser.Parse("", True)
    except FileError as fault:
        raise fault.at(parser.CurrentLineNumber + skipped) from None
    except expat.ExpatError as error:
        raise FileError(
            f"the XML is damaged or cut short ({expat.ErrorString(error.code)})",
            "Export it again, or correct that line (a bare & is written &amp;)",
            error.lineno + skipped,
        ) from None


@dataclass
class _Reader:
    graph: GraphBuilder
    text: list[str] = field(default_factory=list)
    root: str = ""
    graphs: int = 0
    directions: list[bool | None] = field(default_factory=list)  # of the open graph elements
    items: list[dict[str, str]] = field(default_factory=list)  # the open nodes and edges
    # What a key or an attribute is declared for ("node", "edge" or "all"), and its id or name.
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    defaults: dict[tuple[str, str], str] = field(default_factory=dict)
    domain: str = "all"
    key: str = ""
    kind: str = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        if tag in ("node", "edge", "data", "default", "nodelabel"):
            self.text.clear()
        if not self.root:
            self.root = tag
            if tag not in ("graphml", "gexf"):
                raise FileError(
                    f"this is a document of type {shown(tag)}, not GraphML or GEXF",
                    "Check the download, or export the graph again",
                )
        elif tag in ("node", "edge"):
            self.kind = tag
            self.items.append(attributes)
        elif tag == "data":
            self.key = attributes.get("key", "")
        elif tag == "attvalue":
            self._keep(attributes.get("for", attributes.get("id", "")), attributes.get("value", ""))
        elif tag == "attributes":
            self.domain = attributes.get("class", "all")
        elif tag in ("key", "attribute"):
            if tag == "key":
                self.domain = attributes.get("for", "all")
            self.key = attributes.get("id", "")
            name = attributes.get("attr.name") or attributes.get("title") or self.key
            self.names[self.domain, self.key] = name
        elif tag == "graph":
            self._start_graph(attributes)
        elif tag == "hyperedge":
            raise FileError("the graph has hyperedges", "Export it with plain edges")
        elif self.items:
            self.key = ""  # data that holds elements, such as yEd's drawings, is no attribute

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2].lower()
        if tag == "edge":
            self._add_edge(self.items.pop())
        elif tag == "node":
            self._add_node(self.items.pop())
        elif tag == "data":
            self._keep(self.key, "".join(self.text))
        elif tag == "nodelabel" and self.items and self.text:  # yEd's
            self.items[-1].setdefault(":nodelabel", "".join(self.text))
        elif tag == "default":
            self.defaults[self.domain, self._name(self.domain, self.key)] = "".join(self.text)
        elif tag == "graph":
            self.directions.pop()

    def _start_graph(self, attributes: dict[str, str]) -> None:
        self.graphs += not self.directions
        if self.graphs > 1:
            raise FileError("a second graph starts here", "Save each graph in a file of its own")
        default = attributes.get("edgedefault") or attributes.get("defaultedgetype", "")
        self.directions.append(_DIRECTED.get(default.lower()))
        self.graph.directed |= bool(self.directions[-1])

    def _name(self, kind: str, key: str) -> str:
        return self.names.get((kind, key)) or self.names.get(("all", key)) or key

    def _keep(self, key: str, value: str) -> None:
        # The colon keeps data called "id" or "source" from replacing the element's own.
        if self.items and key and value.strip():
            self.items[-1][":" + self._name(self.kind, key)] = value

    def _add_node(self, item: dict[str, str]) -> None:
        node = self.graph.node(item.get("id", ""))
        self.graph.describe(node, self._about("node", item, LABEL_NAMES))

    def _add_edge(self, item: dict[str, str]) -> None:
        stated = item.get("directed") or item.get("type", "")
        default = self.directions[-1] if self.directions else None
        directed = _DIRECTED.get(stated.lower(), default)
        about = self._about("edge", item, WEIGHT_NAMES)
        weight = weight_among({name.lower(): text for name, text in about.items()})
        self.graph.link(item.get("source", ""), item.get("target", ""), weight, directed)

    def _about(self, kind: str, item: dict[str, str], own: tuple[str, ...]) -> dict[str, str]:
        """The defaults, the item's data, and those of its XML attributes that are in `own`."""
        about = {name: text for (of, name), text in self.defaults.items() if of in (kind, "all")}
        about.update((name[1:], text) for name, text in item.items() if name[0] == ":")
        about.update((name, text) for name, text in item.items() if name in own and text)
        return about
