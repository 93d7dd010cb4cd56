"""Fitting text on a figure, without knowing the font that will show it."""

from collections.abc import Iterable
from dataclasses import dataclass
from unicodedata import east_asian_width

Box = tuple[float, float, float, float]  # the centre's x and y, and half the width and height


def width_of(text: str, size: float) -> float:
    """About as in Helvetica, in pixels."""

    def ems(letter: str) -> float:
        if east_asian_width(letter) in "WF":
            return 1.0
        if letter in "fijlrtI .,:;'/-()":
            return 0.3
        return 0.85 if letter in "mwMW" else 0.7 if letter.isupper() else 0.56

    return size * sum(map(ems, text))


def wrapped(text: str, size: float, width: float) -> list[str]:
    lines = [""]
    for word in text.split():
        if lines[-1] and width_of(f"{lines[-1]} {word}", size) > width:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    return lines


def clipped(text: str, size: float, width: float) -> str:
    kept = text
    while width_of(kept, size) > width:
        kept = kept[:-1]
    return text if kept == text else kept[:-1].rstrip() + "\N{HORIZONTAL ELLIPSIS}"


@dataclass(frozen=True)
class Sheet:
    """The room on a figure. No two boxes on it overlap."""

    width: float
    height: float
    taken: list[Box]

    def claim(
        self, centres: Iterable[tuple[float, float]], across: float, down: float
    ) -> Box | None:
        """A box at the first of the centres that has room."""
        for x, y in centres:
            fits = across < x < self.width - across and down < y < self.height - down
            if fits and not any(
                abs(x - box[0]) < across + box[2] and abs(y - box[1]) < down + box[3]
                for box in self.taken
            ):
                self.taken.append((x, y, across, down))
                return self.taken[-1]
        return None

    def claim_beside(
        self, x: float, y: float, gap: float, across: float, down: float
    ) -> Box | None:
        """A box that lies `gap` away from a point: below it if there is room."""
        below, aside, slid = gap + down, gap + across, max(0.0, across - gap)
        offsets = [(0, below), (0, -below), (aside, 0), (-aside, 0)]
        offsets += [(dx, dy) for dy in (below, -below) for dx in (slid, -slid)]
        return self.claim([(x + dx, y + dy) for dx, dy in offsets], across, down)
