"""What `--exclude` matches."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from urllib.parse import quote

from crawler import urls

_HOST = re.compile(r"[\w-]+(\.[\w-]+)+/?")


def matcher(
    patterns: Sequence[str], identify: Callable[[str], str | None]
) -> Callable[[str], bool]:
    """A whole URL names one node. Anything else matches whole parts of an id, with `*` for any run.

    So `t.co` leaves `blogspot.com` alone, and `index.html` leaves `bookindex.html`.
    """
    exact = {identify(each) for each in patterns if "://" in each and "*" not in each}
    partial = [each for each in patterns if "://" not in each or "*" in each]
    hosts = set(filter(None, map(_host, partial)))
    exact |= {host.removeprefix("www.") for host in hosts}  # a site's id
    escaped = {quote(each, safe=bytes(range(33, 127))) for each in partial}
    parts = list(map(_expression, sorted({*partial, *hosts, *escaped})))
    if not parts:
        return exact.__contains__
    expression = re.compile("|".join(parts))
    return lambda node: node in exact or expression.search(node) is not None


def _host(pattern: str) -> str | None:
    """The pattern as ids spell it, if it may be a host."""
    with suppress(ValueError):
        if _HOST.fullmatch(pattern) and (url := urls.normalize(f"http://{pattern}")):
            # A number such as 1.2 is a name in a graph, not an address.
            return None if url[-2].isdigit() else urls.authority(url)
    return None


def _expression(pattern: str) -> str:
    # A star at either end only lifts the need for a separator there.
    start = r"(?<![^/.@?&])" if pattern[0].isalnum() else ""
    end = r"(?![^/.:?&=])" if pattern[-1].isalnum() else ""
    return start + ".*".join(map(re.escape, pattern.strip("*").split("*"))) + end
