"""Tells a graph file's format from its content, since pipes and downloads have no useful name."""

import logging
import re
from pathlib import Path

from crawler.errors import FileError
from crawler.files.edge_list import read_edge_list
from crawler.files.gml import read_gml
from crawler.files.graph import GraphBuilder, GraphFile
from crawler.files.text import open_text
from crawler.files.xml_graph import read_xml_graph

logger = logging.getLogger(__name__)

_XML = re.compile(r"<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf|html)[\s>])", re.IGNORECASE)
_GML = re.compile(r'(\w+\s+("[^"]*"|[\d.]+)\s+)*graph\s*\[', re.IGNORECASE)
_OTHER_FORMATS = {
    "Pajek": r"\*(vertices|network)\s",
    "DOT": r"(strict\s+)?(di)?graph\s+(\w+\s*|\"[^\"]*\"\s*)?\{(?!['}])|(di)?graph\{",
    "JSON": r'\{\s*"|\[\s*[\[{"]',
    "Python": r"\([^()\n]*,[^()\n]*\),?\n|\[\(",
    "GDF": r"nodedef>",
    "UCINET DL": r"dl[\s,]+n\s*=",
    "Matrix Market array": r"%%MatrixMarket matrix array",
}


def read_graph(path: Path, *, directed: bool = False, encoding: str | None = None) -> GraphFile:
    """Read an edge list, CSV, GraphML, GEXF or GML file. Raises UsageError if it cannot be."""
    graph = GraphBuilder(directed)
    with open_text(path, encoding) as file:
        start = re.sub(r"(?m)^[ \t]*(#|```).*", "", file.head).lstrip()
        for name, pattern in _OTHER_FORMATS.items():
            if re.match(pattern, start, re.IGNORECASE):
                raise FileError(
                    f"this looks like a {name} file, which Coterie does not read",
                    "Export it as an edge list, CSV, GraphML, GEXF or GML",
                )
        if _XML.match(start):
            read_xml_graph(file.stream, graph)
        elif _GML.match(start):
            read_gml(file.stream.read(), graph)
        else:
            read_edge_list(file.stream, graph)
        result = graph.finish()
    _warn_of_twins(path, result)
    return result


def _warn_of_twins(path: Path, graph: GraphFile) -> None:
    """pandas writes 7 as 7.0 in a column that has gaps, which splits each such node in two."""
    for node in graph.links:
        if node.endswith(".0") and node[:-2].isdigit() and node[:-2] in graph.links:
            logger.warning("%s: ids are text, so %s and %s are two nodes.", path, node[:-2], node)
            return
