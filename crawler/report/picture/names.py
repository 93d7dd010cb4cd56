"""Short names for nodes, to write on a map."""

import re
from collections import Counter
from collections.abc import Mapping

# Pages tend to end their titles alike: "Joins | The Manual".
_MARK = " [|\N{MIDDLE DOT}\N{EN DASH}\N{EM DASH}-] "
_ENDING = re.compile(f"(?<=.){_MARK}(?!.*{_MARK}).+$")


def short_names(labels: Mapping[str, str]) -> dict[str, str]:
    """Each node's title less an ending that others share, or else the end of its address."""
    uses = Counter(labels.values())
    endings = {node: _ENDING.search(label) for node, label in labels.items()}
    shared = Counter(ending[0] for ending in endings.values() if ending)
    names = {}
    for node, label in labels.items():
        ending = endings[node]
        if label == node or uses[label] > 2:  # a title that many share says nothing
            names[node] = re.sub(r"^https?://(.*/(?=.)|www\.)?", "", node)
        else:
            names[node] = label[: ending.start()] if ending and shared[ending[0]] > 2 else label
    return names
