"""GML as tools write it. NetworkX's reader refuses repeated edges and labels, and raw accents."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass

from crawler.errors import FileError
from crawler.files.graph import WEIGHT_NAMES, GraphBuilder, weight_among
from crawler.files.text import TextFile
from crawler.files.values import clean_id
from crawler.text import shown

# Some writers escape a quote with a backslash, while for others "C:\" is a whole string.
_TOKEN = re.compile(
    r'"(?:\\"(?![ \t]*(?:\]|$|\w+ [\["\d]))|[^"])*+"|#.*|```.*|[\[\]]|[^\s\[\]\ufeff]+', re.M
)
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_OWN_KEYS = ("graph", "node", "edge", "directed", "id", "source", "target", *WEIGHT_NAMES)
_ENTITY = re.compile(r"&#?\w{1,32};")
_UNDECODED = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True, slots=True)
class _Block:
    kind: str
    line: int
    values: dict[str, str]


def read_gml(file: TextFile, graph: GraphBuilder) -> None:
    blocks: dict[str, list[_Block]] = {"graph": [], "node": [], "edge": []}
    for block in _blocks(file.stream.read()):
        blocks[block.kind].append(block)
    if len(blocks["graph"]) > 1:
        remedy = "Save each graph in a file of its own"
        raise FileError("a second graph starts here", remedy, blocks["graph"][1].line)
    stated = blocks["graph"][0].values.get("directed") if blocks["graph"] else None
    directed = None if stated is None else stated.lower() in ("1", "true")
    graph.directed |= bool(directed)
    names = _add_nodes(blocks["node"], graph)
    for edge in blocks["edge"]:
        try:
            source, target = (_end(edge, end, names) for end in ("source", "target"))
            graph.link(source, target, weight_among(edge.values), directed)
        except FileError as fault:
            raise fault.at(edge.line) from None


def _add_nodes(nodes: list[_Block], graph: GraphBuilder) -> dict[str, str]:
    described: dict[str, dict[str, str]] = {}
    for node in nodes:
        try:
            key = clean_id(node.values.pop("id", ""))
            if not key or key in described:
                raise FileError("this node has no id of its own", "Give it one, or delete it")
            described[key] = node.values
        except FileError as fault:
            raise fault.at(node.line) from None
    return graph.numbered_nodes(described)


def _end(edge: _Block, end: str, names: dict[str, str]) -> str:
    key = edge.values.get(end, "")
    if name := names.get(key) or names.get(clean_id(key)):
        return name
    raise FileError(
        f"the edge's {end} {shown(key)} is no node's id", "Add the node or delete the edge"
    )


def _blocks(text: str) -> Iterator[_Block]:
    """Each graph and its own nodes and edges, as they close."""
    stack = [_Block("", 1, {})]
    key = None
    line, counted = 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] in "#`":
            continue
        line += text.count("\n", counted, match.start())
        counted = match.start()
        if key is None and token == "]" and len(stack) > 1:
            block = stack.pop()
            within = (len(stack), stack[-1].kind, block.kind)
            if within in ((1, "", "graph"), (2, "graph", "node"), (2, "graph", "edge")):
                yield block
        elif key is None and _KEY.fullmatch(token):
            key = token.lower() if token.lower() in _OWN_KEYS else token
        elif key is None or token == "]":
            remedy = "Look for a missing value, quote or bracket"
            raise FileError(f"{shown(token)} is out of place in GML", remedy, line)
        else:
            if token == "[":
                stack.append(_Block(key, line, {}))
            else:
                stack[-1].values.setdefault(key, _value(token))
            key = None
    if len(stack) > 1:
        cause = f"the file ends before this {shown(stack[-1].kind)} is closed"
        raise FileError(cause, "Export it again, or add the missing ]", stack[-1].line)


def _value(token: str) -> str:
    if token[0] != '"':
        return token
    # GML's own encoding is Latin-1, which Windows extends.
    text = _UNDECODED.sub(_latin, token[1:-1]).replace('\\"', '"')
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


def _latin(byte: re.Match[str]) -> str:
    return byte[0].encode(errors="surrogateescape").decode("cp1252", "surrogateescape")
