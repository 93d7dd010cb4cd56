"""Pajek, GDF and node-link JSON.

NetworkX has no GDF reader. Its Pajek reader merges nodes that share a label and misreads lists of
arcs, and its JSON reader does not know that D3 names a node by its position.
"""

import csv
import json
import re
from itertools import dropwhile
from typing import Any

from crawler.errors import FileError
from crawler.files.graph import GraphBuilder, weight_among
from crawler.files.text import TextFile, require_decoded
from crawler.files.values import PADDING, is_number, parse_weight
from crawler.text import shown

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_PAJEK_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_PAJEK_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(file: TextFile, graph: GraphBuilder) -> None:
    labels: dict[str, dict[str, str]] = {}
    names: dict[str, str] = {}
    section, row = "", 0
    for number, line in enumerate(file.stream, 1):
        words = [quoted or word for quoted, word in _WORD.findall(line.strip(PADDING))]
        try:
            if not words or words[0].startswith(("%", "#", "```")):
                continue
            if words[0].startswith("*"):
                section, row = words[0].lower(), 0
                if section == "*vertices" and not names:
                    labels = {str(each + 1): {} for each in range(_count(words))}
                elif section in _PAJEK_LINKS:
                    names = names or graph.numbered_nodes(labels)
                elif section != "*network" or names:
                    remedy = "Save the one network alone, as a .net file"
                    raise FileError(f"the Pajek section {shown(words[0])} cannot be read", remedy)
            elif section == "*vertices":
                _vertex(words[0], labels).update(_pajek_vertex(words[1:]))
            elif section == "*matrix":
                row += 1
                for column, weight in enumerate(map(parse_weight, words), 1):
                    graph.link(_vertex(str(row), names), _vertex(str(column), names), weight, True)
            elif section in _PAJEK_LINKS:
                listed = section.endswith("list")
                has_weight = not listed and len(words) > 2 and not words[2].isalpha()
                for target in words[1:] if listed else words[1:2] or [""]:
                    ends = _vertex(words[0], names), _vertex(target, names)
                    graph.link(
                        *ends, parse_weight(words[2]) if has_weight else None, "arcs" in section
                    )
        except FileError as fault:
            raise fault.at(number) from None


def _pajek_vertex(words: list[str]) -> dict[str, str]:
    """After the label come coordinates, a shape, and then pairs of a name and a value."""
    rest = list(dropwhile(lambda word: is_number(word) or word in _PAJEK_SHAPES, words[1:]))
    return {**dict(zip(rest[::2], rest[1::2], strict=False)), "label": "".join(words[:1])}


def _count(words: list[str]) -> int:
    if not re.fullmatch("[0-9]{1,7}", "".join(words[1:2])):
        raise FileError("*Vertices is not followed by a count below 10 million", "Correct it")
    return int(words[1])


def _vertex(key: str, vertices: dict[str, Any]) -> Any:
    if key not in vertices:
        raise FileError(f"there is no vertex {shown(key)}", "Correct it, or the count at *Vertices")
    return vertices[key]


def read_gdf(file: TextFile, graph: GraphBuilder) -> None:
    kind, names = "", []
    for number, raw in enumerate(file.stream, 1):
        line = raw.strip(PADDING)
        try:
            if start := re.match("(node|edge)def>", line, re.IGNORECASE):
                kind = start[1].lower()
                names = ["".join(each.split()[:1]) for each in line[start.end() :].split(",")]
            elif line and kind and not line.startswith("```"):
                cells = _gdf_cells(line, len(names))
                if kind == "node":
                    graph.describe(
                        graph.node(cells[0]), dict(zip(names[1:], cells[1:], strict=True))
                    )
                else:
                    about = dict(zip(map(str.lower, names), cells, strict=True))
                    directed = {"true": True, "false": False}.get(about.get("directed", "").lower())
                    source, target, *_ = *cells, ""
                    graph.link(source, target, weight_among(about), directed)
        except FileError as fault:
            raise fault.at(number) from None


def _gdf_cells(line: str, width: int) -> list[str]:
    """Programs quote with either mark. The first one in the line counts."""
    quote = re.search(r"""(?:^|,) *(['"])""", line)
    try:
        cells = next(
            csv.reader([line], quotechar=quote[1] if quote else '"', skipinitialspace=True)
        )
    except csv.Error as error:
        raise FileError(f"the row cannot be split ({error})", "Export it again") from None
    if any(cells[width:]):
        cause = f"the row has {len(cells)} values, but its definition names {width}"
        raise FileError(cause, "Put quotes around values that hold a comma")
    return [cell.strip() for cell in [*cells, *[""] * width][:width]]


def read_json(file: TextFile, graph: GraphBuilder) -> None:
    """As NetworkX, D3 and Gephi write it: `nodes`, and `links` or `edges`."""
    require_decoded(text := file.stream.read(), first_line=1)
    try:
        document = json.loads(text.lstrip(PADDING))
    except (ValueError, RecursionError) as error:
        raise FileError(f"the JSON is damaged or cut short ({error})", "Export it again") from None
    whole: Any = document if isinstance(document, dict) else {}
    nodes, links = whole.get("nodes", []), whole.get("links", whole.get("edges"))
    if not all(
        isinstance(each, list) and all(type(x) is dict for x in each) for each in (nodes, links)
    ):
        raise FileError(
            "this JSON is not in node-link form, with lists of objects called nodes and links",
            "Save nx.node_link_data(graph), or export GEXF or GraphML",
        )
    directed = whole["directed"] if isinstance(whole.get("directed"), bool) else None
    if isinstance(options := whole.get("options"), dict):  # Gephi's
        directed = {"directed": True, "undirected": False}.get(str(options.get("type")))
    graph.directed |= bool(directed)
    ids = []
    for position, node in enumerate(map(_flat, nodes)):
        key = next((node.pop(name) for name in ("id", "key") if name in node), node.get("name"))
        ids.append(graph.node(str(position) if key is None else key))
        graph.describe(ids[-1], node)
    by_position = {str(position): node for position, node in enumerate(ids)}
    if not by_position.keys().isdisjoint(ids):
        by_position = {}  # the numbers are ids
    for link in map(_flat, links):
        ends = (link.get(end, "") for end in ("source", "target"))
        source, target = (by_position.get(end, end) for end in ends)
        stated = False if link.get("undirected") == "true" else directed
        graph.link(source, target, weight_among({k.lower(): v for k, v in link.items()}), stated)


def _flat(item: dict[str, Any]) -> dict[str, str]:
    inner = item.get("attributes")
    merged = {**inner, **item} if isinstance(inner, dict) else item
    return {
        name: value if isinstance(value, str) else json.dumps(value)
        for name, value in merged.items()
        if value is not None and not isinstance(value, dict)
    }
