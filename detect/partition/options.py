"""The settings of a partition, and which methods take which."""

from dataclasses import dataclass

from detect.partition.graph import Graph
from detect.partition.hamiltonians import MODELS

SEARCHES = ("girvan-newman", "fast")


@dataclass(frozen=True)
class Tuning:
    method: str
    gamma: float | None = None
    groups: int | None = None
    trials: int | None = None
    zero_moves: bool = False
    search: str | None = None

    def check(self, graph: Graph) -> None:
        """Raise ValueError for a setting that is out of range or that the method would ignore."""
        if self.method not in MODELS:
            for name in ("gamma", "zero_moves", *([] if self.method == "auto" else ["groups"])):
                value = getattr(self, name)
                if value is not None and value is not False:
                    raise ValueError(
                        f"The method {self.method} takes no {name.replace('_', ' ')}: "
                        f"leave that out, or choose one of {', '.join(MODELS)}."
                    )
        if self.search is not None and self.method in ("auto", *MODELS):
            raise ValueError(f"The method {self.method} has its own search: leave the search out.")
        if self.search not in (None, *SEARCHES):
            raise ValueError(f"Unknown search {self.search!r}: use {' or '.join(SEARCHES)}.")
        if self.gamma is not None and not 0 <= self.gamma < 1e100:
            raise ValueError(f"Gamma must be a finite number, 0 or more, not {self.gamma}.")
        if self.trials is not None and self.trials < 1:
            raise ValueError(f"There must be at least 1 trial, not {self.trials}.")
        if self.groups is not None and not 1 <= self.groups <= graph.size:
            raise ValueError(
                f"{graph.size} nodes cannot make {self.groups} groups: ask for 1 to {graph.size}."
            )
        if graph.signed and self.method != "potts":
            raise ValueError(
                f"The method {self.method} cannot use negative weights: "
                "remove them, or choose potts, which reads them as weighted missing links."
            )

    def trials_for(self, graph: Graph) -> int:
        """By default the paper's ten while they are cheap, falling to one past 50,000 links."""
        return self.trials or min(10, max(1, 100_000 // max(1, len(graph.tails))))
