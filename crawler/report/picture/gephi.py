"""A map in the terms of GEXF's `viz`, which Gephi draws from."""

from collections.abc import Sequence
from math import hypot
from typing import Any

from crawler.report.picture.atlas import Document, Spot, spots
from crawler.report.picture.colours import light_palette
from crawler.report.picture.layout import ring

SCALE = 20  # Gephi's units in one of the layout's
LARGEST, OUTSIDER = 0.9, 0.2  # radii, in the layout's units


def looks(document: Document, nodes: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Nodes that the map leaves out lie in a ring around it."""
    placed = spots(document, by_column=True)
    missing = [node for node in nodes if node not in placed]
    radius = max((hypot(spot.x, spot.y) for spot in placed.values()), default=0) + 1
    for node, (x, y) in zip(missing, ring(len(missing), radius).tolist(), strict=True):
        placed[node] = Spot(x, y, 0.0, "faint")
    return {node: _look(placed[node]) for node in nodes}


def _look(spot: Spot) -> dict[str, Any]:
    colour = bytes.fromhex(light_palette()[spot.colour][1:])
    return {
        "color": {**dict(zip("rgb", colour, strict=True)), "a": 1.0},
        "size": round(SCALE * (LARGEST * spot.size or OUTSIDER), 2),
        # In Gephi, y points upwards.
        "position": {"x": round(SCALE * spot.x, 1), "y": round(-SCALE * spot.y, 1), "z": 0.0},
    }
