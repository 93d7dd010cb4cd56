"""Findings as PNG files. This is the only module that needs matplotlib."""

from itertools import cycle
from math import ceil
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crawler.bench.frame import Curves, Finding
from crawler.files.outputs import replacing

_PANELS_PER_ROW = 3


def save_plot(finding: Finding, path: Path) -> None:
    columns = min(len(finding.curves), _PANELS_PER_ROW)
    rows = ceil(len(finding.curves) / columns)
    figure = Figure(figsize=(1.5 + 3.5 * columns, 3.5 * rows), layout="constrained")
    for position, curves in enumerate(finding.curves, start=1):
        _draw(figure.add_subplot(rows, columns, position), curves)
    with replacing(path) as file:
        figure.savefig(file, format="png", dpi=80, metadata={"Software": None})


def _draw(axes: Axes, curves: Curves) -> None:
    if isinstance(curves.x[0], str):
        width = 0.8 / len(curves.series)
        for offset, (name, values) in enumerate(curves.series.items()):
            lefts = [place - 0.4 + offset * width for place in range(len(values))]
            axes.bar(lefts, values, width, align="edge", label=name)
        axes.set_xticks(range(len(curves.x)), map(str, curves.x), rotation=20, ha="right")
    else:
        # Hollow markers of different shapes stay legible where lines coincide, and in grey.
        for (name, values), marker in zip(curves.series.items(), cycle("os^vDx+*")):
            axes.plot(curves.x, values, marker=marker, fillstyle="none", linewidth=1.2, label=name)
    if curves.log_x:
        axes.set_xscale("log")
    axes.set(title=curves.title, xlabel=curves.x_label, ylabel=curves.y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(fontsize="small", framealpha=0.7, edgecolor="none")
