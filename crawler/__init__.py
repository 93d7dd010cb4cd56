"""Crawl from a seed to its community."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from crawler.errors import CoterieError

if TYPE_CHECKING:
    from crawler.engine.crawl import crawl
    from crawler.results.result import Result

__all__ = ["CoterieError", "Result", "crawl"]

_HOMES = {"crawl": "crawler.engine.crawl", "Result": "crawler.results.result"}


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `coterie --help` does not wait for httpx and SQLAlchemy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'crawler' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
