"""Colours, by their names in theme.css: for groups, and for the values of a column."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from crawler.text import inert, shortened

COLOURS = [f"group-{number}" for number in range(12)]
SHADES = [f"shade-{number}" for number in range(5)]  # from low numbers to high
_NUMBER = re.compile(r"-?\d{1,15}(\.\d+)?")


@cache
def light_palette() -> dict[str, str]:
    """Each colour's #rrggbb, as the report has it in light."""
    theme = (files("crawler.report.html") / "styles" / "theme.css").read_text("utf-8")
    return dict(re.findall(r"--([\w-]+): light-dark\((#\w{6}),", theme))


def group_colours(groups: Sequence[Sequence[str]], earlier: Mapping[str, str]) -> list[str]:
    """A group takes the `earlier` colour that most of its nodes had, if no other has taken it."""
    shared = Counter(
        (group, earlier[node])
        for group, nodes in enumerate(groups[: len(COLOURS)])
        for node in nodes
        if node in earlier
    )
    heirs: dict[int, str] = {}
    for (group, colour), _ in shared.most_common():
        if group not in heirs and colour not in heirs.values():
            heirs[group] = colour
    spare = iter([each for each in COLOURS if each not in heirs.values()] + COLOURS * len(groups))
    return [heirs.get(group) or next(spare) for group in range(len(groups))]


def colouring(
    name: str, values: Mapping[str, str], nodes: Collection[str], colours: Mapping[str, str] = {}
) -> dict[str, Any]:
    """The `nodes` sorted into classes by their values, each class with its colour.

    Unless `colours` gives one for each value, the most common values get a colour each. Many
    different numbers are sorted into ranges.
    """
    values = {node: values[node] for node in nodes if values.get(node)}
    common = [value for value, _ in Counter(values.values()).most_common()]
    if not colours and len(common) > len(SHADES) + 2 and all(map(_NUMBER.fullmatch, common)):
        values, colours = _in_ranges(values)
    colours = colours or dict(zip(common, COLOURS, strict=False))
    classes = [{"name": inert(shortened(each, 80)), "colour": colours[each]} for each in colours]
    if not colours.keys() >= set(values.values()):
        classes.append({"name": "Other values", "colour": "soft"})
    number = {value: index for index, value in enumerate(colours)}
    return {
        "name": inert(name),
        "classes": classes,
        "of": [number.get(values[node], len(number)) if node in values else -1 for node in nodes],
    }


def _in_ranges(values: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """Each node's range, and each range's shade. The ranges hold about equally many nodes."""
    ordered = sorted(values.values(), key=float)
    numbers = list(map(float, ordered))
    shade_of = {
        value: SHADES[len(SHADES) * bisect_left(numbers, float(value)) // len(numbers)]
        for value in ordered
    }
    held: dict[str, list[str]] = {}
    for value, shade in shade_of.items():
        held.setdefault(shade, []).append(value)
    names = {shade: " to ".join(dict.fromkeys([on[0], on[-1]])) for shade, on in held.items()}
    ranges = {node: names[shade_of[value]] for node, value in values.items()}
    return ranges, {name: shade for shade, name in names.items()}
